// A convex constraint implies each of its tangents. So a result holds for a problem with quadratic constraints if it
// holds for the linear problem of their tangents at the right point, and that can be checked like any other.
import {
  addEntry,
  emptyMatrix,
  filled,
  multiply,
  quadraticValue,
  summed,
  type Duals,
  type Problem,
  type Result,
  type SparseMatrix,
} from '@coneyard/models';
import { semidefiniteCholesky, solveWithCholesky } from './cholesky.js';

/** Each quadratic constraint as l + p'Qp/2 <= (a + Qp)'x <= u + p'Qp/2, for the point p. */
export function tangentsAt(problem: Problem, point: readonly number[]): Problem {
  if (!problem.constraints) return problem;
  const { quadratic = [], matrix, ...rest } = problem.constraints;
  const gradients = structuredClone(matrix);
  const bounds = { lower: rest.lower?.slice(), upper: rest.upper?.slice() };
  for (const { constraint, matrix: Q } of quadratic) {
    const slopes = new Map<number, number>();
    const addSlope = (i: number, j: number, value: number) =>
      slopes.set(i, (slopes.get(i) ?? 0) + value * point[j]);
    Q.values.forEach((value, k) => {
      addSlope(Q.rows[k], Q.cols[k], value);
      if (Q.rows[k] !== Q.cols[k]) addSlope(Q.cols[k], Q.rows[k], value);
    });
    for (const [col, slope] of slopes) addEntry(gradients, constraint, col, slope);
    for (const side of [bounds.lower, bounds.upper]) {
      if (side?.[constraint] != null) side[constraint] += quadraticValue(Q, point);
    }
  }
  return { ...problem, constraints: { ...rest, ...bounds, matrix: gradients } };
}

/** The sum of -y[i] Q[i], as minimised: the constraints' part of the Lagrangian's Hessian. */
export function curvatureOf({ objective, constraints }: Problem, y: readonly number[]): SparseMatrix {
  const sign = objective.sense === 'maximize' ? -1 : 1;
  const sum = emptyMatrix();
  for (const { constraint, matrix } of constraints?.quadratic ?? []) {
    // A multiplier against a bound that is not there is rounding, and would make the sum indefinite.
    if ((sign * y[constraint] > 0 ? constraints?.lower : constraints?.upper)?.[constraint] == null) continue;
    matrix.values.forEach((value, k) =>
      addEntry(sum, matrix.rows[k], matrix.cols[k], -sign * y[constraint] * value),
    );
  }
  return summed(sum);
}

/** Where the constraints, weighted by a certificate, come closest to holding: sum(y[i] (a[i] + Q[i] x)) + r + F'w = 0. */
function closestPoint(problem: Problem, duals: Duals): number[] {
  const { objective, variables, constraints, conic } = problem;
  const transposeTimes = (matrix: SparseMatrix | undefined, multipliers: number[]) =>
    matrix ? multiply({ ...matrix, rows: matrix.cols, cols: matrix.rows }, multipliers, variables.count) : [];
  const [linear, cones] = [
    transposeTimes(constraints?.matrix, duals.constraints),
    transposeTimes(conic?.matrix, duals.conic),
  ];
  const sign = objective.sense === 'maximize' ? -1 : 1;
  const pull = duals.variables.map((r, j) => sign * (r + (linear[j] ?? 0) + (cones[j] ?? 0)));
  return solveWithCholesky(semidefiniteCholesky(curvatureOf(problem, duals.constraints)) ?? [], pull);
}

/** The tangents that decide whether a solution, or a certificate of infeasibility, holds. */
export function decidingTangents(problem: Problem, { x, duals }: Result): Problem {
  return tangentsAt(
    problem,
    x ?? (duals ? closestPoint(problem, duals) : filled(problem.variables.count, 0)),
  );
}
