import { type Cone, type ConeType, hasWeights } from '@coneyard/models';

/** MOSEK's short names for domains and cones. */
export const MOSEK_CONE_NAMES: Record<ConeType, string> = {
  zero: 'rzero',
  free: 'r',
  nonnegative: 'rplus',
  nonpositive: 'rminus',
  quadratic: 'quad',
  rotated_quadratic: 'rquad',
  power: 'ppow',
  dual_power: 'dpow',
  geometric_mean: 'pgeom',
  dual_geometric_mean: 'dgeom',
  exponential: 'pexp',
  dual_exponential: 'dexp',
  semidefinite: 'svecpsd',
};

const TYPE_BY_NAME = new Map<string, ConeType>([
  ...Object.entries(MOSEK_CONE_NAMES).map(([type, name]) => [name, type as ConeType] as const),
  ['zero', 'zero'],
]);

export function mosekConeType(name: string): ConeType | undefined {
  return TYPE_BY_NAME.get(name.toLowerCase());
}

/** MOSEK refuses a power cone with a weight on every entry. That set, like its dual, is the nonnegative orthant. */
export function acceptedByMosek(cone: Cone): Cone {
  const { alpha, ...rest } = cone;
  return alpha?.length === cone.dim ? { ...rest, type: 'nonnegative' } : cone;
}

/** MOSEK's older kind of cone, over a list of variables. A power cone's `parameter` is its first of two weights. */
export function memberCone(type: ConeType, dim: number, parameter: number, name?: string): Cone {
  return { type, dim, ...(hasWeights(type) && { alpha: [parameter, 1 - parameter] }), ...(name && { name }) };
}
