import type { Cone, ConeType } from '@coneyard/models';
import { largest } from '../sparse/vectors.js';
import { isSemidefinite, semidefiniteError } from './semidefinite.js';

export const DUAL_OF: Record<ConeType, ConeType> = {
  zero: 'free',
  free: 'zero',
  nonnegative: 'nonnegative',
  nonpositive: 'nonpositive',
  quadratic: 'quadratic',
  rotated_quadratic: 'rotated_quadratic',
  power: 'dual_power',
  dual_power: 'power',
  geometric_mean: 'dual_geometric_mean',
  dual_geometric_mean: 'geometric_mean',
  exponential: 'dual_exponential',
  dual_exponential: 'exponential',
  semidefinite: 'semidefinite',
};
/** Distances are overstated by at most this factor. */
const PRECISION = 1.01;

function norm(v: Float64Array, begin: number, end: number): number {
  let sum = 0;
  for (let i = begin; i < end; i++) sum += v[i] * v[i];
  return Math.sqrt(sum);
}

function meanCovers(
  { dim, alpha }: Cone,
  isDual: boolean,
  v: Float64Array,
  first: number,
  shift: number,
): boolean {
  const count = alpha?.length ?? dim - 1;
  let total = alpha ? 0 : count;
  if (alpha) for (const weight of alpha) total += weight;
  let log = 0;
  for (let i = 0; i < count; i++) {
    const share = (alpha?.[i] ?? 1) / total;
    log += share * Math.log(isDual ? (v[first + i] + shift) / share : v[first + i] + shift);
  }
  return Math.exp(log) >= norm(v, first + count, first + dim);
}

/** Whether v[first..] lies in a cone of this type once its entries that help have each moved by `shift`. */
export function isWithin(cone: Cone, type: ConeType, v: Float64Array, first: number, shift: number): boolean {
  const end = first + cone.dim;
  const head = v[first] + shift;
  switch (type) {
    case 'free':
      return true;
    case 'zero':
    case 'nonnegative':
    case 'nonpositive':
      for (let i = first; i < end; i++) {
        if ((type !== 'nonpositive' && v[i] < -shift) || (type !== 'nonnegative' && v[i] > shift))
          return false;
      }
      return true;
    case 'quadratic':
      return head >= norm(v, first + 1, end);
    case 'rotated_quadratic':
      return Math.sqrt(2 * head) * Math.sqrt(v[first + 1] + shift) >= norm(v, first + 2, end);
    case 'semidefinite':
      return isSemidefinite(v.subarray(first, end), shift);
    case 'exponential':
      return isExponential(head, v[first + 1] + shift, v[first + 2] - shift);
    case 'dual_exponential':
      return isExponential(head, shift - v[first + 2], v[first + 2] - v[first + 1] - 2 * shift);
    case 'power':
    case 'geometric_mean':
      return meanCovers(cone, false, v, first, shift);
    case 'dual_power':
    case 'dual_geometric_mean':
      return meanCovers(cone, true, v, first, shift);
  }
}

function isExponential(bound: number, scale: number, exponent: number): boolean {
  if (bound < 0 || scale < 0) return false;
  return exponent <= (scale === 0 ? 0 : scale * Math.log(bound / scale));
}

/** The least shift that puts every block of v, from `first` on, in its cone or in that cone's dual. */
export function coneDistance(cones: Cone[], side: 'primal' | 'dual', v: Float64Array, first: number): number {
  let worst = 0;
  for (const cone of cones) {
    const type = side === 'dual' ? DUAL_OF[cone.type] : cone.type;
    if (type === 'semidefinite')
      worst = Math.max(worst, semidefiniteError(v.subarray(first, first + cone.dim)));
    else if (!isWithin(cone, type, v, first, worst)) {
      const size = largest(v, first, first + cone.dim);
      let enough = 4 * cone.dim * size;
      let short = Math.max(worst, Number.EPSILON ** 2 * size);
      while (enough > PRECISION * short && short > 0 && enough < Infinity) {
        const middle = Math.sqrt(short) * Math.sqrt(enough);
        if (isWithin(cone, type, v, first, middle)) enough = middle;
        else short = middle;
      }
      worst = Math.max(worst, enough);
    }
    first += cone.dim;
  }
  return worst;
}
