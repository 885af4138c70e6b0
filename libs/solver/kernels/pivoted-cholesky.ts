// Cholesky factorisation with diagonal pivoting, of a dense matrix that is held as its upper triangle, row by row.
import { Ints, Reals } from './arrays';
import { addGram } from './gram';
import { subtractColumns } from './semidefinite/product';
import { scale } from './vectors';

/** The largest from `first` on, and of equals the earliest in the matrix as given. -1 if some pivot is below `lowest`. */
function choosePivot(pivots: Reals, order: Ints, first: i32, size: i32, lowest: f64): i32 {
  let best = first;
  for (let i = first; i < size; i++) {
    if (pivots[i] < lowest) return -1;
    if (pivots[i] > pivots[best] || (pivots[i] === pivots[best] && order[i] < order[best])) best = i;
  }
  return best;
}

function swap(list: Reals, i: i32, j: i32): void {
  const kept = list[i];
  list[i] = list[j];
  list[j] = kept;
}

/** Exchanges rows and columns i <= j, in the rows from `top` on. */
function swapSymmetrically(upper: Reals, stride: i32, size: i32, top: i32, i: i32, j: i32): void {
  for (let l = top; l < i; l++) swap(upper, l * stride + i, l * stride + j);
  for (let l = i + 1; l < j; l++) swap(upper, i * stride + l, l * stride + j);
  for (let l = j + 1; l < size; l++) swap(upper, i * stride + l, j * stride + l);
  swap(upper, i * stride + i, j * stride + j);
}

/** Turns row k into that of the factor. The rows from `top` on have yet to act on it. */
function finishRow(upper: Reals, stride: i32, size: i32, top: i32, k: i32, pivots: Reals): void {
  const row = upper.from(k * stride + k);
  const above = upper.from(top * stride + k);
  subtractColumns(row, size - k, above, stride, k - top, above, stride);
  scale(row, 1 / sqrt(pivots[k]), row, size - k);
  for (let j = k; j < size; j++) pivots[j] -= row[j - k] * row[j - k];
}

/**
 * Turns rows [top, end) into those of the factor, and the rest into what remains. It stops early, and returns the row,
 * where no pivot reaches `least` or one is below `lowest`. `pivots` is the diagonal of what remains. `order` follows
 * the exchanges of columns, which the rows above `top` take no part in.
 */
export function eliminatePivoted(
  upper: Reals,
  stride: i32,
  size: i32,
  top: i32,
  end: i32,
  pivots: Reals,
  order: Ints,
  least: f64,
  lowest: f64,
): i32 {
  let k = top;
  for (; k < end; k++) {
    const best = choosePivot(pivots, order, k, size, lowest);
    if (best < 0 || !(pivots[best] >= least)) break;
    const displaced = order[k];
    order[k] = order[best];
    order[best] = displaced;
    swap(pivots, k, best);
    swapSymmetrically(upper, stride, size, top, k, best);
    finishRow(upper, stride, size, top, k, pivots);
  }
  addGram(upper.from(k * stride + k), upper.from(top * stride + k), (size - k + 3) & ~3, k - top, stride, -1);
  return k;
}
