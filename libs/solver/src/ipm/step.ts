import type { Point } from '../memory/point.js';
import type { Embedding } from './embedding.js';
import type { SearchDirection } from './search-direction.js';
import { STEP } from './thresholds.js';

/** The share of the way to the boundary that a step leaves: less where the predictor got far. */
export function stepMargin(affineStep: number): number {
  return Math.max(STEP.narrowestMargin, STEP.widestMargin * (1 - affineStep));
}

/**
 * In a linear program (x, s) and z are each feasible by themselves, so each may go as far as its own bounds let it, with
 * a tau of its own (Xu, Hung and Ye, 1996). Both are then scaled to the tau of the common step `alpha`.
 */
function stepApart(embedding: Embedding, direction: Point, margin: number, alpha: number): boolean {
  const { kernels, point, trial, cones, data } = embedding;
  const limit = direction.tau < 0 ? Math.min(STEP.farthest, -point.tau / direction.tau) : STEP.farthest;
  const tau = point.tau + alpha * direction.tau;
  const lengthOf = (v: number, dv: number): number =>
    Math.min(1, (1 - margin) * kernels.nonnegativeStep(cones.degree, v, dv, limit));
  const move = (out: number, v: number, dv: number, length: number, count: number): void => {
    const rescaling = tau / (point.tau + length * direction.tau);
    kernels.combine(out, rescaling, v, rescaling * length, dv, count);
  };
  const primal = lengthOf(point.s, direction.s);
  move(trial.x, point.x, direction.x, primal, data.columnCount);
  move(trial.s, point.s, direction.s, primal, data.rowCount);
  move(trial.z, point.z, direction.z, lengthOf(point.z, direction.z), data.rowCount);
  trial.tau = tau;
  trial.kappa = point.kappa + alpha * direction.kappa;
  if (!(embedding.complementarityOf(trial) < embedding.complementarity)) return false;
  point.assign(trial);
  return cones.scale(point);
}

/**
 * point += alpha direction, with alpha = min(1, (1 - margin) alpha_max), shortened until the nonsymmetric cones'
 * products stay in a neighbourhood of mu. Leaves the cones scaled. Returns alpha: 0 if no step is possible.
 */
export function takeStep(embedding: Embedding, search: SearchDirection, margin: number): number {
  const { point, trial, cones } = embedding;
  const neighbourhood = Math.min(STEP.neighbourhood, cones.leastProduct / embedding.mu / 2);
  const longest = Math.min(1, (1 - margin) * search.longestStep);
  const { halfP, layout, rowCount } = embedding.data;
  const isLinear = halfP.index.length === 0 && layout.equations.end === rowCount;
  if (
    isLinear &&
    longest > STEP.shortest &&
    longest < 1 &&
    stepApart(embedding, search.direction, margin, longest)
  )
    return longest;
  for (let alpha = longest; alpha > STEP.shortest; alpha *= STEP.backtracking) {
    trial.assignSum(point, alpha, search.direction);
    const mu = embedding.complementarityOf(trial) / (cones.degree + 1);
    if (!(mu > 0 && mu < Infinity)) break;
    if (!cones.scale(trial) || !(cones.leastProduct >= neighbourhood * mu)) continue;
    point.assign(trial);
    return alpha;
  }
  return 0;
}
