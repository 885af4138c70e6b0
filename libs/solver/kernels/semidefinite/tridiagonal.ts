// Householder's reduction of a symmetric matrix to Q T Q' with T tridiagonal, and T's least eigenvalue.
import { Reals, addProduct, subtractProduct, sumOfLanes } from '../arrays';
import { combine, dot, fill, largest, scale } from '../vectors';
import { Scratch, strideOf } from './matrix';

/** Adds weight * column to `sum`, and returns column . v. */
function sweepColumn(column: Reals, length: i32, v: Reals, weight: f64, sum: Reals): f64 {
  const weights = f64x2.splat(weight);
  let low = f64x2.splat(0);
  let high = low;
  let i = 0;
  for (; i + 3 < length; i += 4) {
    const top = column.pair(i);
    const bottom = column.pair(i + 2);
    low = addProduct(low, top, v.pair(i));
    high = addProduct(high, bottom, v.pair(i + 2));
    sum.setPair(i, addProduct(sum.pair(i), top, weights));
    sum.setPair(i + 2, addProduct(sum.pair(i + 2), bottom, weights));
  }
  let product = sumOfLanes(f64x2.add(low, high));
  for (; i < length; i++) {
    product += column[i] * v[i];
    sum[i] += column[i] * weight;
  }
  return product;
}

/** column -= w[0] v + v[0] w */
function subtractRankTwo(column: Reals, length: i32, v: Reals, w: Reals): void {
  const ofV = w.twice(0);
  const ofW = v.twice(0);
  let i = 0;
  for (; i + 1 < length; i += 2)
    column.setPair(i, subtractProduct(subtractProduct(column.pair(i), v.pair(i), ofV), w.pair(i), ofW));
  if (i < length) column[i] -= w[0] * v[i] + v[0] * w[i];
}

/** A = H A H for the reflection H = I - factor v v', on the lower triangle. */
function reflect(block: Reals, stride: i32, size: i32, v: Reals, factor: f64, w: Reals): void {
  fill(w, 0, size);
  for (let j = 0; j < size; j++) {
    const column = block.from(j * stride + j);
    const below = sweepColumn(column.from(1), size - j - 1, v.from(j + 1), v[j], w.from(j + 1));
    w[j] += column[0] * v[j] + below;
  }
  combine(w, factor, w, (-factor * factor * dot(w, v, size)) / 2, v, size);
  for (let j = 0; j < size; j++) subtractRankTwo(block.from(j * stride + j), size - j, v.from(j), w.from(j));
}

/** Writes T to the scratch, and leaves the reflections' vectors below the diagonal. Reads the lower triangle. */
export function tridiagonalise(scratch: Scratch, matrix: Reals, order: i32): void {
  const stride = strideOf(order);
  for (let k = 0; k < order; k++) {
    const size = order - k - 1;
    const v = matrix.from(k * stride + k + 1);
    scratch.diagonal[k] = matrix[k * stride + k];
    scratch.subdiagonal[k] = size > 0 ? v[0] : 0;
    scratch.reflections[k] = 0;
    if (size < 2 || largest(v.from(1), size - 1) < f64.MIN_NORMAL_VALUE) continue;
    // In units of its largest entry, the column's squares neither overflow nor vanish.
    const unit = largest(v, size);
    scale(v, 1 / unit, v, size);
    const length = copysign(sqrt(dot(v, v, size)), v[0]);
    v[0] += length;
    scratch.subdiagonal[k] = -length * unit;
    scratch.reflections[k] = 1 / (length * v[0]);
    reflect(v.from(stride), stride, size, v, scratch.reflections[k], scratch.vector);
  }
}

/** Writes Q, from what `tridiagonalise` left in `reduced`. */
export function accumulateReflections(scratch: Scratch, q: Reals, reduced: Reals, order: i32): void {
  const stride = strideOf(order);
  fill(q, 0, stride * stride);
  for (let j = 0; j < order; j++) q[j * stride + j] = 1;
  // Each column meets its reflections, last first, while it is in the cache.
  for (let j = 1; j < order; j++) {
    for (let k = j - 1; k >= 0; k--) {
      const factor = scratch.reflections[k];
      if (factor === 0) continue;
      const v = reduced.from(k * stride + k + 1);
      const column = q.from(j * stride + k + 1);
      combine(column, 1, column, -factor * dot(v, column, order - k - 1), v, order - k - 1);
    }
  }
}

/** Whether T - shift I is positive definite. */
function exceeds(diagonal: Reals, subdiagonal: Reals, order: i32, shift: f64): bool {
  let pivot = diagonal[0] - shift;
  for (let i = 1; i < order && pivot > 0; i++)
    pivot = diagonal[i] - shift - subdiagonal[i - 1] * (subdiagonal[i - 1] / pivot);
  return pivot > 0;
}

/** The lesser of `ceiling` and the least eigenvalue of the scratch's T, from below, to within `precision` of itself. */
export function leastOfTridiagonal(scratch: Scratch, order: i32, ceiling: f64, precision: f64): f64 {
  const diagonal = scratch.diagonal;
  const subdiagonal = scratch.subdiagonal;
  if (exceeds(diagonal, subdiagonal, order, ceiling)) return ceiling;
  if (isNaN(dot(diagonal, diagonal, order) + dot(subdiagonal, subdiagonal, order - 1))) return NaN;
  const bound = largest(diagonal, order) + 2 * largest(subdiagonal, order - 1);
  let low = -bound;
  let high = min(ceiling, bound);
  while (high - low > max(precision * abs(high), f64.EPSILON * bound)) {
    const middle = (low + high) / 2;
    if (middle === low || middle === high) break;
    if (exceeds(diagonal, subdiagonal, order, middle)) low = middle;
    else high = middle;
  }
  return low;
}
