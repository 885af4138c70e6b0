// The first iterate. Each function leaves the cones scaled and the residuals current.
import type { Embedding } from './embedding.js';

/** A warm start moves into the cones by this share of how far the old solution misses the new equations... */
const PULL_SHARE = 0.05;
/** ...within these limits: less leaves no room to change the active set, and more forgets the solution. */
const LEAST_PULL = 1e-7;
const MOST_PULL = 0.1;

function settle(embedding: Embedding): boolean {
  embedding.updateResiduals();
  return embedding.mu > 0 && embedding.mu < Infinity && embedding.cones.scale(embedding.point);
}

/** On equilibrated data this takes fewer iterations than Mehrotra's least-squares start, and no factorisation. */
export function startAtUnit(embedding: Embedding): void {
  embedding.point.assign(embedding.unit);
  settle(embedding);
}

/** Pulls the point, an earlier solution with tau = 1, back from the boundary. False if that is of no use. */
export function pullInside(embedding: Embedding): boolean {
  const { point, unit, cones } = embedding;
  embedding.updateResiduals();
  const miss = Math.max(embedding.primalNorm, embedding.dualNorm);
  const pull = Math.min(MOST_PULL, Math.max(LEAST_PULL, PULL_SHARE * miss));
  point.assignSum(point, pull, unit);
  point.kappa = 0;
  point.kappa = embedding.complementarityOf(point) / Math.max(1, cones.degree) || pull;
  return settle(embedding);
}
