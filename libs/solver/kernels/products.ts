// Products with matrices stored by rows, each row's columns ascending.
import { Ints, Reals, addProduct, sumOfLanes } from './arrays';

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

/** product += A x and transposed += A'z, in one pass over A. */
export function addBothProducts(
  rowCount: i32,
  start: Ints,
  index: Ints,
  values: Reals,
  x: Reals,
  z: Reals,
  product: Reals,
  transposed: Reals,
): void {
  let k = start[0];
  for (let i = 0; i < rowCount; i++) {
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
