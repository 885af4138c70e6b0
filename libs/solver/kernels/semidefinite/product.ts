// Products of dense matrices, in register tiles of 4 x 4.
import { Reals, addProduct } from '../arrays';
import { Scratch, strideOf } from './matrix';

/** The tiles of the left operand that one pass uses hold about this many numbers, to stay in the second-level cache. */
const PASS_ENTRIES = 32768;

/** Copies the matrix, or its transpose, as strips of four rows, each strip column after column. */
function tile(tiles: Reals, matrix: Reals, isTransposed: bool, order: i32, depth: i32): void {
  const stride = strideOf(order);
  for (let i = 0; i < order; i += 4) {
    const strip = tiles.from(i * depth);
    if (isTransposed) {
      const rows = matrix.from(i * stride);
      for (let k = 0; k < depth; k++) {
        strip.setPair(4 * k, f64x2.replace_lane(rows.twice(k), 1, rows[stride + k]));
        strip.setPair(4 * k + 2, f64x2.replace_lane(rows.twice(2 * stride + k), 1, rows[3 * stride + k]));
      }
    } else {
      for (let k = 0; k < depth; k++) {
        strip.setPair(4 * k, matrix.pair(k * stride + i));
        strip.setPair(4 * k + 2, matrix.pair(k * stride + i + 2));
      }
    }
  }
}

/** Four columns of the product, for `rowCount` rows: each strip of `left` times the transpose of the strip `right`. */
function multiplyStrips(out: Reals, stride: i32, left: Reals, right: Reals, rowCount: i32, depth: i32): void {
  let a = left.address(0);
  for (let i = 0; i < rowCount; i += 4) {
    let top0 = f64x2.splat(0);
    let top1 = top0;
    let top2 = top0;
    let top3 = top0;
    let bottom0 = top0;
    let bottom1 = top0;
    let bottom2 = top0;
    let bottom3 = top0;
    for (let b = right.address(0), end = right.address(4 * depth); b < end; b += 32, a += 32) {
      const top = v128.load(a);
      const bottom = v128.load(a, 16);
      const factor0 = v128.load64_splat(b);
      top0 = addProduct(top0, top, factor0);
      bottom0 = addProduct(bottom0, bottom, factor0);
      const factor1 = v128.load64_splat(b, 8);
      top1 = addProduct(top1, top, factor1);
      bottom1 = addProduct(bottom1, bottom, factor1);
      const factor2 = v128.load64_splat(b, 16);
      top2 = addProduct(top2, top, factor2);
      bottom2 = addProduct(bottom2, bottom, factor2);
      const factor3 = v128.load64_splat(b, 24);
      top3 = addProduct(top3, top, factor3);
      bottom3 = addProduct(bottom3, bottom, factor3);
    }
    storeFour(out.from(i), top0, bottom0);
    storeFour(out.from(i + stride), top1, bottom1);
    storeFour(out.from(i + 2 * stride), top2, bottom2);
    storeFour(out.from(i + 3 * stride), top3, bottom3);
  }
}

function storeFour(out: Reals, top: v128, bottom: v128): void {
  out.setPair(0, top);
  out.setPair(2, bottom);
}

/** Flags of `multiply`, which without them forms the whole of A B'. */
export const TRANSPOSE_LEFT = 1;
export const TRANSPOSE_RIGHT = 2;
export const LOWER_ONLY = 4;

/** out = A B', where A and B have `depth` columns. `out` may be either of them. */
export function multiply(
  scratch: Scratch,
  out: Reals,
  a: Reals,
  b: Reals,
  order: i32,
  depth: i32,
  flags: i32,
): void {
  const stride = strideOf(order);
  tile(scratch.left, a, (flags & TRANSPOSE_LEFT) !== 0, order, depth);
  tile(scratch.right, b, (flags & TRANSPOSE_RIGHT) !== 0, order, depth);
  const passRows = strideOf(PASS_ENTRIES / depth + 1);
  for (let begin = 0; begin < order; begin += passRows) {
    const end = min(order, begin + passRows);
    for (let j = 0; j < order; j += 4) {
      const i = flags & LOWER_ONLY ? max(begin, j) : begin;
      if (i >= end) break;
      const left = scratch.left.from(i * depth);
      multiplyStrips(out.from(j * stride + i), stride, left, scratch.right.from(j * depth), end - i, depth);
    }
  }
}

/** Replaces the lower triangle of the symmetric X by that of F X F', or of F'X F if `isTransposed`. */
export function congruence(scratch: Scratch, x: Reals, factor: Reals, isTransposed: bool, order: i32): void {
  multiply(scratch, scratch.half, factor, x, order, order, isTransposed ? TRANSPOSE_LEFT : 0);
  multiply(scratch, x, scratch.half, factor, order, order, LOWER_ONLY | (isTransposed ? TRANSPOSE_RIGHT : 0));
}

/** Subtracts from `out` the first `count` columns of the matrix, each times its entry of `weights`. */
export function subtractColumns(
  out: Reals,
  length: i32,
  matrix: Reals,
  stride: i32,
  count: i32,
  weights: Reals,
  weightStep: i32,
): void {
  let k = 0;
  for (; k + 3 < count; k += 4) {
    const column0 = matrix.from(k * stride);
    const column1 = column0.from(stride);
    const column2 = column1.from(stride);
    const column3 = column2.from(stride);
    const weight0 = weights.twice(k * weightStep);
    const weight1 = weights.twice((k + 1) * weightStep);
    const weight2 = weights.twice((k + 2) * weightStep);
    const weight3 = weights.twice((k + 3) * weightStep);
    for (let i = 0; i < length; i += 2) {
      const low = addProduct(f64x2.mul(column0.pair(i), weight0), column1.pair(i), weight1);
      const high = addProduct(f64x2.mul(column2.pair(i), weight2), column3.pair(i), weight3);
      const rest = f64x2.sub(out.pair(i), f64x2.add(low, high));
      if (i + 1 < length) out.setPair(i, rest);
      else out[i] = f64x2.extract_lane(rest, 0);
    }
  }
  for (; k < count; k++) {
    const weight = weights[k * weightStep];
    for (let i = 0; i < length; i++) out[i] -= weight * matrix[k * stride + i];
  }
}
