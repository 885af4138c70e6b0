import type { ConeType } from '@coneyard/models';

/** CBF's name for each cone. A power cone's name is prefixed with `@k:`, its entry in a table of weights. */
export const CBF_CONE_NAMES: Record<ConeType, string> = {
  zero: 'L=',
  free: 'F',
  nonnegative: 'L+',
  nonpositive: 'L-',
  quadratic: 'Q',
  rotated_quadratic: 'QR',
  power: 'POW',
  dual_power: 'POW*',
  geometric_mean: 'GMEANABS',
  dual_geometric_mean: 'GMEANABS*',
  exponential: 'EXP',
  dual_exponential: 'EXP*',
  semidefinite: 'SVECPSD',
};
