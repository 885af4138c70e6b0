import type { Cone } from '@coneyard/models';
import { isPositiveDefinite } from './positive-definite.js';

/** Whether v is in the cone (with `dualise`, in its dual) once its bounding entries are eased by `slack`. */
export function inCone({ type, dim, alpha }: Cone, v: number[], slack: number, dualise: boolean): boolean {
  const normFrom = (start: number) =>
    Math.sqrt(v.slice(start).reduce((sum, entry) => sum + entry * entry, 0));
  const dual = type.startsWith('dual_') !== dualise;
  if (type === 'zero' || type === 'free')
    return (type === 'free') !== dualise || v.every((entry) => Math.abs(entry) <= slack);
  if (type === 'nonnegative') return v.every((entry) => entry >= -slack);
  if (type === 'nonpositive') return v.every((entry) => entry <= slack);
  if (type === 'semidefinite') return isPositiveDefinite(v, slack);
  if (type === 'quadratic') return normFrom(1) <= v[0] + slack;
  // A negative entry makes a root or a logarithm NaN below, and the comparison false.
  if (type === 'rotated_quadratic')
    return normFrom(2) <= Math.sqrt(2 * (v[0] + slack)) * Math.sqrt(v[1] + slack);
  if (type.endsWith('exponential')) {
    // (a, b, c) is in the dual cone exactly when (a, -c, c - b) is in the primal one.
    const [top, scale, exponent] = dual ? [v[0], -v[2], v[2] - v[1]] : v;
    const logRatio = Math.log(top + slack) - Math.log(scale + slack);
    return exponent - (dual ? 2 : 1) * slack <= (scale + slack) * logRatio;
  }
  const weights = alpha ?? new Array<number>(dim - 1).fill(1);
  const total = weights.reduce((sum, weight) => sum + weight);
  let mean = 1;
  for (const [i, weight] of weights.entries()) {
    if (v[i] < -slack) return false;
    mean *= ((v[i] + slack) * (dual ? total / weight : 1)) ** (weight / total);
  }
  return normFrom(weights.length) <= mean;
}
