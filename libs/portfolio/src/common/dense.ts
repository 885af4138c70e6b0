import type { DenseMatrix } from '@coneyard/models';
import type { CholeskyFactor } from '@coneyard/solver/dense';
import { refuse } from './refuse.js';

export type Vector = ArrayLike<number>;

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function sum(values: Vector): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function largestMagnitude(values: readonly number[]): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

export function filled(length: number, value: number): number[] {
  return new Array<number>(length).fill(value);
}

export function newMatrix(rows: number, columns: number): DenseMatrix {
  return { rows, columns, values: new Float64Array(rows * columns) };
}

/** A view, not a copy. */
export function rowOf({ columns, values }: DenseMatrix, row: number): Float64Array {
  return values.subarray(row * columns, (row + 1) * columns);
}

export function rowsOf(matrix: DenseMatrix): Float64Array[] {
  return Array.from({ length: matrix.rows }, (_, row) => rowOf(matrix, row));
}

export function diagonalOf({ rows, values }: DenseMatrix): number[] {
  return Array.from({ length: rows }, (_, i) => values[i * rows + i]);
}

/** A matrix as a user's lists, or as a reader of large JSON gives it. */
export type GivenMatrix = number[][] | DenseMatrix;

export function rowCountOf(given: GivenMatrix): number {
  return Array.isArray(given) ? given.length : given.rows;
}

/** Refuses `field` unless it has the shape given. Only lists are copied. */
export function matrixOf(
  matrixOrLists: GivenMatrix,
  rows: number,
  columns: number,
  field: string,
): DenseMatrix {
  const given: Vector[] = Array.isArray(matrixOrLists) ? matrixOrLists : rowsOf(matrixOrLists);
  if (given.length !== rows) refuse(field, `has ${given.length} rows, but needs ${rows}`);
  const ragged = given.findIndex((row) => row.length !== columns);
  if (ragged >= 0) refuse(`${field}[${ragged}]`, `has ${given[ragged].length} entries, but needs ${columns}`);
  if (!Array.isArray(matrixOrLists)) return matrixOrLists;
  const matrix = newMatrix(rows, columns);
  given.forEach((row, i) => matrix.values.set(row, i * columns));
  return matrix;
}

export function transpose({ rows, columns, values }: DenseMatrix): DenseMatrix {
  const turned = newMatrix(columns, rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) turned.values[j * rows + i] = values[i * columns + j];
  }
  return turned;
}

/** Mv. Weights are mostly 0 at an optimum, and those are skipped. */
export function times({ rows, columns, values }: DenseMatrix, vector: Vector): number[] {
  const used: number[] = [];
  for (let j = 0; j < columns; j++) if (vector[j] !== 0) used.push(j);
  const product: number[] = [];
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let k = 0; k < used.length; k++) total += values[i * columns + used[k]] * vector[used[k]];
    product.push(total);
  }
  return product;
}

/** M'v */
export function transposeTimes(matrix: DenseMatrix, vector: Vector): number[] {
  const product = new Float64Array(matrix.columns);
  for (let i = 0; i < matrix.rows; i++) addMultiple(product, matrix.values, i * matrix.columns, vector[i]);
  return Array.from(product);
}

/** V8 compiles a function that is called for each row much sooner than one long loop. */
function addMultiple(total: Float64Array, values: Float64Array, start: number, factor: number): void {
  for (let j = 0; j < total.length; j++) total[j] += values[start + j] * factor;
}

/** x with G'Gx = b. Where G lacks rank, the entries of x that have no pivot are 0. */
export function solveWith({ root, order }: CholeskyFactor, b: Vector): number[] {
  const rows = rowsOf(root);
  const rest = Float64Array.from(b);
  const forward = rows.map((row, k) => {
    const entry = rest[order[k]] / row[order[k]];
    for (let j = 0; j < row.length; j++) rest[j] -= entry * row[j];
    return entry;
  });
  const x = filled(b.length, 0);
  for (let k = rows.length - 1; k >= 0; k--) x[order[k]] = (forward[k] - dot(rows[k], x)) / rows[k][order[k]];
  return x;
}
