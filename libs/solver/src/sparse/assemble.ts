import { newInts, newReals } from './allocate.js';
import { firstRows, type RowMatrix } from './row-matrix.js';

/** A sum this much smaller than its terms is rounding noise. */
export const CANCELLATION = 1e-14;
/** Moves per entry after which insertion gives way to a full sort. */
const INSERTION_MOVES = 8;

function sortFully(index: Int32Array, values: Float64Array, begin: number, end: number): void {
  const length = end - begin;
  const keys = newReals(length);
  for (let k = 0; k < length; k++) keys[k] = index[begin + k] * length + k;
  keys.sort();
  const unsorted = values.slice(begin, end);
  for (let k = 0; k < length; k++) {
    index[begin + k] = Math.floor(keys[k] / length);
    values[begin + k] = unsorted[keys[k] - index[begin + k] * length];
  }
}

/** Rows mostly arrive nearly sorted, which suits insertion. */
function sortRow(index: Int32Array, values: Float64Array, begin: number, end: number): void {
  let movesLeft = INSERTION_MOVES * (end - begin + INSERTION_MOVES);
  for (let k = begin + 1; k < end; k++) {
    const column = index[k];
    if (column >= index[k - 1]) continue;
    if (movesLeft < 0) return sortFully(index, values, begin, end);
    const value = values[k];
    let place = k;
    for (; place > begin && index[place - 1] > column; place--, movesLeft--) {
      index[place] = index[place - 1];
      values[place] = values[place - 1];
    }
    index[place] = column;
    values[place] = value;
  }
}

/** Sorts entries [begin, end), adds up repeats, drops zeros and returns the end of the rest. */
function tidyRow(index: Int32Array, values: Float64Array, begin: number, end: number): number {
  sortRow(index, values, begin, end);
  let to = begin;
  for (let k = begin; k < end;) {
    const column = index[k];
    let sum = values[k++];
    let size = Math.abs(sum);
    for (; k < end && index[k] === column; k++) {
      sum += values[k];
      size += Math.abs(values[k]);
    }
    if (Math.abs(sum) <= CANCELLATION * size && size < Infinity) continue;
    index[to] = column;
    values[to++] = sum;
  }
  return to;
}

/** Builds a matrix row by row, from entries in any order. */
export class RowBuilder {
  rowCount = 0;
  private used = 0;
  private tidy = true;
  private readonly start: Int32Array;
  private readonly index: Int32Array;
  private readonly values: Float64Array;

  constructor(mostRows: number, mostEntries: number) {
    this.start = newInts(mostRows + 1);
    this.index = newInts(mostEntries);
    this.values = newReals(mostEntries);
  }

  add(column: number, value: number): void {
    this.noteNextColumn(column);
    this.index[this.used] = column;
    this.values[this.used++] = value;
  }

  /** Adds factor times a row. `renumber` must keep the columns' order, and is negative for those left out. */
  addRow(matrix: RowMatrix, row: number, factor: number, renumber?: Int32Array): void {
    const { index, values } = this;
    const { index: columns, values: entries } = matrix;
    const begin = this.used;
    let used = begin;
    for (let k = matrix.start[row], end = matrix.start[row + 1]; k < end; k++) {
      const column = renumber ? renumber[columns[k]] : columns[k];
      if (column < 0) continue;
      index[used] = column;
      values[used++] = factor * entries[k];
    }
    if (used > begin) this.noteNextColumn(index[begin]);
    this.used = used;
  }

  /** Returns the row's number. */
  endRow(): number {
    const begin = this.start[this.rowCount];
    if (!this.tidy) this.used = tidyRow(this.index, this.values, begin, this.used);
    this.tidy = true;
    this.start[this.rowCount + 1] = this.used;
    return this.rowCount++;
  }

  finish(): RowMatrix {
    const { rowCount, start, index, values } = this;
    return firstRows({ rowCount, start, index, values }, rowCount);
  }

  private noteNextColumn(column: number): void {
    if (this.used > this.start[this.rowCount] && column <= this.index[this.used - 1]) this.tidy = false;
  }
}
