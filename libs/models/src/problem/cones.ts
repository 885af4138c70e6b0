import type { Cone, ConeType } from './problem.js';
import { matrixOrder, packedSize } from './semidefinite.js';

const SMALLEST_DIM: Partial<Record<ConeType, number>> = {
  rotated_quadratic: 2,
  geometric_mean: 2,
  dual_geometric_mean: 2,
};
const EXPONENTIAL_DIM = 3;

export function hasWeights(type: ConeType): boolean {
  return type === 'power' || type === 'dual_power';
}

export function isExponential(type: ConeType): boolean {
  return type === 'exponential' || type === 'dual_exponential';
}

export function totalDim(cones: readonly Cone[] = []): number {
  return cones.reduce((sum, cone) => sum + cone.dim, 0);
}

/** Why a cone is not well formed, if it is not. */
export function coneFault({ type, dim, alpha }: Cone): { key: 'dim' | 'alpha'; reason: string } | undefined {
  const smallest = SMALLEST_DIM[type] ?? 1;
  if (isExponential(type) && dim !== EXPONENTIAL_DIM) {
    return { key: 'dim', reason: `${type} cones have dimension ${EXPONENTIAL_DIM}, not ${dim}` };
  }
  if (!Number.isInteger(dim) || dim < smallest) {
    return { key: 'dim', reason: `${type} cones need a whole dimension of at least ${smallest}, not ${dim}` };
  }
  if (type === 'semidefinite' && dim !== packedSize(matrixOrder(dim))) {
    const [below, above] = [matrixOrder(dim), matrixOrder(dim) + 1].map(
      (n) => `${packedSize(n)} for order ${n}`,
    );
    return {
      key: 'dim',
      reason: `semidefinite cones have dimension n(n+1)/2, such as ${below} or ${above}, not ${dim}`,
    };
  }
  const reason = hasWeights(type) ? weightFault(alpha ?? [], dim) : alpha && `${type} cones take no weights`;
  return reason ? { key: 'alpha', reason } : undefined;
}

function weightFault(alpha: readonly number[], dim: number): string | undefined {
  if (alpha.length < 1 || alpha.length > dim) {
    return `a power cone of dimension ${dim} needs from 1 to ${dim} weights, not ${alpha.length}`;
  }
  const bad = alpha.findIndex((weight) => !(weight > 0));
  if (bad >= 0) return `weights must be positive, but weight ${bad} is ${alpha[bad]}`;
  const total = alpha.reduce((sum, weight) => sum + weight, 0);
  return alpha.every((weight) => weight / total > 0)
    ? undefined
    : 'the weights are too large to be normalised';
}
