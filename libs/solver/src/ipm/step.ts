import type { Embedding } from './embedding.js';
import type { SearchDirection } from './search-direction.js';
import { STEP } from './thresholds.js';

/** The share of the way to the boundary that a step leaves: less where the predictor got far. */
export function stepMargin(affineStep: number): number {
  return Math.max(STEP.narrowestMargin, STEP.widestMargin * (1 - affineStep));
}

/**
 * point += alpha direction, with alpha = min(1, (1 - margin) alpha_max), shortened until the nonsymmetric cones'
 * products stay in a neighbourhood of mu. Leaves the cones scaled. Returns alpha: 0 if no step is possible.
 */
export function takeStep(embedding: Embedding, search: SearchDirection, margin: number): number {
  const { point, trial, cones } = embedding;
  const neighbourhood = Math.min(STEP.neighbourhood, cones.leastProduct / embedding.mu / 2);
  const longest = Math.min(1, (1 - margin) * search.longestStep);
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
