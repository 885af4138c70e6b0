import {
  InputError,
  MatrixVariables,
  barCosts,
  enforceLimit,
  requireBelow,
  requireLength,
  withBarTerms,
  type BarTerm,
  type Limits,
  type Problem,
  type SparseMatrix,
  type SymmetricMatrix,
} from '@coneyard/models';
import type { TaskData } from './task-data.js';

const at = (path: string) => `Task/data.${path}`;

/** The semidefinite variables of a task, and the terms in them. */
export class BarVariables {
  readonly variables: MatrixVariables;
  private readonly store: SymmetricMatrix[];

  constructor(
    private readonly data: TaskData,
    scalarCount: number,
    private readonly limits: Limits,
  ) {
    const { dim = [], name } = data.barvar ?? {};
    requireLength(name, dim.length, 'semidefinite variable', at('barvar.name'));
    if (dim.includes(0))
      throw new InputError('a matrix has an order of at least 1', { field: at('barvar.dim') });
    this.variables = new MatrixVariables(scalarCount, dim);
    enforceLimit(limits, 'maxVariables', scalarCount + this.variables.size, { field: at('barvar.dim') });
    this.store = (data.MatrixStore ?? []).map(([order, rows, cols, values], k) => {
      for (const indices of [rows, cols]) {
        requireLength(indices, values.length, 'value', at(`MatrixStore[${k}]`));
        requireBelow(indices, order, 'row or column', at(`MatrixStore[${k}]`));
      }
      return { order, rows, cols, values };
    });
  }

  withConstraintTerms(A: SparseMatrix, rowCount: number): SparseMatrix {
    return withBarTerms(
      A,
      this.terms(this.data.bara, rowCount, 'constraint', 'bara'),
      this.variables,
      this.limits,
    );
  }

  withAfeTerms(F: SparseMatrix, rowCount: number): SparseMatrix {
    const terms = this.terms(this.data.AFE?.barf, rowCount, 'affine expression', 'AFE.barf');
    return withBarTerms(F, terms, this.variables, this.limits);
  }

  appendTo(problem: Problem): Problem {
    const { objective, barvar } = this.data;
    const terms = this.terms(
      objective?.barc?.map((term) => [0, ...term]),
      1,
      'objective',
      'objective.barc',
    );
    return this.variables.appendTo(problem, barCosts(terms, this.variables, this.limits), barvar?.name);
  }

  private terms(entries: TaskData['bara'] = [], rowCount: number, rowKind: string, path: string): BarTerm[] {
    const { orders } = this.variables;
    requireBelow(
      entries.map(([row]) => row),
      rowCount,
      rowKind,
      at(path),
    );
    requireBelow(
      entries.map(([, variable]) => variable),
      orders.length,
      'semidefinite variable',
      at(path),
    );
    return entries.map(([row, variable, weights, indices], k) => {
      const field = at(`${path}[${k}]`);
      requireLength(weights, indices.length, 'matrix', field);
      requireBelow(indices, this.store.length, 'stored matrix', field);
      const matrices = indices.map((index) => this.store[index]);
      const misfit = matrices.find(({ order }) => order !== orders[variable]);
      if (misfit)
        throw new InputError(
          `a matrix of order ${misfit.order} meets a variable of order ${orders[variable]}`,
          { field },
        );
      return { row, variable, matrices, weights };
    });
  }
}
