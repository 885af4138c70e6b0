import { forEachPacked, matrixOrder } from '@coneyard/models';
import { newReals } from '../../sparse/allocate.js';
import { largest } from '../../sparse/vectors.js';

/**
 * D X D is semidefinite whenever X is, so entry (i, j) may be scaled by d[i] d[j]. Replaces the norms of a cone's
 * rows by ones of that form. The diagonal sets d, as it bounds the entries beside it.
 */
export function tieMatrixNorms(norms: Float64Array): void {
  const order = matrixOrder(norms.length);
  const [diagonal, beside] = [newReals(order), newReals(order)];
  forEachPacked(order, (k, i, j) => {
    if (i === j) diagonal[i] = norms[k];
    beside[i] = Math.max(beside[i], norms[k]);
    beside[j] = Math.max(beside[j], norms[k]);
  });
  const most = largest(beside);
  const d = diagonal.map((norm, i) => Math.sqrt(norm || beside[i] || most));
  forEachPacked(order, (k, i, j) => (norms[k] = d[i] * d[j]));
}
