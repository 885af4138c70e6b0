// Eigenvalues and eigenvectors of a symmetric matrix, by the implicit QL method on its tridiagonal form.
import { Reals, addProduct, subtractProduct } from '../arrays';
import { fill, largest, scale } from '../vectors';
import { GATHERED_SWEEPS, Scratch, strideOf, unpack } from './matrix';
import { accumulateReflections, leastOfTridiagonal, tridiagonalise } from './tridiagonal';

const STRIP_ROWS = 8;
/** An eigenvalue takes about two sweeps; only numbers that are not finite take this many. */
const MOST_SWEEPS = 60;

/**
 * Applies sweeps to a strip of eight rows. A sweep is its last column, its first, and a cosine and sine for each
 * pair of neighbours from the last down; the column that two rotations share stays in registers.
 */
function rotateStrip(strip: Reals, rotations: Reals, length: i32): void {
  for (let at = 0; at < length;) {
    let column = strip.from(STRIP_ROWS * i32(rotations[at]));
    const end = at + 2 + 2 * i32(rotations[at] - rotations[at + 1]);
    let carried0 = column.pair(0);
    let carried1 = column.pair(2);
    let carried2 = column.pair(4);
    let carried3 = column.pair(6);
    for (at += 2; at < end; at += 2) {
      const cosine = rotations.twice(at);
      const sine = rotations.twice(at + 1);
      column = column.from(-STRIP_ROWS);
      const own0 = column.pair(0);
      const own1 = column.pair(2);
      const own2 = column.pair(4);
      const own3 = column.pair(6);
      column.setPair(8, addProduct(f64x2.mul(sine, own0), cosine, carried0));
      column.setPair(10, addProduct(f64x2.mul(sine, own1), cosine, carried1));
      column.setPair(12, addProduct(f64x2.mul(sine, own2), cosine, carried2));
      column.setPair(14, addProduct(f64x2.mul(sine, own3), cosine, carried3));
      carried0 = subtractProduct(f64x2.mul(cosine, own0), sine, carried0);
      carried1 = subtractProduct(f64x2.mul(cosine, own1), sine, carried1);
      carried2 = subtractProduct(f64x2.mul(cosine, own2), sine, carried2);
      carried3 = subtractProduct(f64x2.mul(cosine, own3), sine, carried3);
    }
    column.setPair(0, carried0);
    column.setPair(2, carried1);
    column.setPair(4, carried2);
    column.setPair(6, carried3);
  }
}

function rotateStrips(scratch: Scratch, order: i32, length: i32): void {
  for (let i = 0; i < order; i += STRIP_ROWS)
    rotateStrip(scratch.left.from(i * order), scratch.rotations, length);
}

/** One sweep over rows [first, last] of T, with Wilkinson's shift. Records its rotations and returns their length. */
function sweep(d: Reals, e: Reals, first: i32, last: i32, rotations: Reals): i32 {
  const slope = (d[first + 1] - d[first]) / (2 * e[first]);
  let g = d[last] - d[first] + e[first] / (slope + copysign(sqrt(slope * slope + 1), slope));
  let sine: f64 = 1;
  let cosine: f64 = 1;
  let moved: f64 = 0;
  let length = 2;
  let i = last - 1;
  for (; i >= first; i--) {
    const f = sine * e[i];
    const b = cosine * e[i];
    const radius = sqrt(f * f + g * g);
    e[i + 1] = radius;
    // The bulge has vanished: the matrix has split here.
    if (radius === 0) break;
    sine = f / radius;
    cosine = g / radius;
    g = d[i + 1] - moved;
    const r = (d[i] - g) * sine + 2 * cosine * b;
    moved = sine * r;
    d[i + 1] = g + moved;
    g = cosine * r - b;
    rotations[length++] = cosine;
    rotations[length++] = sine;
  }
  d[i + 1] -= moved;
  if (i < first) e[first] = g;
  e[last] = 0;
  rotations[0] = last;
  rotations[1] = i + 1;
  return length;
}

/** Makes T diagonal, rotating the strips along with it. False if it does not converge. */
function diagonalise(scratch: Scratch, order: i32): bool {
  const d = scratch.diagonal;
  const e = scratch.subdiagonal;
  const unit = max(largest(d, order), largest(e, order)) + f64.MIN_NORMAL_VALUE;
  scale(d, 1 / unit, d, order);
  scale(e, 1 / unit, e, order);
  let gathered = 0;
  for (let first = 0, sweeps = 0; first < order;) {
    let last = first;
    while (
      last + 1 < order &&
      !(abs(e[last]) <= (f64.EPSILON / 2) * (abs(d[last]) + abs(d[last + 1]) + f64.EPSILON))
    )
      last++;
    if (last === first) {
      first++;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MOST_SWEEPS) return false;
    gathered += sweep(d, e, first, last, scratch.rotations.from(gathered));
    if (gathered <= 2 * (GATHERED_SWEEPS - 1) * order) continue;
    rotateStrips(scratch, order, gathered);
    gathered = 0;
  }
  rotateStrips(scratch, order, gathered);
  scale(d, unit, d, order);
  return true;
}

/**
 * Replaces a symmetric matrix, of which the lower triangle is read, by its eigenvectors, and leaves their
 * eigenvalues in the scratch's `diagonal`, in no order. False if it holds numbers that are not finite.
 */
export function decompose(scratch: Scratch, matrix: Reals, order: i32): bool {
  const stride = strideOf(order);
  tridiagonalise(scratch, matrix, order);
  accumulateReflections(scratch, scratch.half, matrix, order);
  for (let i = 0; i < order; i += STRIP_ROWS) {
    const strip = scratch.left.from(i * order);
    const rows = min(STRIP_ROWS, stride - i);
    if (rows < STRIP_ROWS) fill(strip, 0, STRIP_ROWS * order);
    for (let j = 0; j < order; j++)
      scale(strip.from(STRIP_ROWS * j), 1, scratch.half.from(j * stride + i), rows);
  }
  if (!diagonalise(scratch, order)) return false;
  for (let i = 0; i < order; i += STRIP_ROWS) {
    const rows = min(STRIP_ROWS, stride - i);
    for (let j = 0; j < order; j++)
      scale(matrix.from(j * stride + i), 1, scratch.left.from(i * order + STRIP_ROWS * j), rows);
  }
  return true;
}

/** The lesser of `ceiling` and the least eigenvalue of the matrix of a cone's vector. */
export function leastEigenvalue(scratch: Scratch, packed: Reals, order: i32, ceiling: f64): f64 {
  unpack(scratch.first, packed, order);
  tridiagonalise(scratch, scratch.first, order);
  return leastOfTridiagonal(scratch, order, ceiling, f64.EPSILON);
}
