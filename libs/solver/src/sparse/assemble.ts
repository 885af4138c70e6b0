import type { SparseMatrix } from '@coneyard/models';
import type { Workspace } from '../memory/workspace.js';
import { newInts, newReals } from './allocate.js';
import type { RowMatrix } from './row-matrix.js';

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

/** Sorts entries [begin, end), adds up repeats, drops zeros and moves the rest to `to`. Returns their end. */
function tidyRow(index: Int32Array, values: Float64Array, begin: number, end: number, to: number): number {
  sortRow(index, values, begin, end);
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

export interface RowBlock {
  matrix: SparseMatrix | undefined;
  rowCount: number;
}

/** Returns whether the entries come row by row. */
function countRows(rows: number[], first: number, counts: Int32Array): boolean {
  let isByRow = true;
  for (let k = 0; k < rows.length;) {
    const row = rows[k];
    const begin = k;
    while (++k < rows.length && rows[k] === row);
    counts[first + row] += k - begin;
    if (k < rows.length && rows[k] < row) isByRow = false;
  }
  return isByRow;
}

/** `start` is that of the matrix's first row and those after it. */
function placeEntries({ rows, cols, values }: SparseMatrix, start: Int32Array, target: RowMatrix): void {
  const { index, values: placed } = target;
  const next = newInts(start.length);
  next.set(start);
  for (let k = 0; k < rows.length; k++) {
    const place = next[rows[k]]++;
    index[place] = cols[k];
    placed[place] = values[k];
  }
}

function isTidy(index: Int32Array, values: Float64Array, begin: number, end: number): boolean {
  for (let k = begin, last = -1; k < end; last = index[k++])
    if (index[k] <= last || values[k] === 0) return false;
  return true;
}

function tidyRows({ rowCount, start, index, values }: RowMatrix): void {
  for (let i = 0, begin = 0; i < rowCount; i++) {
    const end = start[i + 1];
    if (begin !== start[i] || !isTidy(index, values, begin, end))
      start[i + 1] = tidyRow(index, values, begin, end, start[i]);
    begin = end;
  }
}

/** factor times the blocks, one below the other. */
export function stackBlocks(blocks: RowBlock[], factor = 1): RowMatrix {
  const rowCount = blocks.reduce((sum, block) => sum + block.rowCount, 0);
  const start = newInts(rowCount + 1);
  let first = 0;
  const isByRow = blocks.map(({ matrix, rowCount: count }) => {
    first += count;
    return !matrix || countRows(matrix.rows, first - count + 1, start);
  });
  for (let i = 0; i < rowCount; i++) start[i + 1] += start[i];
  const index = newInts(start[rowCount]);
  const values = newReals(index.length);
  const stacked = { rowCount, start, index, values };
  first = 0;
  blocks.forEach(({ matrix, rowCount: count }, k) => {
    if (matrix && isByRow[k]) {
      index.set(matrix.cols, start[first]);
      values.set(matrix.values, start[first]);
    } else if (matrix) placeEntries(matrix, start.subarray(first, first + count), stacked);
    first += count;
  });
  if (factor !== 1) for (let k = 0; k < values.length; k++) values[k] *= factor;
  tidyRows(stacked);
  return {
    rowCount,
    start,
    index: index.subarray(0, start[rowCount]),
    values: values.subarray(0, start[rowCount]),
  };
}

export const NO_ROWS: RowMatrix = stackBlocks([]);

/** Builds a matrix row by row, from entries in any order. */
export class RowBuilder {
  rowCount = 0;
  private used = 0;
  private tidy = true;
  private readonly start: Int32Array;
  private readonly index: Int32Array;
  private readonly values: Float64Array;

  /** Given a workspace, the matrix lies in it. */
  constructor(mostRows: number, mostEntries: number, workspace?: Workspace) {
    this.start = workspace?.ints(mostRows + 1) ?? newInts(mostRows + 1);
    this.start[0] = 0;
    this.index = workspace?.ints(mostEntries) ?? newInts(mostEntries);
    this.values = workspace?.bareReals(mostEntries) ?? newReals(mostEntries);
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
    if (!this.tidy) this.used = tidyRow(this.index, this.values, begin, this.used, begin);
    this.tidy = true;
    this.start[this.rowCount + 1] = this.used;
    return this.rowCount++;
  }

  finish(): RowMatrix {
    return {
      rowCount: this.rowCount,
      start: this.start.subarray(0, this.rowCount + 1),
      index: this.index.subarray(0, this.used),
      values: this.values.subarray(0, this.used),
    };
  }

  private noteNextColumn(column: number): void {
    if (this.used > this.start[this.rowCount] && column <= this.index[this.used - 1]) this.tidy = false;
  }
}
