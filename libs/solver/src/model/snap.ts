import type { Model } from './model.js';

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
