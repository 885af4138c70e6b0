// Products with matrices stored by rows, each row's columns ascending.
import { Ints, Reals, addProduct, sumOfLanes } from './arrays';
import { Rows } from './prepare/rows';
import { combine, dot, fill, scale } from './vectors';

/** Rows shorter than this are not searched for a run of consecutive columns. */
const LONG_ROW = 8;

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
  let sums = f64x2.splat(0);
  let sum: f64 = 0;
  let k = begin;
  while (k < end) {
    const j = index[k];
    if (k + 3 < end && index[k + 3] === j + 3) {
      const low = values.pair(k);
      const high = values.pair(k + 2);
      sums = f64x2.add(sums, addProduct(f64x2.mul(low, x.pair(j)), high, x.pair(j + 2)));
      transposed.setPair(j, addProduct(transposed.pair(j), low, weights));
      transposed.setPair(j + 2, addProduct(transposed.pair(j + 2), high, weights));
      k += 4;
    } else {
      sum += values[k] * x[j];
      transposed[j] += values[k] * weight;
      k++;
    }
  }
  return sum + sumOfLanes(sums);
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
