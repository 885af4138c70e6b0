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
    for (let top = 0; top < rows; top += BLOCK_ROWS) {
      const height = Math.min(BLOCK_ROWS, rows - top);
      given.set(values.subarray(top * size, (top + height) * size));
      kernels.centreRows(at(block, 0), stride, at(given, 0), size, height, at(means, 0), at(factors, top));
      kernels.addGram(upper.byteOffset, block.byteOffset, stride, height, stride, 1);
    }
    return mirrored(upper, stride, size);
  });
}

/** XX', where X is the matrix less the means of its columns: the inner products of every pair of rows. */
export function gramOfRows({ rows: size, columns, values }: DenseMatrix, means: Float64Array): DenseMatrix {
  return Workspace.lend((workspace) => {
    const stride = padded(size);
    const [upper, block] = [workspace.reals(stride * stride), workspace.reals(BLOCK_ROWS * stride)];
    for (let left = 0; left < columns; left += BLOCK_ROWS) {
      const height = Math.min(BLOCK_ROWS, columns - left);
      for (let t = 0; t < size; t++) {
        for (let j = 0; j < height; j++)
          block[j * stride + t] = values[t * columns + left + j] - means[left + j];
      }
      workspace.kernels.addGram(upper.byteOffset, block.byteOffset, stride, height, stride, 1);
    }
    return mirrored(upper, stride, size);
  });
}

function mirrored(upper: Float64Array, stride: number, size: number): DenseMatrix {
  const values = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) values[i * size + j] = values[j * size + i] = upper[i * stride + j];
  }
  return { rows: size, columns: size, values };
}

export interface CholeskyFactor {
  /** G with G'G equal to the matrix, and as many rows as its rank. */
  root: DenseMatrix;
  /** With its columns in this order, G is upper triangular. */
  order: number[];
}

/** Cholesky factorisation with diagonal pivoting. `undefined` if the matrix is not positive semidefinite. */
export function pivotedCholesky(matrix: DenseMatrix): CholeskyFactor | undefined {
  return Workspace.lend((workspace) => {
    const factor = scaledFactor(workspace, matrix);
    if (!factor) return undefined;
    const { upper, stride, rank, order, scale } = factor;
    const size = order.length;
    const root = new Float64Array(rank * size);
    for (let k = 0; k < rank; k++) {
      for (let j = k; j < size; j++) root[k * size + order[j]] = upper[k * stride + j] * scale[order[j]];
    }
    return { root: { rows: rank, columns: size, values: root }, order };
  });
}

/** The rank that `pivotedCholesky` finds, without the time and memory of its root. */
export function semidefiniteRank(matrix: DenseMatrix): number | undefined {
  return Workspace.lend((workspace) => scaledFactor(workspace, matrix)?.rank);
}

/** The factor of the matrix with entry (i, j) divided by scale[i] scale[j], in the first `rank` rows of `upper`. */
interface ScaledFactor {
  upper: Float64Array;
  stride: number;
  rank: number;
  order: number[];
  scale: number[];
}

function scaledFactor(workspace: Workspace, { rows: size, values }: DenseMatrix): ScaledFactor | undefined {
  // A unit diagonal keeps a tiny variance from being taken for rounding.
  const order = Array.from({ length: size }, (_, i) => i);
  const scale = order.map((i) => (values[i * size + i] > 0 ? Math.sqrt(values[i * size + i]) : 1));
  const stride = size + 4;
  const upper = workspace.reals(stride * stride);
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) upper[i * stride + j] = values[i * size + j] / (scale[i] * scale[j]);
  }
  const rank = eliminate(workspace, upper, stride, order);
  for (let i = rank; i < size; i++) {
    for (let j = i; j < size; j++) if (Math.abs(upper[i * stride + j]) > ROUNDING_REMAINDER) return undefined;
  }
  return { upper, stride, rank, order, scale };
}

/** Turns the first rows of `upper` into the factor and the rest into the remainder. Returns how many the first are. */
function eliminate({ kernels }: Workspace, upper: Float64Array, stride: number, order: number[]): number {
  const size = order.length;
  const pivots = order.map((i) => upper[i * stride + i]);
  let [top, k] = [0, 0];
  const updateRest = (): void => {
    kernels.addGram(
      at(upper, k * stride + k),
      at(upper, top * stride + k),
      padded(size - k),
      k - top,
      stride,
      -1,
    );
    top = k;
  };
  while (k < size) {
    const best = choosePivot(pivots, order, k);
    if (best === undefined) break;
    for (const list of [pivots, order]) swap(list, k, best);
    swapSymmetrically(upper, stride, size, k, best);
    const row = at(upper, k * stride + k);
    for (let l = top; l < k; l++) {
      kernels.combine(row, 1, row, -upper[l * stride + k], at(upper, l * stride + k), size - k);
    }
    kernels.scale(row, 1 / Math.sqrt(pivots[k]), row, size - k);
    for (let j = k; j < size; j++) pivots[j] -= upper[k * stride + j] ** 2;
    if (++k - top === BLOCK_ROWS) updateRest();
  }
  updateRest();
  return k;
}

/** The largest from `first` on; none if it is negligible, or if another is already negative. */
function choosePivot(pivots: number[], order: number[], first: number): number | undefined {
  let best = first;
  for (let i = first; i < pivots.length; i++) {
    if (pivots[i] < -2 * ROUNDING_REMAINDER) return undefined;
    if (pivots[i] > pivots[best] || (pivots[i] === pivots[best] && order[i] < order[best])) best = i;
  }
  return pivots[best] >= NEGLIGIBLE_PIVOT ? best : undefined;
}

function swap(list: number[] | Float64Array, i: number, j: number): void {
  const kept = list[i];
  list[i] = list[j];
  list[j] = kept;
}

/** Exchanges rows and columns i <= j of a symmetric matrix that is held as its upper triangle. */
function swapSymmetrically(upper: Float64Array, stride: number, size: number, i: number, j: number): void {
  for (let l = 0; l < i; l++) swap(upper, l * stride + i, l * stride + j);
  for (let l = i + 1; l < j; l++) swap(upper, i * stride + l, l * stride + j);
  for (let l = j + 1; l < size; l++) swap(upper, i * stride + l, j * stride + l);
  swap(upper, i * stride + i, j * stride + j);
}
