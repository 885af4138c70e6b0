// The longest step within semidefinite cones. With F'X F = lambda, X + t dX stays semidefinite as long as
// I + t D does, where D is F'dX F divided by sqrt(lambda) on both sides; so t is -1 over D's least eigenvalue.
import { Reals } from '../arrays';
import { dot, fill, scale } from '../vectors';
import { blockAt } from './block';
import { Scratch, strideOf, unpack } from './matrix';
import { congruence, subtractColumns } from './product';
import { leastOfTridiagonal, tridiagonalise } from './tridiagonal';

/** From this order on, Lanczos's method is quicker than forming D. */
const LANCZOS_ORDER = 64;
/** It ends when this many further vectors have moved the eigenvalue by less than SETTLED of itself. */
const LANCZOS_ROUND = 5;
const SETTLED: f64 = 2e-4;
const PRECISION: f64 = 1e-6;
/** Its multiples, modulo 1, make a first vector that no structure in the data is orthogonal to. */
const GOLDEN_RATIO: f64 = 1.618033988749895;

function leastByReduction(scratch: Scratch, factor: Reals, lambda: Reals, order: i32, ceiling: f64): f64 {
  const stride = strideOf(order);
  const matrix = scratch.first;
  const weights = scratch.vector;
  congruence(scratch, matrix, factor, true, order);
  for (let j = 0; j < order; j++) weights[j] = 1 / sqrt(lambda[j]);
  for (let j = 0; j < order; j++)
    for (let i = j; i < order; i++) matrix[j * stride + i] *= weights[i] * weights[j];
  tridiagonalise(scratch, matrix, order);
  return leastOfTridiagonal(scratch, order, ceiling, PRECISION);
}

/** out = D v */
function applyDirection(
  scratch: Scratch,
  out: Reals,
  v: Reals,
  factor: Reals,
  lambda: Reals,
  order: i32,
): void {
  const stride = strideOf(order);
  const a = scratch.vector;
  const b = scratch.otherVector;
  for (let j = 0; j < order; j++) a[j] = v[j] / sqrt(lambda[j]);
  fill(b, 0, order);
  subtractColumns(b, order, factor, stride, order, a, 1);
  fill(a, 0, order);
  subtractColumns(a, order, scratch.first, stride, order, b, 1);
  for (let j = 0; j < order; j++) out[j] = dot(factor.from(j * stride), a, order) / sqrt(lambda[j]);
}

/** An estimate, which may be a little high: the next scaling finds out if a step has left the cone. */
function leastByLanczos(scratch: Scratch, factor: Reals, lambda: Reals, order: i32, ceiling: f64): f64 {
  const stride = strideOf(order);
  const basis = scratch.second;
  const overlaps = scratch.reflections;
  for (let i = 0; i < order; i++) {
    const multiple = GOLDEN_RATIO * f64(i + 1) * f64(i + 1);
    basis[i] = multiple - floor(multiple) - 0.5;
  }
  let length = sqrt(dot(basis, basis, order));
  let previous = Infinity;
  for (let size = 1; size < order; size++) {
    const newest = basis.from((size - 1) * stride);
    const next = newest.from(stride);
    scale(newest, 1 / length, newest, order);
    applyDirection(scratch, next, newest, factor, lambda, order);
    const before = sqrt(dot(next, next, order));
    for (let k = 0; k < size; k++) overlaps[k] = dot(basis.from(k * stride), next, order);
    subtractColumns(next, order, basis, stride, size, overlaps, 1);
    length = sqrt(dot(next, next, order));
    scratch.diagonal[size - 1] = overlaps[size - 1];
    scratch.subdiagonal[size - 1] = length;
    const isExhausted = !(length > PRECISION * before);
    if (!isExhausted && size % LANCZOS_ROUND !== 0) continue;
    const least = leastOfTridiagonal(scratch, size, Infinity, PRECISION);
    // Far above the ceiling, less accuracy shows that it will not be reached.
    const allowed = SETTLED * max(abs(least), abs(ceiling)) + max(0, least - ceiling) / 100;
    if (isExhausted || previous - least <= allowed) return min(ceiling, least - SETTLED * abs(least));
    previous = least;
  }
  return leastByReduction(scratch, factor, lambda, order, ceiling);
}

function longestStep(
  scratch: Scratch,
  direction: Reals,
  factor: Reals,
  lambda: Reals,
  order: i32,
  limit: f64,
): f64 {
  unpack(scratch.first, direction, order);
  const ceiling = -1 / limit;
  const least =
    order < LANCZOS_ORDER
      ? leastByReduction(scratch, factor, lambda, order, ceiling)
      : leastByLanczos(scratch, factor, lambda, order, ceiling);
  return least >= ceiling ? limit : least < 0 ? -1 / least : 0;
}

export function semidefiniteStep(
  scratch: Scratch,
  count: i32,
  blocks: usize,
  ds: Reals,
  dz: Reals,
  limit: f64,
): f64 {
  for (let k = 0; k < count && limit > 0; k++) {
    const block = blockAt(blocks, k);
    limit = longestStep(scratch, ds.from(block.firstRow), block.dualRoot, block.lambda, block.order, limit);
    if (limit > 0)
      limit = longestStep(scratch, dz.from(block.firstRow), block.root, block.lambda, block.order, limit);
  }
  return limit;
}
