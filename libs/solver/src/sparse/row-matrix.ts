import { newReals } from './allocate.js';
import { areEqual } from './vectors.js';

/** Compressed rows. Each row's columns ascend, and no entry is zero. */
export interface RowMatrix {
  rowCount: number;
  start: Int32Array;
  index: Int32Array;
  values: Float64Array;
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
