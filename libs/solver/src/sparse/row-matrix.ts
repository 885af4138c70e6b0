import { copyOfInts, copyOfReals, newInts, newReals } from './allocate.js';
import { areEqual } from './vectors.js';

/** Compressed rows. Each row's columns ascend, and no entry is zero. */
export interface RowMatrix {
  rowCount: number;
  start: Int32Array;
  index: Int32Array;
  values: Float64Array;
}

export const NO_ROWS: RowMatrix = { rowCount: 0, start: newInts(1), index: newInts(0), values: newReals(0) };

/** Views of the first rows, with no room to spare. */
export function firstRows(matrix: RowMatrix, rowCount: number): RowMatrix {
  const { start, index, values } = matrix;
  const count = start[rowCount];
  if (rowCount === start.length - 1 && count === index.length) return matrix;
  return {
    rowCount,
    start: start.subarray(0, rowCount + 1),
    index: index.subarray(0, count),
    values: values.subarray(0, count),
  };
}

export function withoutEmptyEnd(matrix: RowMatrix): RowMatrix {
  const { start, index } = matrix;
  let { rowCount } = matrix;
  while (rowCount > 0 && start[rowCount - 1] === index.length) rowCount--;
  return firstRows(matrix, rowCount);
}

/** A copy that outlasts the workspace that the matrix lies in. */
export function detached({ rowCount, start, index, values }: RowMatrix): RowMatrix {
  return { rowCount, start: copyOfInts(start), index: copyOfInts(index), values: copyOfReals(values) };
}

export function haveSamePattern(a: RowMatrix, b: RowMatrix): boolean {
  return areEqual(a.start, b.start) && areEqual(a.index, b.index);
}

export function rowTimes({ start, index, values }: RowMatrix, row: number, x: Float64Array): number {
  let sum = 0;
  for (let k = start[row], end = start[row + 1]; k < end; k++) sum += values[k] * x[index[k]];
  return sum;
}

/** The sum of the magnitudes of the terms of `rowTimes`. */
export function rowSize({ start, index, values }: RowMatrix, row: number, x: Float64Array): number {
  let sum = 0;
  for (let k = start[row], end = start[row + 1]; k < end; k++) sum += Math.abs(values[k] * x[index[k]]);
  return sum;
}

/** out += weight * row */
export function addRow(
  { start, index, values }: RowMatrix,
  row: number,
  weight: number,
  out: Float64Array,
): void {
  if (weight === 0) return;
  for (let k = start[row], end = start[row + 1]; k < end; k++) out[index[k]] += weight * values[k];
}

/** Qx, from the lower triangle of Q. */
export function symmetricTimes({ rowCount, start, index, values }: RowMatrix, x: Float64Array): Float64Array {
  const product = newReals(x.length);
  for (let i = 0; i < rowCount; i++) {
    const weight = x[i];
    let sum = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = index[k];
      sum += values[k] * x[j];
      if (j !== i) product[j] += values[k] * weight;
    }
    product[i] += sum;
  }
  return product;
}

/** The diagonal of a lower triangle. */
export function diagonalOf({ rowCount, start, index, values }: RowMatrix): Float64Array {
  const diagonal = newReals(rowCount);
  for (let i = 0; i < rowCount; i++) {
    const last = start[i + 1] - 1;
    if (last >= start[i] && index[last] === i) diagonal[i] = values[last];
  }
  return diagonal;
}
