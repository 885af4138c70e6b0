// How nearly a solution is optimal, measured on the user's own data. Nothing here knows how it was found.
//
// Each bound, constraint, cone entry and column is judged against its own terms: error / (1 + sum of |terms|).
// So a large number elsewhere hides nothing. Where terms cancel, their sum counts for no more than the largest
// value in the problem.
import type { Model, Solution } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import { dot, largest } from '../sparse/vectors.js';
import { coneError } from './cone-error.js';
import { dualSums, itemSums, quadraticSums } from './sums.js';
import { tangentError } from './tangent-error.js';

export interface OptimalityErrors {
  primal: number;
  dual: number;
  gap: number;
  /** As minimised, without the constant. */
  primalValue: number;
  dualValue: number;
}

/** The worst relative violation of a bound, constraint or cone. */
export function primalError(model: Model, x: Float64Array): number {
  const { firstConicItem, lower, upper } = model;
  const { values, sizes: units } = itemSums(model, x, 1);
  const ceiling = largest(values);
  for (let item = 0; item < units.length; item++) units[item] = 1 + Math.min(units[item], ceiling);
  let worst = 0;
  for (let item = 0; item < firstConicItem; item++)
    worst = Math.max(worst, Math.max(lower[item] - values[item], values[item] - upper[item]) / units[item]);
  if (model.cones.length === 0) return worst;
  const conic = coneError(model.cones, 'primal', values, units, firstConicItem);
  return Math.max(worst, conic, tangentError(model, x, values));
}

function dualConeError({ cones, firstConicItem }: Model, y: Float64Array): number {
  if (cones.length === 0) return 0;
  const units = newReals(y.length);
  for (let item = firstConicItem; item < y.length; item++) units[item] = 1 + Math.abs(y[item]);
  return coneError(cones, 'dual', y, units, firstConicItem);
}

export function measureOptimality(model: Model, { x, y }: Solution): OptimalityErrors {
  const { linear } = model;
  const [pull, bend] = [dualSums(model, y), quadraticSums(model.quadratic, x)];
  const ceiling = Math.max(largest(y), largest(linear), largest(bend.values), largest(pull.values) / 3);
  // Stationarity: c + Qx = A'y + r + F'w.
  let dual = Math.max(pull.unsupported / (1 + ceiling), dualConeError(model, y));
  for (let j = 0; j < x.length; j++) {
    const size = Math.abs(linear[j]) + bend.sizes[j] + pull.sizes[j];
    dual = Math.max(
      dual,
      Math.abs(linear[j] + bend.values[j] - pull.values[j]) / (1 + Math.min(size, ceiling)),
    );
  }
  const quadraticValue = dot(x, bend.values) / 2;
  const primalValue = dot(linear, x) + quadraticValue;
  const dualValue = pull.support - quadraticValue;
  const gap = Math.abs(primalValue - dualValue) / (1 + Math.abs(primalValue));
  return { primal: primalError(model, x), dual, gap, primalValue, dualValue };
}
