import { compact, totalDim, type Cone, type Problem, type SparseMatrix } from '@coneyard/models';
import { constantOf, plus, scaled, valueAt, type Affine } from './affine.js';

export interface Row {
  affine: Affine;
  lower: number;
  upper: number;
}

/** `power` has weights that add up to 1. */
export interface AffineCone {
  type: 'quadratic' | 'rotated_quadratic' | 'power' | 'exponential' | 'semidefinite';
  entries: Affine[];
  alpha?: number[];
}

/** A problem as a minimisation over rows and cones of affine functions, the form in which the search rewrites it. */
export interface Statement {
  objective: Affine;
  /** The lower triangle of Q. */
  quadratic: SparseMatrix;
  lower: Float64Array;
  upper: Float64Array;
  isInteger: Uint8Array;
  rows: Row[];
  cones: AffineCone[];
}

export const atLeastZero = (affine: Affine): Row => ({ affine, lower: 0, upper: Infinity });
export const equalToZero = (affine: Affine): Row => ({ affine, lower: 0, upper: 0 });

function rowsOf(matrix: SparseMatrix | undefined, count: number, offset?: number[]): Affine[] {
  const affines = Array.from({ length: count }, (_, i) => constantOf(offset?.[i] ?? 0));
  if (!matrix) return affines;
  const { rows, cols, values } = compact(matrix, count);
  values.forEach((value, k) => {
    affines[rows[k]].index.push(cols[k]);
    affines[rows[k]].values.push(value);
  });
  return affines;
}

/** `objectiveScale` multiplies the objective; it is negative for a maximisation. */
export function statementOf(problem: Problem, objectiveScale: number): Statement {
  const { objective, variables, constraints, conic } = problem;
  const { count } = variables;
  const index = [...objective.linear.keys()].filter((j) => objective.linear[j] !== 0);
  const linear = { index, values: index.map((j) => objective.linear[j]), constant: objective.constant ?? 0 };
  const quadratic = compact(objective.quadratic ?? { rows: [], cols: [], values: [] }, count);
  const statement: Statement = {
    objective: scaled(linear, objectiveScale),
    quadratic: { ...quadratic, values: quadratic.values.map((value) => objectiveScale * value) },
    lower: Float64Array.from({ length: count }, (_, j) => variables.lower?.[j] ?? -Infinity),
    upper: Float64Array.from({ length: count }, (_, j) => variables.upper?.[j] ?? Infinity),
    isInteger: new Uint8Array(count),
    rows: rowsOf(constraints?.matrix, constraints?.count ?? 0).map((affine, i) => ({
      affine,
      lower: constraints?.lower?.[i] ?? -Infinity,
      upper: constraints?.upper?.[i] ?? Infinity,
    })),
    cones: [],
  };
  for (const j of variables.integer ?? []) statement.isInteger[j] = 1;
  const entries = rowsOf(conic?.matrix, totalDim(conic?.cones), conic?.offset);
  let first = 0;
  for (const cone of conic?.cones ?? []) addCone(statement, cone, entries.slice(first, (first += cone.dim)));
  return statement;
}

function addCone({ rows, cones }: Statement, { type, dim, alpha }: Cone, entries: Affine[]): void {
  switch (type) {
    case 'free':
      return;
    case 'zero':
      return entries.forEach((entry) => rows.push(equalToZero(entry)));
    case 'nonnegative':
      return entries.forEach((entry) => rows.push(atLeastZero(entry)));
    case 'nonpositive':
      return entries.forEach((entry) => rows.push(atLeastZero(scaled(entry, -1))));
    case 'dual_exponential': {
      const [a, b, c] = entries;
      return void cones.push({ type: 'exponential', entries: [a, scaled(c, -1), plus(c, b, -1)] });
    }
    case 'power':
    case 'dual_power':
    case 'geometric_mean':
    case 'dual_geometric_mean': {
      const weights = alpha ?? new Array<number>(dim - 1).fill(1);
      const total = weights.reduce((sum, weight) => sum + weight);
      const shares = weights.map((weight) => weight / total);
      const divisors = type.startsWith('dual') ? shares : [];
      const primal = entries.map((entry, i) => scaled(entry, 1 / (divisors[i] ?? 1)));
      return void cones.push({ type: 'power', entries: primal, alpha: shares });
    }
    default:
      cones.push({ type, entries });
  }
}

/** How many of a cone's first entries are nonnegative, and bound the others. */
export function headCount({ type, alpha }: AffineCone): number {
  return alpha?.length ?? (type === 'quadratic' ? 1 : type === 'semidefinite' ? 0 : 2);
}

export function objectiveAt({ objective, quadratic }: Statement, x: Float64Array): number {
  const { rows, cols, values } = quadratic;
  const term = (k: number): number =>
    (rows[k] === cols[k] ? values[k] / 2 : values[k]) * x[rows[k]] * x[cols[k]];
  return values.reduce((sum, _, k) => sum + term(k), valueAt(objective, x));
}
