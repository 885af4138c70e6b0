/** Numbers laid out row by row. */
export interface DenseMatrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

/** A row is compared with a column this many entries at a time, so that the column's cache lines serve the next rows too. */
const BAND = 64;

/** Whether a square matrix is exactly its transpose. One with a NaN is not. */
export function isSymmetric({ rows: size, values }: DenseMatrix): boolean {
  for (let left = 0; left < size; left += BAND) if (!isBandSymmetric(values, size, left)) return false;
  return true;
}

function isBandSymmetric(values: Float64Array, size: number, left: number): boolean {
  for (let i = left; i < size; i++) {
    for (let j = left, end = Math.min(left + BAND, i + 1); j < end; j++)
      if (values[i * size + j] !== values[j * size + i]) return false;
  }
  return true;
}

/** Makes a square matrix symmetric, by copying what is below its diagonal. */
export function mirrorLowerTriangle({ rows: size, values }: DenseMatrix): void {
  for (let left = 0; left < size; left += BAND) mirrorBand(values, size, left);
}

function mirrorBand(values: Float64Array, size: number, left: number): void {
  for (let i = left; i < size; i++) {
    for (let j = left, end = Math.min(left + BAND, i); j < end; j++)
      values[j * size + i] = values[i * size + j];
  }
}
