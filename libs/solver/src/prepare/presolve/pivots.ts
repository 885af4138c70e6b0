import { newInts, newReals } from '../../sparse/allocate.js';
import { LINEAR, type RowForm } from '../row-form.js';
import type { ShortRows } from './short-rows.js';

export const NO_PIVOT = -1;
/** A pivot this much smaller than its row's largest entry would magnify errors. */
const PIVOT_SHARE = 1e-2;

/** Equations that each define one variable in terms of variables that no other of them defines. */
export interface Pivots {
  /** By column: the row that defines it, or NO_PIVOT. */
  rowOf: Int32Array;
  /** By column: its entry in that row. */
  entryOf: Float64Array;
  count: number;
  /** An upper bound on the entries that substituting them adds. */
  addedEntries: number;
}

/** How often each column will appear in the standard form, where a range takes two rows. */
function countColumns({ matrix, linear }: RowForm, { lower, upper, dropped }: ShortRows): Int32Array {
  const { rowCount, start, index } = matrix;
  const counts = newInts(linear.length);
  for (let row = 0; row < rowCount; row++) {
    if (dropped[row]) continue;
    const sides = lower[row] > -Infinity && upper[row] < Infinity && lower[row] < upper[row] ? 2 : 1;
    for (let k = start[row], end = start[row + 1]; k < end; k++) counts[index[k]] += sides;
  }
  return counts;
}

/** Chooses substitutions that leave the matrix no fuller. A variable of Q is substituted only by a constant. */
export function choosePivots(form: RowForm, shortRows: ShortRows): Pivots {
  const { rowCount, start, index, values } = form.matrix;
  const { lower, upper, dropped } = shortRows;
  const counts = countColumns(form, shortRows);
  const rowOf = newInts(counts.length).fill(NO_PIVOT);
  const pivots = { rowOf, entryOf: newReals(counts.length), count: 0, addedEntries: 0 };
  const mustStay = new Uint8Array(counts.length);
  const curved = form.quadratic.start;
  for (let j = 0; j < form.quadratic.rowCount; j++) mustStay[j] = Number(curved[j + 1] > curved[j]);
  for (const j of form.quadratic.index) mustStay[j] = 1;

  const isEquation = (row: number): boolean =>
    lower[row] === upper[row] && !dropped[row] && form.coneOf[row] === LINEAR;
  const take = (row: number, k: number): void => {
    rowOf[index[k]] = row;
    pivots.entryOf[index[k]] = values[k];
    pivots.count++;
    pivots.addedEntries += (counts[index[k]] - 1) * (start[row + 1] - start[row] - 1);
  };

  for (let row = 0; row < rowCount; row++) {
    const isFixing = start[row + 1] - start[row] === 1 && isEquation(row);
    if (isFixing && rowOf[index[start[row]]] === NO_PIVOT) take(row, start[row]);
  }
  for (let row = 0; row < rowCount; row++) {
    const [begin, end] = [start[row], start[row + 1]];
    if (end - begin < 2 || !isEquation(row)) continue;
    let size = 0;
    let k = begin;
    for (; k < end && rowOf[index[k]] === NO_PIVOT; k++) size = Math.max(size, Math.abs(values[k]));
    if (k < end) continue;
    let best = NO_PIVOT;
    for (k = begin; k < end; k++) {
      const count = counts[index[k]];
      if (mustStay[index[k]] || (count - 1) * (end - begin - 2) > end - begin) continue;
      if (Math.abs(values[k]) < PIVOT_SHARE * size) continue;
      if (best === NO_PIVOT || count < counts[index[best]]) best = k;
    }
    if (best === NO_PIVOT) continue;
    take(row, best);
    for (k = begin; k < end; k++) mustStay[index[k]] = 1;
  }
  return pivots;
}
