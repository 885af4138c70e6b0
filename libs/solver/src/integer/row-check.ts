import type { Problem } from '@coneyard/models';
import { primalError } from '../check/measure.js';
import { modelOf } from '../model/model.js';

/** Returns the worst relative error of a point in any bound, constraint or cone of the problem. */
export function rowCheckOf(problem: Problem): (x: Float64Array) => number {
  const model = modelOf(problem);
  return (x) => primalError(model, x);
}
