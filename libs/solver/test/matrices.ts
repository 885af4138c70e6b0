import { addEntry, emptyMatrix, type Problem, type SparseMatrix } from '@coneyard/models';

export function sparse(rows: number[][]): SparseMatrix {
  const matrix = emptyMatrix();
  rows.forEach((row, i) => row.forEach((value, j) => value !== 0 && addEntry(matrix, i, j, value)));
  return matrix;
}

export function diagonal(values: number[]): SparseMatrix {
  return { rows: [...values.keys()], cols: [...values.keys()], values };
}

/** Each row is its entries, a lower and an upper bound. */
export function rowsOf(...rows: [number[], number | null, number | null][]): Problem['constraints'] {
  const [lower, upper] = [rows.map((row) => row[1]), rows.map((row) => row[2])];
  return { count: rows.length, matrix: sparse(rows.map(([entries]) => entries)), lower, upper };
}
