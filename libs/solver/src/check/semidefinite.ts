// Whether the matrix of a cone's vector is semidefinite, judged in the units of each of its rows.
import { forEachPacked, matrixOrder, packedIndex } from '@coneyard/models';
import { Workspace } from '../memory/workspace.js';
import { newReals } from '../sparse/allocate.js';

function withWorkspace<T>(use: (workspace: Workspace) => T): T {
  const workspace = Workspace.acquire();
  try {
    return use(workspace);
  } finally {
    workspace.release();
  }
}

/** The least t >= 0 for which X + t diag(units) is semidefinite. A row whose unit is 0 must be 0. */
function leastShift(packed: Float64Array, units: Float64Array): number {
  return withWorkspace((workspace) => {
    const { kernels } = workspace;
    const scaled = workspace.reals(packed.length);
    const roots = units.map(Math.sqrt);
    forEachPacked(
      units.length,
      (k, i, j) => (scaled[k] = packed[k] === 0 ? 0 : packed[k] / roots[i] / roots[j]),
    );
    if (!Number.isFinite(kernels.dot(scaled.byteOffset, scaled.byteOffset, scaled.length))) return Infinity;
    return 0 - kernels.leastEigenvalue(kernels.newScratch(units.length), scaled.byteOffset, units.length, 0);
  });
}

/** Drops the eigenvalues of X that are negative, or less than the partner matrix is along their eigenvectors. */
export function truncateEigenvalues(packed: Float64Array, partner?: Float64Array): void {
  withWorkspace((workspace) => {
    const { kernels } = workspace;
    const order = matrixOrder(packed.length);
    const [copy, floor] = [workspace.reals(packed.length), workspace.reals(packed.length)];
    copy.set(packed);
    if (partner) floor.set(partner);
    kernels.truncateEigenvalues(kernels.newScratch(order), copy.byteOffset, floor.byteOffset, order);
    packed.set(copy);
  });
}

/** Whether X + shift I is semidefinite, but for the rounding of its entries. */
export function isSemidefinite(packed: Float64Array, shift: number): boolean {
  const order = matrixOrder(packed.length);
  const shifted = packed.slice();
  const diagonal = newReals(order).map((_, i) => (shifted[packedIndex(order, i, i)] += shift));
  return diagonal.every((entry) => entry >= 0) && leastShift(shifted, diagonal) <= 4 * order * Number.EPSILON;
}

/**
 * How far X is from semidefinite, as a multiple of `sizes`, which holds a positive number for each entry; 1 if left
 * out. An entry off the diagonal counts for its two rows in the ratio of their sizes, so a large row hides no small one.
 */
export function semidefiniteError(packed: Float64Array, sizes?: Float64Array): number {
  const order = matrixOrder(packed.length);
  if (!sizes) return leastShift(packed, newReals(order).fill(1));
  const roots = newReals(order).map((_, i) => Math.sqrt(sizes[packedIndex(order, i, i)]));
  const units = newReals(order);
  forEachPacked(order, (k, i, j) => {
    units[i] = Math.max(units[i], sizes[k] * Math.min(1, roots[i] / roots[j]));
    units[j] = Math.max(units[j], sizes[k] * Math.min(1, roots[j] / roots[i]));
  });
  return leastShift(packed, units);
}
