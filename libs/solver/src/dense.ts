// Dense symmetric matrices on the kernels, for callers that estimate or factorise a covariance.
import type { DenseMatrix } from '@coneyard/models';
import { at, Workspace } from './memory/workspace.js';

export { vouchForConvexity } from './repair/vouched.js';
export { matrixFrom, type EntryLists } from './sparse/deferred-matrix.js';

/** Rows of a factor that are finished before the rest of the matrix is updated. */
const BLOCK_ROWS = 64;
/** Once the diagonal is scaled to 1, a pivot below this ends a factorisation, and what remains must be rounding. */
const NEGLIGIBLE_PIVOT = 1e-11;
const ROUNDING_REMAINDER = 1e-8;

/** The kernel works on four columns at a time. */
const padded = (size: number): number => 4 * Math.ceil(size / 4);

/** Row t of X is factors[t] times that row of the given matrix less the means. */
export interface Centring {
  means: Float64Array;
  factors: Float64Array;
}

/** X'X: the inner products of every pair of columns. */
export function gram({ rows, columns: size, values }: DenseMatrix, centring?: Centring): DenseMatrix {
  return Workspace.lend((workspace) => {
    const stride = padded(size);
    const [upper, block] = [workspace.reals(stride * stride), workspace.reals(BLOCK_ROWS * stride)];
    const [given, means, factors] = [BLOCK_ROWS * size, size, rows].map((length) => workspace.reals(length));
    if (centring) {
      means.set(centring.means);
      factors.set(centring.factors);
    } else factors.fill(1);
    const { kernels } = workspace;
    workspace.team.prepareOnce(rows * size ** 2);
    for (let top = 0; top < rows; top += BLOCK_ROWS) {
      const height = Math.min(BLOCK_ROWS, rows - top);
      given.set(values.subarray(top * size, (top + height) * size));
      kernels.centreRows(at(block, 0), stride, at(given, 0), size, height, at(means, 0), at(factors, top));
      kernels.addGram(upper.byteOffset, block.byteOffset, stride, height, stride, 1);
    }
    const products = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      for (let j = i; j < size; j++) products[i * size + j] = products[j * size + i] = upper[i * stride + j];
    }
    return { rows: size, columns: size, values: products };
  });
}

/** The diagonal of XX' and the sum of the squares of its entries, where X is the matrix less the means of its columns. */
export function rowProducts(
  { rows: size, columns, values }: DenseMatrix,
  means: Float64Array,
): { diagonal: number[]; sumOfSquares: number } {
  return Workspace.lend((workspace) => {
    const { kernels } = workspace;
    const stride = padded(size);
    const [upper, block] = [workspace.reals(stride * stride), workspace.reals(BLOCK_ROWS * stride)];
    workspace.team.prepareOnce(columns * size ** 2);
    for (let left = 0; left < columns; left += BLOCK_ROWS) {
      const levels = means.subarray(left, left + BLOCK_ROWS);
      for (let t = 0; t < size; t++) setColumn(block, t, stride, values, t * columns + left, levels);
      kernels.addGram(upper.byteOffset, block.byteOffset, stride, levels.length, stride, 1);
    }
    let sumOfSquares = 0;
    const diagonal = Array.from({ length: size }, (_, t) => {
      const [own, others] = [upper[t * stride + t], at(upper, t * stride + t + 1)];
      sumOfSquares += own ** 2 + 2 * kernels.dot(others, others, size - t - 1);
      return own;
    });
    return { diagonal, sumOfSquares };
  });
}

/** Sets a column of `block` to the values from `start` on, less their levels. */
function setColumn(
  block: Float64Array,
  column: number,
  stride: number,
  values: Float64Array,
  start: number,
  levels: Float64Array,
): void {
  for (let j = 0; j < levels.length; j++) block[j * stride + column] = values[start + j] - levels[j];
}

export interface CholeskyFactor {
  /** G with G'G equal to the matrix, and as many rows as its rank. */
  root: DenseMatrix;
  /** With its columns in this order, G is upper triangular. */
  order: number[];
}

/** Cholesky factorisation with diagonal pivoting. `undefined` if the matrix is not positive semidefinite. */
export function pivotedCholesky(matrix: DenseMatrix): CholeskyFactor | undefined {
  const size = matrix.rows;
  // Pages beyond the rank are never touched, and cost nothing.
  const root = new Float64Array(size * size);
  const found = eliminate(matrix, (k, row, order, scale) => {
    for (let j = k; j < size; j++) root[k * size + order[j]] = row[j] * scale[order[j]];
  });
  if (!found) return undefined;
  const { rank, order } = found;
  return { root: { rows: rank, columns: size, values: root.subarray(0, rank * size) }, order };
}

/** The rank that `pivotedCholesky` finds, without the time and memory of its root. */
export function semidefiniteRank(matrix: DenseMatrix): number | undefined {
  return eliminate(matrix)?.rank;
}

/** Row k of the factor, from entry k on. Entry j belongs to the column order[j], which was divided by its scale. */
type RowTaker = (k: number, row: Float64Array, order: Int32Array, scale: Float64Array) => void;

function eliminate(
  { rows: size, values }: DenseMatrix,
  takeRow?: RowTaker,
): { rank: number; order: number[] } | undefined {
  return Workspace.lend((workspace) => {
    const { kernels } = workspace;
    workspace.team.prepareOnce(size ** 3 / 3);
    const stride = size + 4;
    // Nothing outside the triangle reaches an entry within it.
    const upper = workspace.bareReals(stride * stride);
    const [scale, pivots, order] = [workspace.reals(size), workspace.reals(size), workspace.ints(size)];
    // A unit diagonal keeps a tiny variance from being taken for rounding.
    for (let i = 0; i < size; i++) scale[i] = values[i * size + i] > 0 ? Math.sqrt(values[i * size + i]) : 1;
    for (let i = 0; i < size; i++) {
      const row = at(upper, i * stride + i);
      upper.set(values.subarray(i * size + i, (i + 1) * size), i * stride + i);
      // The pivots from i on are not yet set, and hold the row's divisors meanwhile.
      kernels.scale(at(pivots, i), scale[i], at(scale, i), size - i);
      kernels.divide(row, row, at(pivots, i), size - i);
      pivots[i] = upper[i * stride + i];
      order[i] = i;
    }

    let rank = 0;
    for (let top = 0; top === rank && top < size; top += BLOCK_ROWS) {
      rank = kernels.eliminatePivoted(
        at(upper, 0),
        stride,
        size,
        top,
        Math.min(size, top + BLOCK_ROWS),
        at(pivots, 0),
        order.byteOffset,
        NEGLIGIBLE_PIVOT,
        -2 * ROUNDING_REMAINDER,
      );
      for (let k = top; k < rank; k++) takeRow?.(k, upper.subarray(k * stride), order, scale);
    }
    for (let i = rank; i < size; i++)
      if (kernels.largest(at(upper, i * stride + i), size - i) > ROUNDING_REMAINDER) return undefined;
    return { rank, order: Array.from(order) };
  });
}
