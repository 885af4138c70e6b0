// The first iterate. Each function leaves the cones scaled.
import type { Embedding } from './embedding.js';
import { START } from './thresholds.js';

/** On equilibrated data this takes fewer iterations than Mehrotra's least-squares start, and no factorisation. */
export function startAtUnit(embedding: Embedding): void {
  embedding.point.assign(embedding.unit);
  embedding.cones.scale(embedding.point);
}

/** Pulls the point, an earlier solution with tau = 1, back from the boundary. False if that is of no use. */
export function pullInside(embedding: Embedding): boolean {
  const { point, unit, cones } = embedding;
  embedding.updateResiduals();
  const miss = Math.max(embedding.primalNorm, embedding.dualNorm);
  const pull = Math.min(START.mostPull, Math.max(START.leastPull, START.pullShare * miss));
  point.assignSum(point, pull, unit);
  point.kappa = 0;
  point.kappa = embedding.complementarityOf(point) / Math.max(1, cones.degree) || pull;
  return point.kappa > 0 && point.kappa < Infinity && cones.scale(point);
}
