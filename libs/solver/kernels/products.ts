// Products with matrices stored by rows, each row's columns ascending.
import { Ints, Reals, addProduct, sumOfLanes } from './arrays';
import { Rows } from './prepare/rows';
import { combine, dot, fill, scale } from './vectors';

/** Rows shorter than this are not searched for a run of consecutive columns. */
const LONG_ROW = 16;
const LONG_RUN = 8;

/** The number of entries from k on whose columns are consecutive, by bisection. */
function runLength(index: Ints, k: i32, end: i32): i32 {
  let known = LONG_RUN;
  for (let most = end - k; known < most;) {
    const middle = (known + most + 1) >> 1;
    if (index[k + middle - 1] - index[k] === middle - 1) known = middle;
    else most = middle - 1;
  }
  return known;
}

/** Adds weight * row to `transposed` and returns row . x, over entries [begin, end). */
function sweepLongRow(
  index: Ints,
  values: Reals,
  begin: i32,
  end: i32,
  x: Reals,
  weight: f64,
  transposed: Reals,
): f64 {
  const weights = f64x2.splat(weight);
  let lowSums = f64x2.splat(0);
  let highSums = lowSums;
  let sum: f64 = 0;
  for (let k = begin; k < end;) {
    const j = index[k];
    if (k + LONG_RUN > end || index[k + LONG_RUN - 1] !== j + LONG_RUN - 1) {
      // No run begins here, and the next look can wait.
      for (const pause = min(end, k + LONG_RUN); k < pause; k++) {
        const column = index[k];
        const value = values[k];
        sum += value * x[column];
        transposed[column] += value * weight;
      }
      continue;
    }
    const length = runLength(index, k, end) & ~3;
    for (let i = 0; i < length; i += 4) {
      const entries = values.from(k + i);
      const xs = x.from(j + i);
      const target = transposed.from(j + i);
      const low = entries.pair(0);
      const high = entries.pair(2);
      lowSums = addProduct(lowSums, low, xs.pair(0));
      highSums = addProduct(highSums, high, xs.pair(2));
      target.setPair(0, addProduct(target.pair(0), low, weights));
      target.setPair(2, addProduct(target.pair(2), high, weights));
    }
    k += length;
  }
  return sum + sumOfLanes(f64x2.add(lowSums, highSums));
}

/** product += A x and transposed += A'z, in one pass over A. Its first `singleCount` rows have one entry each. */
function addBothProducts(
  A: Rows,
  singleCount: i32,
  x: Reals,
  z: Reals,
  product: Reals,
  transposed: Reals,
): void {
  const start = A.start;
  const index = A.index;
  const values = A.values;
  let k = 0;
  for (; k < singleCount; k++) {
    const j = index[k];
    const value = values[k];
    product[k] += value * x[j];
    transposed[j] += value * z[k];
  }
  for (let i = singleCount, rowCount = A.count; i < rowCount; i++) {
    const end = start[i + 1];
    const weight = z[i];
    let sum: f64 = 0;
    if (end - k >= LONG_ROW) {
      sum = sweepLongRow(index, values, k, end, x, weight, transposed);
      k = end;
    }
    for (; k < end; k++) {
      const j = index[k];
      const value = values[k];
      sum += value * x[j];
      transposed[j] += value * weight;
    }
    product[i] += sum;
  }
}

/**
 * Writes [Px + A'z + q tau | Ax + s - b tau] to `out` for the point [x | z | s | tau], and returns x'Px. The first
 * `boundCount` rows of A have one entry each, and P is `halfP` plus its transpose.
 */
export function writeResiduals(
  A: Rows,
  boundCount: i32,
  halfP: Rows,
  columnCount: i32,
  q: Reals,
  b: Reals,
  x: Reals,
  out: Reals,
): f64 {
  const z = x.from(columnCount);
  const s = z.from(A.count);
  const tau = s[A.count];
  let curvature: f64 = 0;
  if (halfP.count > 0) {
    fill(out, 0, columnCount);
    addBothProducts(halfP, 0, x, x, out, out);
    curvature = dot(x, out, columnCount);
    combine(out, 1, out, tau, q, columnCount);
  } else {
    scale(out, tau, q, columnCount);
  }
  combine(out.from(columnCount), 1, s, -tau, b, A.count);
  addBothProducts(A, boundCount, x, z, out.from(columnCount), out);
  return curvature;
}
