import { enforceLimit, type Limits } from '../limits.js';
import type { MatrixVariables } from '../problem/matrix-variables.js';
import type { SparseMatrix } from '../problem/problem.js';
import { addEntry, emptyMatrix } from '../problem/sparse.js';

/** One triangle of a matrix in a task's store. */
export interface SymmetricMatrix extends SparseMatrix {
  order: number;
}

/** In a row, the inner product of a matrix variable, which MOSEK calls a bar variable, with a sum of stored matrices. */
export interface BarTerm {
  row: number;
  variable: number;
  matrices: SymmetricMatrix[];
  weights: number[];
}

/** The matrix with the terms' entries after its own. Of two terms for one row and variable the last counts. */
export function withBarTerms(
  matrix: SparseMatrix,
  terms: readonly BarTerm[],
  variables: MatrixVariables,
  limits: Limits,
): SparseMatrix {
  if (terms.length === 0) return matrix;
  const kept = [...new Map(terms.map((term) => [`${term.row} ${term.variable}`, term])).values()];
  const entryCount = kept
    .flatMap((term) => term.matrices)
    .reduce((sum, { values }) => sum + values.length, 0);
  enforceLimit(limits, 'maxNonzeros', matrix.values.length + entryCount);
  const whole = { rows: [...matrix.rows], cols: [...matrix.cols], values: [...matrix.values] };
  for (const { row, variable, matrices, weights } of kept) {
    matrices.forEach(({ rows, cols, values }, m) =>
      values.forEach((value, k) =>
        addEntry(whole, row, ...variables.term(variable, rows[k], cols[k], weights[m] * value)),
      ),
    );
  }
  return whole;
}

/** The objective's terms, as `MatrixVariables.appendTo` takes them. */
export function barCosts(
  terms: readonly BarTerm[],
  variables: MatrixVariables,
  limits: Limits,
): [number, number][] {
  const { cols, values } = withBarTerms(emptyMatrix(), terms, variables, limits);
  return cols.map((column, k) => [column, values[k]]);
}
