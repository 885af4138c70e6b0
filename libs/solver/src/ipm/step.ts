import type { Embedding } from './embedding.js';
import type { SearchDirection } from './search-direction.js';
import { STEP } from './thresholds.js';

/** The share of the way to the boundary that a step leaves: less where the predictor got far. */
export function stepMargin({ pace, affineStep }: SearchDirection): number {
  return Math.max(pace.narrowestMargin, pace.widestMargin * (1 - affineStep));
}

/** Makes the trial point the iterate, if it is inside the cones and its products are within the neighbourhood. */
function adoptTrial(embedding: Embedding, complementarity: number, neighbourhood: number): boolean {
  const { point, trial, cones } = embedding;
  const mu = complementarity / (cones.degree + 1);
  if (!cones.scale(trial) || !(cones.leastProduct >= neighbourhood * mu)) return false;
  point.assign(trial);
  return true;
}

/**
 * With a linear objective (x, s) and z are each feasible by themselves, so each may go further than the common step
 * `alpha`, with a tau of its own (Xu, Hung and Ye, 1996). Writes that point, scaled to the common tau, to the trial point.
 */
function tryStepsApart(embedding: Embedding, search: SearchDirection, margin: number, alpha: number): void {
  const { kernels, point, trial, data } = embedding;
  const { direction, longestSteps, pace } = search;
  const tau = point.tau + alpha * direction.tau;
  const move = (out: number, v: number, dv: number, longest: number, count: number): void => {
    const length = alpha + pace.leadShare * (Math.min(1, (1 - margin) * longest) - alpha);
    const rescaling = tau / (point.tau + length * direction.tau);
    kernels.combine(out, rescaling, v, rescaling * length, dv, count);
  };
  move(trial.x, point.x, direction.x, longestSteps.primal, data.columnCount);
  move(trial.s, point.s, direction.s, longestSteps.primal, data.rowCount);
  move(trial.z, point.z, direction.z, longestSteps.dual, data.rowCount);
  trial.tau = tau;
  trial.kappa = point.kappa + alpha * direction.kappa;
}

/**
 * point += alpha direction, with alpha = min(1, (1 - margin) alpha_max), shortened until the nonsymmetric cones'
 * products stay in a neighbourhood of mu. Leaves the cones scaled. Returns alpha: 0 if no step is possible.
 */
export function takeStep(embedding: Embedding, search: SearchDirection, margin: number): number {
  const { point, trial, cones, data } = embedding;
  const neighbourhood = Math.min(STEP.neighbourhood, cones.leastProduct / embedding.mu / 2);
  const longest = Math.min(1, (1 - margin) * search.longestStep);
  const mayStepApart = data.halfP.index.length === 0 && search.pace.leadShare > 0;
  if (mayStepApart && longest > STEP.shortest && longest < 1) {
    tryStepsApart(embedding, search, margin, longest);
    const complementarity = embedding.complementarityOf(trial);
    if (complementarity < embedding.complementarity && adoptTrial(embedding, complementarity, neighbourhood))
      return longest;
  }
  for (let alpha = longest; alpha > STEP.shortest; alpha *= STEP.backtracking) {
    trial.assignSum(point, alpha, search.direction);
    const complementarity = embedding.complementarityOf(trial);
    if (!(complementarity > 0 && complementarity < Infinity)) break;
    if (adoptTrial(embedding, complementarity, neighbourhood)) return alpha;
  }
  return 0;
}
