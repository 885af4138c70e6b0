import { CONE_TYPES, type Cone, type ConeType, type Problem } from '@coneyard/models';

/** A point inside each kind of cone, which is what its offset is made of. */
const INSIDE: Record<ConeType, number[]> = {
  zero: [0],
  free: [-1, 1],
  nonnegative: [1, 0.5],
  nonpositive: [-0.5, -1],
  quadratic: [1, 0.25, -0.5],
  rotated_quadratic: [1, 0.5, 0.25],
  power: [1, 2, 0.5],
  dual_power: [0.5, 1, 0.25],
  geometric_mean: [1, 2, 0.5, 0.25],
  dual_geometric_mean: [0.5, 0.25, 0.5],
  exponential: [2, 1, 0.25],
  dual_exponential: [1, 0.5, -1],
  semidefinite: [1, 0.25, -0.5, 2, 0.5, 1.5],
};

/**
 * Optimise a linear function of x with x + g in one cone, a ranged row and bounds. Zero is feasible, the bounds keep
 * the optimum finite, and the costs push x out of the cone, so that the cone's multipliers are not zero.
 */
function overCone(type: ConeType, sense: 'minimize' | 'maximize'): Problem {
  const offset = INSIDE[type];
  const all = [...offset.keys()];
  const sign = sense === 'minimize' ? 1 : -1;
  const cone: Cone = { type, dim: offset.length, ...(type.endsWith('power') && { alpha: [1, 3] }) };
  return {
    name: `${sense} over ${type}`,
    objective: { sense, linear: offset.map((entry, j) => sign * (entry + 0.75 * j - 0.125)), constant: 2 },
    variables: { count: all.length, lower: all.map(() => -4), upper: all.map((j) => 3 + j) },
    constraints: {
      count: 1,
      matrix: { rows: all.map(() => 0), cols: all, values: all.map((j) => j + 1) },
      lower: [-0.5],
      upper: [0.25],
    },
    conic: { matrix: { rows: all, cols: all, values: all.map(() => 1) }, offset, cones: [cone] },
  };
}

/** Small problems with an optimum: every type of cone, in both senses. */
export const OVER_EVERY_CONE = CONE_TYPES.flatMap((type) => [
  overCone(type, 'minimize'),
  overCone(type, 'maximize'),
]);
