import type { SparseMatrix } from './problem.js';

export function emptyMatrix(): SparseMatrix {
  return { rows: [], cols: [], values: [] };
}

export function addEntry(matrix: SparseMatrix, row: number, col: number, value: number): void {
  matrix.rows.push(row);
  matrix.cols.push(col);
  matrix.values.push(value);
}

export function filled<T>(length: number, value: T): T[] {
  return new Array<T>(length).fill(value);
}

/** The entries of row i are those numbered `order[start[i]]` to `order[start[i + 1] - 1]`. */
export function indexByRow(matrix: SparseMatrix, rowCount: number): { start: Int32Array; order: Int32Array } {
  const start = new Int32Array(rowCount + 1);
  for (const row of matrix.rows) start[row + 1]++;
  for (let i = 0; i < rowCount; i++) start[i + 1] += start[i];
  const next = start.slice();
  const order = new Int32Array(matrix.rows.length);
  matrix.rows.forEach((row, k) => (order[next[row]++] = k));
  return { start, order };
}

/** The same matrix in row order, with repeated entries added up and zeros left out. */
export function compact(matrix: SparseMatrix, rowCount: number): SparseMatrix {
  const { start, order } = indexByRow(matrix, rowCount);
  const result = emptyMatrix();
  for (let row = 0; row < rowCount; row++) {
    const sums = new Map<number, number>();
    for (const k of order.subarray(start[row], start[row + 1])) {
      sums.set(matrix.cols[k], (sums.get(matrix.cols[k]) ?? 0) + matrix.values[k]);
    }
    for (const [col, value] of sums) if (value !== 0) addEntry(result, row, col, value);
  }
  return result;
}

export function multiply(matrix: SparseMatrix, x: readonly number[], rowCount: number): number[] {
  const product = filled(rowCount, 0);
  matrix.values.forEach((value, k) => (product[matrix.rows[k]] += value * x[matrix.cols[k]]));
  return product;
}

/** The indices and values of a vector's non-zero entries. */
export function nonzerosOf(vector: readonly number[] = []): { indices: number[]; values: number[] } {
  const indices = [...vector.keys()].filter((i) => vector[i] !== 0);
  return { indices, values: indices.map((i) => vector[i]) };
}
