// How far a vector lies outside its cones, with each entry judged in a unit of its own.
import type { Cone, ConeType } from '@coneyard/models';
import { newReals } from '../sparse/allocate.js';
import { DUAL_OF, isWithin } from './cone-distance.js';
import { semidefiniteError } from './semidefinite.js';

/** Errors are overstated by at most this factor. */
const PRECISION = 1.05;
/** Stands in for a unit of zero, which only an entry of zero has. */
const LEAST_UNIT = 1e-150;
const LEAST_ERROR = 1e-17;
/** No entry is larger than its unit, so this share of it reaches any cone. */
const MOST_ERROR = 4;

/** The number of leading entries that bound the norm of the others. */
function headCount({ dim, alpha }: Cone, type: ConeType): number {
  if (type === 'quadratic') return 1;
  return type === 'rotated_quadratic' ? 2 : (alpha?.length ?? dim - 1);
}

/** s0 >= s1 exp(s2 / s1) is easiest to meet with s1 nearest to s0 / e. */
function isNearExponential(bound: number, scale: number, give: number, exponent: number): boolean {
  const best = Math.min(scale + give, Math.max(scale - give, bound / Math.E));
  if (!(bound >= 0 && best >= 0)) return false;
  return exponent <= (best === 0 ? 0 : best * Math.log(bound / best));
}

class ConeErrors {
  private readonly eased: Float64Array;

  constructor(
    private readonly v: Float64Array,
    private readonly units: Float64Array,
    mostDim: number,
  ) {
    this.eased = newReals(mostDim);
  }

  /** The least share of their units by which the cone's entries must move, or `known` if that is more. */
  of(cone: Cone, type: ConeType, first: number, known: number): number {
    if (type === 'free') return known;
    if (type === 'semidefinite') {
      const [entries, sizes] = [this.v, this.units].map((list) => list.subarray(first, first + cone.dim));
      return Math.max(
        known,
        semidefiniteError(
          entries,
          sizes.map((size) => Math.max(size, LEAST_UNIT)),
        ),
      );
    }
    if (type === 'zero' || type === 'nonnegative' || type === 'nonpositive') {
      for (let i = first; i < first + cone.dim; i++) {
        const miss = type === 'zero' ? Math.abs(this.v[i]) : type === 'nonnegative' ? -this.v[i] : this.v[i];
        if (!(miss <= 0)) known = Math.max(known, miss / this.units[i]);
      }
      return known;
    }
    if (this.holds(cone, type, first, known)) return known;
    let [short, enough] = [Math.max(known, LEAST_ERROR), MOST_ERROR];
    while (enough > PRECISION * short) {
      const middle = Math.sqrt(short * enough);
      if (this.holds(cone, type, first, middle)) enough = middle;
      else short = middle;
    }
    return Math.max(known, enough);
  }

  /** Whether the entries lie in the cone once each has moved by `share` of its unit in the direction that helps. */
  private holds(cone: Cone, type: ConeType, first: number, share: number): boolean {
    const { v, units, eased } = this;
    if (type === 'exponential' || type === 'dual_exponential') {
      const [bound, second, third] = [v[first] + share * units[first], v[first + 1], v[first + 2]];
      const [secondGive, thirdGive] = [share * units[first + 1], share * units[first + 2]];
      return type === 'exponential'
        ? isNearExponential(bound, second, secondGive, third - thirdGive)
        : isNearExponential(bound, -third, thirdGive, third - second - secondGive - thirdGive);
    }
    const heads = headCount(cone, type);
    // The entries under the norm share one allowance between them.
    const tailShare = share / Math.sqrt(cone.dim - heads);
    for (let i = 0; i < heads; i++) eased[i] = v[first + i] + share * units[first + i];
    for (let i = heads; i < cone.dim; i++)
      eased[i] = Math.max(0, Math.abs(v[first + i]) - tailShare * units[first + i]);
    return isWithin(cone, type, eased, 0, 0);
  }
}

/** The least share of its unit by which each entry of v, from `first` on, must move to lie in its cone or the dual. */
export function coneError(
  cones: Cone[],
  side: 'primal' | 'dual',
  v: Float64Array,
  units: Float64Array,
  first: number,
): number {
  const mostDim = cones.reduce((most, { dim }) => Math.max(most, dim), 0);
  const errors = new ConeErrors(v, units, mostDim);
  let worst = 0;
  for (const cone of cones) {
    worst = errors.of(cone, side === 'dual' ? DUAL_OF[cone.type] : cone.type, first, worst);
    first += cone.dim;
  }
  return worst;
}
