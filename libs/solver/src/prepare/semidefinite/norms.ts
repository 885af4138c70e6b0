import { forEachPacked, matrixOrder, packedIndex } from '@coneyard/models';
import { newReals } from '../../sparse/allocate.js';
import { dot, largest } from '../../sparse/vectors.js';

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

/** Sweeps of the fit below; the passes around it repeat it anyway. */
const FITTING_SWEEPS = 4;

/** Replaces the exponents of a cone's rows by the nearest of the form e[i] + e[j], in weighted least squares. */
export function tieMatrixExponents(exponents: Float64Array, weights: Float64Array): void {
  const order = matrixOrder(exponents.length);
  const total = weights.reduce((sum, weight) => sum + weight);
  const e = newReals(order).fill(dot(exponents, weights) / total / 2);
  for (let sweep = 0; sweep < FITTING_SWEEPS; sweep++) {
    for (let i = 0; i < order; i++) {
      let [pull, stiffness] = [0, 0];
      for (let j = 0; j < order; j++) {
        const [k, share] = [packedIndex(order, i, j), i === j ? 2 : 1];
        pull += share * weights[k] * (exponents[k] - e[i] - e[j]);
        stiffness += share * share * weights[k];
      }
      e[i] += pull / stiffness;
    }
  }
  forEachPacked(order, (k, i, j) => (exponents[k] = e[i] + e[j]));
}

/** Replaces each entry of a semidefinite matrix by the most that its diagonal allows there. */
export function boundByDiagonal(packed: Float64Array): void {
  const order = matrixOrder(packed.length);
  const roots = newReals(order).map((_, i) => Math.sqrt(packed[packedIndex(order, i, i)]));
  forEachPacked(order, (k, i, j) => (packed[k] = roots[i] * roots[j]));
}
