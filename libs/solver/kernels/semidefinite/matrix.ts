// Dense square matrices, stored by columns that lie `strideOf(order)` apart. The padding holds no meaning.
import { allocate, newReals, newRecord } from '../arena';
import { Reals } from '../arrays';

/** Rows are handled four at a time. */
export function strideOf(order: i32): i32 {
  return (order + 3) & ~3;
}

export function newMatrix(order: i32): Reals {
  const stride = f64(strideOf(order));
  return changetype<Reals>(allocate(8 * stride * stride));
}

/** Sweeps of rotations that the eigenvalue routine gathers before it applies them. */
export const GATHERED_SWEEPS = 32;

/** Working memory for matrices up to some order. */
@unmanaged
export class Scratch {
  /** The operands of a product, in tiles. */
  left: Reals;
  right: Reals;
  /** The intermediate product of a congruence. */
  half: Reals;
  /** Free for the callers of the dense routines. */
  first: Reals;
  second: Reals;
  third: Reals;
  /** A tridiagonal matrix, the factors of the reflections that led to it, and two vectors. */
  diagonal: Reals;
  subdiagonal: Reals;
  reflections: Reals;
  vector: Reals;
  otherVector: Reals;
  rotations: Reals;
}

export function newScratch(order: i32): Scratch {
  const scratch = newRecord<Scratch>();
  // Rotations take rows eight at a time.
  scratch.left = newMatrix(order + 4);
  scratch.right = newMatrix(order);
  scratch.half = newMatrix(order);
  scratch.first = newMatrix(order);
  scratch.second = newMatrix(order);
  scratch.third = newMatrix(order);
  scratch.diagonal = newReals(order);
  scratch.subdiagonal = newReals(order);
  scratch.reflections = newReals(order);
  scratch.vector = newReals(order);
  scratch.otherVector = newReals(order);
  scratch.rotations = newReals(2 * GATHERED_SWEEPS * (order + 1));
  return scratch;
}

/** The symmetric matrix of a cone's vector: its lower triangle by columns, off-diagonal entries times sqrt(2). */
export function unpack(matrix: Reals, packed: Reals, order: i32): void {
  const stride = strideOf(order);
  for (let j = 0, k = 0; j < order; j++) {
    matrix[j * stride + j] = packed[k++];
    for (let i = j + 1; i < order; i++) {
      const entry = Math.SQRT1_2 * packed[k++];
      matrix[j * stride + i] = entry;
      matrix[i * stride + j] = entry;
    }
  }
}

/** The inverse of `unpack`. Reads the lower triangle. */
export function pack(packed: Reals, matrix: Reals, order: i32): void {
  const stride = strideOf(order);
  for (let j = 0, k = 0; j < order; j++) {
    const column = matrix.from(j * stride);
    packed[k++] = column[j];
    for (let i = j + 1; i < order; i++) packed[k++] = Math.SQRT2 * column[i];
  }
}

/** Copies the lower triangle to the upper. */
export function mirror(matrix: Reals, order: i32): void {
  const stride = strideOf(order);
  for (let j = 0; j < order; j++)
    for (let i = j + 1; i < order; i++) matrix[i * stride + j] = matrix[j * stride + i];
}
