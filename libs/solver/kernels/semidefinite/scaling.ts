// The Nesterov-Todd scaling of semidefinite cones, and the offsets of their Newton equations.
import { Reals } from '../arrays';
import { combine, dot, scale } from '../vectors';
import { Block, blockAt } from './block';
import { cholesky } from './cholesky';
import { decompose } from './eigen';
import { Scratch, mirror, pack, strideOf, unpack } from './matrix';
import { LOWER_ONLY, TRANSPOSE_LEFT, TRANSPOSE_RIGHT, congruence, multiply } from './product';

/** Rounding W costs about its condition number to the power 1.5 in accuracy; up to here that is harmless. */
const HARMLESS_CONDITION: f64 = 1e8;

function sumOfSquares(matrix: Reals, order: i32): f64 {
  let sum: f64 = 0;
  for (let j = 0; j < order; j++)
    sum += dot(matrix.from(j * strideOf(order)), matrix.from(j * strideOf(order)), order);
  return sum;
}

/**
 * With S = L L', Z = M M' and the singular values M'L = U lambda V', R = L V / sqrt(lambda) and
 * Q = M U / sqrt(lambda). Near the central path lambda is nearly a multiple of I, so squaring M'L loses nothing.
 * Returns the least eigenvalue of S Z, or 0 if the point is not interior.
 */
function scaleBlock(scratch: Scratch, block: Block, s: Reals, z: Reals): f64 {
  const order = block.order;
  const stride = strideOf(order);
  const product = scratch.first;
  const vectors = scratch.second;
  unpack(block.root, s, order);
  unpack(block.dualRoot, z, order);
  if (!cholesky(block.root, order) || !cholesky(block.dualRoot, order)) return 0;
  const transposeBoth = TRANSPOSE_LEFT | TRANSPOSE_RIGHT;
  multiply(scratch, product, block.dualRoot, block.root, order, order, transposeBoth);
  multiply(scratch, vectors, product, product, order, order, transposeBoth | LOWER_ONLY);
  if (!decompose(scratch, vectors, order)) return 0;
  let least = Infinity;
  for (let j = 0; j < order; j++) {
    least = min(least, scratch.diagonal[j]);
    block.lambda[j] = sqrt(scratch.diagonal[j]);
    scale(vectors.from(j * stride), 1 / sqrt(block.lambda[j]), vectors.from(j * stride), order);
  }
  if (!(least > 0)) return 0;
  multiply(scratch, block.root, block.root, vectors, order, order, TRANSPOSE_RIGHT);
  multiply(scratch, vectors, product, vectors, order, order, TRANSPOSE_RIGHT);
  for (let j = 0; j < order; j++)
    scale(vectors.from(j * stride), 1 / block.lambda[j], vectors.from(j * stride), order);
  multiply(scratch, block.dualRoot, block.dualRoot, vectors, order, order, TRANSPOSE_RIGHT);
  const root = block.isVariable ? block.root : block.dualRoot;
  multiply(scratch, block.weight, root, root, order, order, LOWER_ONLY);
  mirror(block.weight, order);
  block.condition = sumOfSquares(block.root, order) * sumOfSquares(block.dualRoot, order);
  return least;
}

/** Returns the least complementarity product, or 0 if the point is not interior. */
export function semidefiniteScaling(scratch: Scratch, count: i32, blocks: usize, s: Reals, z: Reals): f64 {
  let least = Infinity;
  for (let k = 0; k < count && least > 0; k++) {
    const block = blockAt(blocks, k);
    least = min(least, scaleBlock(scratch, block, s.from(block.firstRow), z.from(block.firstRow)));
  }
  return least;
}

/** Writes the whole of F'X F, for the matrix X of a cone's vector. */
function transform(scratch: Scratch, out: Reals, packed: Reals, factor: Reals, order: i32): void {
  unpack(out, packed, order);
  congruence(scratch, out, factor, true, order);
  mirror(out, order);
}

/** offset = S + R E R', where lambda o E = weight (Q'dS Q) o (R'dZ R) - target I, and A o B = (AB + BA) / 2. */
export function semidefiniteOffset(
  scratch: Scratch,
  count: i32,
  blocks: usize,
  s: Reals,
  ds: Reals,
  dz: Reals,
  target: f64,
  weight: f64,
  offset: Reals,
): void {
  const term = scratch.first;
  for (let k = 0; k < count; k++) {
    const block = blockAt(blocks, k);
    const order = block.order;
    const stride = strideOf(order);
    const lambda = block.lambda;
    transform(scratch, term, ds.from(block.firstRow), block.dualRoot, order);
    transform(scratch, scratch.second, dz.from(block.firstRow), block.root, order);
    multiply(scratch, term, term, scratch.second, order, order, 0);
    for (let j = 0; j < order; j++) {
      for (let i = j; i < order; i++)
        term[j * stride + i] =
          (weight * (term[j * stride + i] + term[i * stride + j])) / (lambda[i] + lambda[j]);
      term[j * stride + j] -= target / lambda[j];
    }
    mirror(term, order);
    congruence(scratch, term, block.root, false, order);
    const out = offset.from(block.firstRow);
    pack(out, term, order);
    combine(out, 1, out, 1, s.from(block.firstRow), (order * (order + 1)) >> 1);
  }
}

/** Multiplies each cone's part of v by H if it is a matrix variable, and otherwise by the inverse of H. */
export function semidefiniteWeigh(scratch: Scratch, count: i32, blocks: usize, v: Reals): void {
  const matrix = scratch.first;
  for (let k = 0; k < count; k++) {
    const block = blockAt(blocks, k);
    if (block.condition < HARMLESS_CONDITION) {
      unpack(matrix, v.from(block.firstRow), block.order);
      congruence(scratch, matrix, block.weight, false, block.order);
    } else {
      const root = block.isVariable ? block.root : block.dualRoot;
      transform(scratch, matrix, v.from(block.firstRow), root, block.order);
      congruence(scratch, matrix, root, false, block.order);
    }
    pack(v.from(block.firstRow), matrix, block.order);
  }
}
