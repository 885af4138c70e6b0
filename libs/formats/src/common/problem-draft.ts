import {
  addEntry,
  emptyMatrix,
  enforceLimit,
  type Bounds,
  type Cone,
  type InputLocation,
  type Problem,
  type QuadraticConstraint,
  type SparseMatrix,
} from '@coneyard/models';
import type { ReadSettings } from './read-settings.js';

/** a'x + x'Qx/2 + constant. Repeated entries add up. */
export interface Expression {
  cols: number[];
  values: number[];
  constant: number;
  /** The lower triangle of Q. */
  quadratic?: SparseMatrix;
}

export interface DraftVariable {
  name: string;
  index: number;
  lower: number;
  upper: number;
  isInteger: boolean;
}

export function emptyExpression(constant = 0): Expression {
  return { cols: [], values: [], constant };
}

export function addTerm(expression: Expression, col: number, value: number): Expression {
  expression.cols.push(col);
  expression.values.push(value);
  return expression;
}

/** Adds to the entry of Q at (i, j) and at (j, i). */
export function addQuadraticEntry(expression: Expression, i: number, j: number, value: number): void {
  addEntry((expression.quadratic ??= emptyMatrix()), Math.max(i, j), Math.min(i, j), value);
}

const boundOf = (value: number) => (Math.abs(value) === Infinity ? null : value + 0);

/** A Problem in the making, for formats that state it as expressions over named variables. */
export class ProblemDraft {
  name?: string;
  sense: Problem['objective']['sense'] = 'minimize';
  objective = emptyExpression();
  readonly variables: DraftVariable[] = [];
  private readonly rows = {
    matrix: emptyMatrix(),
    lower: [] as Bounds,
    upper: [] as Bounds,
    names: [] as string[],
  };
  private readonly quadratic: QuadraticConstraint[] = [];
  private readonly conic = { matrix: emptyMatrix(), offset: [] as number[], cones: [] as Cone[] };

  /** `place` tells where in the file the reader is, for a limit's refusal. */
  constructor(
    private readonly settings: ReadSettings,
    private readonly place: () => InputLocation,
  ) {}

  addVariable(name: string, lower = -Infinity, upper = Infinity): DraftVariable {
    enforceLimit(this.settings.limits, 'maxVariables', this.variables.length + 1, this.place());
    const variable = { name, index: this.variables.length, lower, upper, isInteger: false };
    this.variables.push(variable);
    return variable;
  }

  addConstraint(name: string, expression: Expression, lower: number, upper: number): void {
    const { rows } = this;
    const constraint = rows.names.push(name) - 1;
    rows.lower.push(boundOf(lower - expression.constant));
    rows.upper.push(boundOf(upper - expression.constant));
    if (expression.quadratic) this.quadratic.push({ constraint, matrix: expression.quadratic });
    this.addRow(rows.matrix, constraint, expression);
  }

  addCone(cone: Omit<Cone, 'dim'>, entries: Expression[]): void {
    const { matrix, offset, cones } = this.conic;
    const { type, ...rest } = cone;
    if (entries.length > 0) cones.push({ type, dim: entries.length, ...rest });
    for (const entry of entries) this.addRow(matrix, offset.push(entry.constant) - 1, entry);
  }

  toProblem(): Problem {
    const { name, sense, variables, quadratic, conic } = this;
    const { cols, values, constant, quadratic: Q } = this.objective;
    const linear = variables.map(() => 0);
    cols.forEach((col, k) => (linear[col] += values[k]));
    const { names, ...rows } = this.rows;
    const integer = variables.flatMap(({ index, isInteger }) => (isInteger ? index : []));
    return {
      ...(name && { name }),
      objective: { sense, linear, ...(Q && { quadratic: Q }), ...(constant !== 0 && { constant }) },
      variables: {
        count: variables.length,
        lower: variables.map(({ lower }) => boundOf(lower)),
        upper: variables.map(({ upper }) => boundOf(upper)),
        names: variables.map((variable) => variable.name),
        ...(integer.length > 0 && { integer }),
      },
      ...(names.length > 0 && {
        constraints: {
          count: names.length,
          ...rows,
          ...(quadratic.length > 0 && { quadratic }),
          ...(names.some(Boolean) && { names }),
        },
      }),
      ...(conic.cones.length > 0 && { conic }),
    };
  }

  private addRow(matrix: SparseMatrix, row: number, { cols, values }: Expression): void {
    const { rows, conic, settings } = this;
    const entryCount = rows.matrix.values.length + conic.matrix.values.length + values.length;
    enforceLimit(settings.limits, 'maxRows', rows.names.length + conic.offset.length, this.place());
    enforceLimit(settings.limits, 'maxNonzeros', entryCount, this.place());
    cols.forEach((col, k) => values[k] !== 0 && addEntry(matrix, row, col, values[k]));
  }
}
