// Each error over 1 plus its own terms, which count for no more than `ceiling`. A NaN anywhere gives NaN.
import { Reals } from '../arrays';
import { Model } from './model';

/** The worst violation of a bound or a constraint. The sizes of all items become their units. */
export function linearError(model: Model, values: Reals, sizes: Reals, ceiling: f64): f64 {
  for (let item = 0; item < model.itemCount; item++)
    sizes[item] = 1 + (sizes[item] > ceiling ? ceiling : sizes[item]);
  let worst: f64 = 0;
  for (let item = 0; item < model.firstConicItem; item++) {
    const below = model.lower[item] - values[item];
    const above = values[item] - model.upper[item];
    if (!(below <= 0 && above <= 0)) worst = max(worst, max(below, above) / sizes[item]);
  }
  return worst;
}

/** The worst column of c + Qx = A'y + r + F'w. */
export function stationarityError(
  model: Model,
  bend: Reals,
  bendSizes: Reals,
  pull: Reals,
  pullSizes: Reals,
  ceiling: f64,
): f64 {
  const linear = model.linear;
  let worst: f64 = 0;
  for (let j = 0; j < model.variableCount; j++) {
    const size = abs(linear[j]) + bendSizes[j] + pullSizes[j];
    const error = abs(linear[j] + bend[j] - pull[j]) / (1 + (size > ceiling ? ceiling : size));
    if (!(error <= worst)) worst = max(worst, error);
  }
  return worst;
}

/** A miss below this is allowed whatever the terms are, so it says nothing of them. */
const LEAST_MISS = 1e-8;

/** The worst violation of a constraint over its bound alone, where that is not zero. */
export function missOfBounds(model: Model, values: Reals): f64 {
  let worst: f64 = 0;
  for (let item = model.variableCount; item < model.firstConicItem; item++) {
    const isBelow = values[item] < model.lower[item];
    const bound = isBelow ? model.lower[item] : model.upper[item];
    const miss = isBelow ? bound - values[item] : values[item] - bound;
    if (miss > LEAST_MISS && bound !== 0) worst = max(worst, miss / abs(bound));
  }
  return worst;
}

/** The worst column of c + Qx = A'y + r + F'w over its cost alone, where that is not zero. */
export function missOfCosts(model: Model, bend: Reals, pull: Reals): f64 {
  let worst: f64 = 0;
  for (let j = 0; j < model.variableCount; j++) {
    const cost = model.linear[j];
    const miss = abs(cost + bend[j] - pull[j]);
    if (miss > LEAST_MISS && cost !== 0) worst = max(worst, miss / abs(cost));
  }
  return worst;
}
