import { addEntry, emptyMatrix, type Problem, type Result, type SparseMatrix } from '@coneyard/models';
import { constantOf, type Affine } from './affine.js';
import { reduce } from './presolve/reduce.js';
import type { Statement } from './statement.js';

/** What a relaxation shows of a part of the tree. */
export interface Relaxed {
  /** Infinity if it holds no point; -Infinity if nothing was proved. */
  bound: number;
  x?: Float64Array;
  /** By how much the bound rises for each unit that an integer variable leaves its lower bound; negative for the upper. */
  reducedCost?(variable: number): number;
}

export interface Box {
  lower: Float64Array;
  upper: Float64Array;
}

/** The problem without integrality, and with its integer variables in a box, by the interior-point method. */
export class ConicRelaxation {
  solves = 0;

  constructor(
    private readonly statement: Statement,
    private readonly solveContinuous: (problem: Problem) => Result,
  ) {}

  solve(box: Box): Relaxed {
    const { isInteger, lower, upper } = this.statement;
    const reduced = reduce({
      ...this.statement,
      lower: lower.map((bound, j) => (isInteger[j] ? box.lower[j] : bound)),
      upper: upper.map((bound, j) => (isInteger[j] ? box.upper[j] : bound)),
    });
    if (!reduced) return { bound: Infinity };
    this.solves++;
    const free = [...lower.keys()].filter((j) => reduced.lower[j] < reduced.upper[j]);
    const {
      status,
      dualObjective,
      primalObjective,
      x: values,
      duals,
    } = this.solveContinuous(problemOf(reduced, free));
    if (status === 'prim_infeas_cer') return { bound: Infinity };
    if (status === 'dual_infeas_cer' || !values) return { bound: -Infinity };
    const [x, costs] = [reduced.lower.slice(), new Float64Array(lower.length)];
    free.forEach((j, k) => {
      x[j] = Math.min(Math.max(values[k], x[j]), reduced.upper[j]);
      const cost = duals?.variables[k] ?? 0;
      if (cost > 0 ? reduced.lower[j] === box.lower[j] : reduced.upper[j] === box.upper[j]) costs[j] = cost;
    });
    if (status !== 'optimal') return { bound: -Infinity, x };
    return {
      bound: Math.min(dualObjective ?? -Infinity, primalObjective ?? -Infinity),
      x,
      reducedCost: (j) => costs[j],
    };
  }
}

const finiteOrNull = (bound: number): number | null => (Number.isFinite(bound) ? bound : null);

/** Over the `free` variables alone. A Problem needs a variable, so one with none gets one fixed at zero. */
function problemOf(statement: Statement, free: number[]): Problem {
  const { objective, rows, cones, lower, upper } = statement;
  const placeOf = new Int32Array(lower.length).fill(-1);
  free.forEach((j, k) => (placeOf[j] = k));
  const matrixOf = (affines: Affine[]): SparseMatrix => {
    const matrix = emptyMatrix();
    affines.forEach(({ index, values }, i) =>
      index.forEach((j, k) => addEntry(matrix, i, placeOf[j], values[k])),
    );
    return matrix;
  };
  const count = Math.max(1, free.length);
  const linear = new Array<number>(count).fill(0);
  objective.index.forEach((j, k) => (linear[placeOf[j]] = objective.values[k]));
  const { quadratic, rest } = splitQuadratic(statement, placeOf);
  rest.index.forEach((place, k) => (linear[place] += rest.values[k]));
  const entries = cones.flatMap((cone) => cone.entries);
  const boundsOf = (bounds: Float64Array): (number | null)[] =>
    free.length > 0 ? free.map((j) => finiteOrNull(bounds[j])) : [0];
  return {
    objective: { sense: 'minimize', linear, quadratic, constant: objective.constant + rest.constant },
    variables: { count, lower: boundsOf(lower), upper: boundsOf(upper) },
    constraints: {
      count: rows.length,
      matrix: matrixOf(rows.map((row) => row.affine)),
      lower: rows.map((row) => finiteOrNull(row.lower - row.affine.constant)),
      upper: rows.map((row) => finiteOrNull(row.upper - row.affine.constant)),
    },
    conic: {
      matrix: matrixOf(entries),
      offset: entries.map((entry) => entry.constant),
      cones: cones.map(({ type, entries, alpha }) => ({
        type,
        dim: entries.length,
        ...(alpha && { alpha }),
      })),
    },
  };
}

/** x'Qx/2 as a quadratic in the free variables, and the linear and constant terms that the fixed ones leave. */
function splitQuadratic(
  { quadratic: Q, lower }: Statement,
  placeOf: Int32Array,
): { quadratic: SparseMatrix; rest: Affine } {
  const [quadratic, rest] = [emptyMatrix(), constantOf(0)];
  for (let k = 0; k < Q.values.length; k++) {
    const [i, j, value] = [Q.rows[k], Q.cols[k], Q.values[k]];
    if (placeOf[i] >= 0 && placeOf[j] >= 0) addEntry(quadratic, placeOf[i], placeOf[j], value);
    else if (placeOf[i] < 0 && placeOf[j] < 0)
      rest.constant += (i === j ? value / 2 : value) * lower[i] * lower[j];
    else if (lower[placeOf[i] < 0 ? i : j] !== 0) {
      rest.index.push(Math.max(placeOf[i], placeOf[j]));
      rest.values.push(value * lower[placeOf[i] < 0 ? i : j]);
    }
  }
  return { quadratic, rest };
}
