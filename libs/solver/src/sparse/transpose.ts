import { newInts, newReals } from './allocate.js';
import type { RowMatrix } from './row-matrix.js';

export function transpose(matrix: RowMatrix, columnCount: number): RowMatrix {
  const start = newInts(columnCount + 1);
  for (const column of matrix.index) start[column + 1]++;
  for (let j = 0; j < columnCount; j++) start[j + 1] += start[j];
  const [index, values] = [newInts(matrix.index.length), newReals(matrix.index.length)];
  const next = start.slice();
  for (let row = 0; row < matrix.rowCount; row++) {
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      const place = next[matrix.index[k]]++;
      index[place] = row;
      values[place] = matrix.values[k];
    }
  }
  return { rowCount: columnCount, start, index, values };
}
