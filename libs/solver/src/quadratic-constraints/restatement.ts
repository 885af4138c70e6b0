// With Q = LL', the constraint a'x + x'Qx/2 <= u says that ((u - a'x) / s, s, L'x) is in the rotated quadratic cone,
// for any s > 0. If w is that cone's multiplier, the constraint's is -w[0] / s. A lower bound is the same with -a, -Q
// and -l.
import {
  addEntry,
  emptyMatrix,
  filled,
  indexByRow,
  InputError,
  quote,
  summed,
  totalDim,
  type Conflict,
  type Problem,
  type Result,
} from '@coneyard/models';
import { semidefiniteCholesky } from './cholesky.js';

type Constraints = NonNullable<Problem['constraints']>;

interface RestatedRow {
  constraint: number;
  side: 'lower' | 'upper';
  /** Where its cone begins among the conic rows. */
  firstRow: number;
  /** The constraint's multiplier over that of the cone's first row. */
  ratio: number;
}

export function hasQuadraticConstraints(problem: Problem): problem is Problem & { constraints: Constraints } {
  return Boolean(problem.constraints?.quadratic?.length);
}

const nameOf = ({ names }: Constraints, constraint: number) =>
  names?.[constraint] || `constraint ${constraint}`;

function refuse({ names }: Constraints, constraint: number, k: number, reason: string): never {
  const name = names?.[constraint] ? quote(names[constraint]) : constraint;
  throw new InputError(`constraint ${name} is not convex: ${reason}`, {
    field: `constraints.quadratic[${k}]`,
  });
}

/** A problem with its quadratic constraints as cones. They keep their rows, without bounds, so all indices stay. */
export class Restatement {
  readonly problem: Problem;
  private readonly restated: RestatedRow[] = [];

  /** Throws an InputError that names a constraint that is not convex. */
  constructor(readonly original: Problem & { constraints: Constraints }) {
    const { quadratic = [], ...linear } = original.constraints;
    const bounds = {
      lower: linear.lower?.slice() ?? filled(linear.count, null),
      upper: linear.upper?.slice() ?? filled(linear.count, null),
    };
    const cones = original.conic?.cones.slice() ?? [];
    const matrix = original.conic ? structuredClone(original.conic.matrix) : emptyMatrix();
    const offset = original.conic?.offset?.slice() ?? filled(totalDim(cones), 0);
    const { start, order } = indexByRow(linear.matrix, linear.count);

    quadratic.forEach(({ constraint, matrix: terms }, k) => {
      const Q = summed(terms);
      const [lower, upper] = [bounds.lower[constraint], bounds.upper[constraint]];
      const bound = upper ?? lower;
      if (Q.values.length === 0 || bound === null) return;
      if (lower !== null && upper !== null) {
        refuse(
          linear,
          constraint,
          k,
          'a quadratic constraint may have a lower or an upper bound, but not both',
        );
      }
      const [side, sign] = upper === null ? (['lower', -1] as const) : (['upper', 1] as const);
      const need =
        sign > 0 ? 'positive semidefinite under an upper bound' : 'negative semidefinite over a lower bound';
      const columns =
        semidefiniteCholesky({ ...Q, values: Q.values.map((value) => sign * value) }) ??
        refuse(linear, constraint, k, `its Q must be ${need}`);

      const entries = order.subarray(start[constraint], start[constraint + 1]);
      // Without a linear part both sides of the cone are constant, and can be made equal.
      const s = entries.length === 0 && sign * bound > 0 ? Math.sqrt(sign * bound) : 1;
      const firstRow = offset.push((sign * bound) / s, s) - 2;
      for (const at of entries)
        addEntry(matrix, firstRow, linear.matrix.cols[at], (-sign * linear.matrix.values[at]) / s);
      for (const { indices, values } of columns) {
        const row = offset.push(0) - 1;
        indices.forEach((index, at) => addEntry(matrix, row, index, values[at]));
      }
      cones.push({ type: 'rotated_quadratic', dim: 2 + columns.length, name: nameOf(linear, constraint) });
      bounds[side][constraint] = null;
      this.restated.push({ constraint, side, firstRow, ratio: -sign / s });
    });
    this.problem = { ...original, constraints: { ...linear, ...bounds }, conic: { matrix, offset, cones } };
  }

  /** A result of the restated problem, in the terms of the original. */
  originalResult(result: Result): Result {
    const { duals, conflicts } = result;
    if (!duals) return result;
    const constraints = duals.constraints.slice();
    for (const { constraint, firstRow, ratio } of this.restated)
      constraints[constraint] = ratio * duals.conic[firstRow] + 0;
    return {
      ...result,
      duals: { ...duals, constraints, conic: duals.conic.slice(0, totalDim(this.original.conic?.cones)) },
      ...(conflicts && { conflicts: conflicts.map((conflict) => this.originalConflict(conflict)) }),
    };
  }

  private originalConflict(conflict: Conflict): Conflict {
    const row =
      conflict.kind === 'cone' && this.restated[conflict.index - (this.original.conic?.cones.length ?? 0)];
    return row ? { ...conflict, kind: 'constraint', index: row.constraint, side: row.side } : conflict;
  }
}
