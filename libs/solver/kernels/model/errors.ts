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
