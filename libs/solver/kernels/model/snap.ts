// Puts variables exactly on their bounds. A row with one entry is a bound too.
import { Reals } from '../arrays';
import { Model } from './model';

/** What undoing the scaling and presolve can leave between a value and the bound that it lies on. */
const ROUNDING: f64 = 1e-14;

function snap(x: Reals, j: i32, low: f64, high: f64): void {
  if (x[j] - low <= ROUNDING * abs(x[j])) x[j] = low;
  else if (high - x[j] <= ROUNDING * abs(x[j])) x[j] = high;
}

/** Each variable that is beyond a bound, or within rounding of one. */
export function snapToBounds(model: Model, x: Reals): void {
  const rows = model.rows;
  for (let item = model.variableCount, row = 0; item < model.firstConicItem; item++, row++) {
    if (rows.lengthOf(row) !== 1) continue;
    const entry = rows.values[rows.start[row]];
    const low = model.lower[item] / entry;
    const high = model.upper[item] / entry;
    snap(x, rows.index[rows.start[row]], min(low, high), max(low, high));
  }
  for (let j = 0; j < model.variableCount; j++) snap(x, j, model.lower[j], model.upper[j]);
}

/** Each variable whose bound has a multiplier. */
export function snapToActiveBounds(model: Model, x: Reals, y: Reals): void {
  const rows = model.rows;
  for (let item = model.firstConicItem - 1, row = item - model.variableCount; item >= 0; item--, row--) {
    const bound = model.boundUnder(item, y[item]);
    if (y[item] === 0 || !isFinite(bound)) continue;
    if (row < 0) x[item] = bound;
    else if (rows.lengthOf(row) === 1) x[rows.index[rows.start[row]]] = bound / rows.values[rows.start[row]];
  }
}
