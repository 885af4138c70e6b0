// The sizes of the terms of each equation, and what the method derives from them.
import { Ints, Reals } from './arrays';
import { Rows } from './prepare/rows';
import { fill, largest } from './vectors';

/** rowSizes += |A| x and columnSizes += |A|' z, for x and z that are not negative. */
export function addBothSizes(A: Rows, x: Reals, z: Reals, rowSizes: Reals, columnSizes: Reals): void {
  const start = A.start;
  const index = A.index;
  const values = A.values;
  for (let i = 0, rowCount = A.count; i < rowCount; i++) {
    const weight = z[i];
    let sum: f64 = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const entry = abs(values[k]);
      sum += entry * x[index[k]];
      columnSizes[index[k]] += entry * weight;
    }
    rowSizes[i] += sum;
  }
}

/** rowMost[i] rises to the largest |a_ij| columnWeights[j], and columnMost[j] to the largest |a_ij| rowWeights[i]. */
export function raiseToLargest(
  A: Rows,
  columnWeights: Reals,
  rowWeights: Reals,
  rowMost: Reals,
  columnMost: Reals,
): void {
  const start = A.start;
  const index = A.index;
  const values = A.values;
  for (let i = 0, rowCount = A.count; i < rowCount; i++) {
    const weight = rowWeights[i];
    let most: f64 = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = index[k];
      const entry = abs(values[k]);
      if (entry * columnWeights[j] > most) most = entry * columnWeights[j];
      if (entry * weight > columnMost[j]) columnMost[j] = entry * weight;
    }
    if (most > rowMost[i]) rowMost[i] = most;
  }
}

/** out = a |x| */
export function magnitudes(out: Reals, a: f64, x: Reals, size: i32): void {
  for (let i = 0; i < size; i++) out[i] = a * abs(x[i]);
}

/** out = 1 / (x + floor) */
export function reciprocals(out: Reals, x: Reals, floor: f64, size: i32): void {
  for (let i = 0; i < size; i++) out[i] = 1 / (x[i] + floor);
}

/** The largest |x| / (sizes + floor). */
export function largestShare(x: Reals, sizes: Reals, floor: f64, size: i32): f64 {
  let most: f64 = 0;
  for (let i = 0; i < size; i++) {
    const entry = abs(x[i]);
    if (!(entry <= most * (sizes[i] + floor))) most = entry / (sizes[i] + floor);
    if (isNaN(most)) return Infinity;
  }
  return most;
}

/** The least of `least` and the sizes that are marked. */
export function leastMarked(sizes: Reals, isMarked: Ints, least: f64, size: i32): f64 {
  for (let i = 0; i < size; i++) if (isMarked[i] && sizes[i] < least) least = sizes[i];
  return least;
}

/** |x|'y */
export function weighMagnitudes(x: Reals, y: Reals, size: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) sum += abs(x[i]) * y[i];
  return sum;
}

/** Gives all entries of cone k, from `starts[k]` on, the largest of their magnitudes. */
export function spreadLargest(v: Reals, coneCount: i32, starts: Ints): void {
  for (let k = 0; k < coneCount; k++) {
    const dim = starts[k + 1] - starts[k];
    fill(v.from(starts[k]), largest(v.from(starts[k]), dim), dim);
  }
}

/** Sets the third entry of each power cone to the most that the other two allow. */
export function raiseToMean(v: Reals, count: i32, alphas: Reals): void {
  for (let k = 0; k < count; k++) {
    const mean = v[3 * k + 1] * Math.exp(alphas[k] * Math.log(v[3 * k] / v[3 * k + 1]));
    v[3 * k + 2] = isNaN(mean) ? 0 : mean;
  }
}

/** Sets the second or the third entry of each exponential cone to the larger of the two. */
export function raiseToLarger(v: Reals, count: i32, entry: i32): void {
  for (let k = 0; k < count; k++) v[3 * k + entry] = max(v[3 * k + 1], v[3 * k + 2]);
}
