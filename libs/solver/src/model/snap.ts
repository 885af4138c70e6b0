import type { Model, Solution } from './model.js';

/** What undoing the scaling and presolve can leave between a value and the bound that it lies on. */
const ROUNDING = 1e-14;

function snap(x: Float64Array, j: number, low: number, high: number): void {
  if (x[j] - low <= ROUNDING * Math.abs(x[j])) x[j] = low;
  else if (high - x[j] <= ROUNDING * Math.abs(x[j])) x[j] = high;
}

/** Puts each variable that is beyond a bound, or within rounding of one, on it. A row with one entry is a bound too. */
export function snapToBounds(
  { variableCount, firstConicItem, rows, lower, upper }: Model,
  x: Float64Array,
): void {
  const { start, index, values } = rows;
  for (let item = variableCount, row = 0; item < firstConicItem; item++, row++) {
    if (start[row + 1] - start[row] !== 1) continue;
    const entry = values[start[row]];
    const [low, high] = [lower[item] / entry, upper[item] / entry];
    snap(x, index[start[row]], Math.min(low, high), Math.max(low, high));
  }
  for (let j = 0; j < variableCount; j++) snap(x, j, lower[j], upper[j]);
}

/** Puts each variable on the bound that has a multiplier. For solutions whose other multipliers are exactly zero. */
export function snapToActiveBounds(
  { variableCount, firstConicItem, rows, lower, upper }: Model,
  { x, y }: Solution,
): void {
  const { start, index, values } = rows;
  for (let item = firstConicItem - 1, row = item - variableCount; item >= 0; item--, row--) {
    const bound = y[item] > 0 ? lower[item] : upper[item];
    if (y[item] === 0 || !Number.isFinite(bound)) continue;
    if (row < 0) x[item] = bound;
    else if (start[row + 1] - start[row] === 1) x[index[start[row]]] = bound / values[start[row]];
  }
}
