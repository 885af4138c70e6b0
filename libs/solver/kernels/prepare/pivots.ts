import { filledInts, newReals, newRecord } from '../arena';
import { Ints, NONE, Reals } from '../arrays';
import { Form, LINEAR } from './form';
import { ImpliedRows } from './implied-rows';
import { ShortRows } from './short-rows';

/** A pivot this much smaller than its row's largest entry would magnify errors. */
const PIVOT_SHARE: f64 = 1e-2;

/** Equations that each define one variable in terms of variables that no other of them defines. */
@unmanaged
export class Pivots {
  form: Form;
  short: ShortRows;
  implied: ImpliedRows;
  /** By column: the row that defines it, or NONE. */
  rowOf: Ints;
  /** By column: its entry in that row. */
  entryOf: Reals;
  count: i32;
  /** An upper bound on the entries that substituting them adds. */
  addedEntries: f64;
  /** How often each column will appear in the standard form, where a range takes two rows. */
  appearances: Ints;

  @inline
  isEquation(row: i32): bool {
    return (
      this.short.lower[row] === this.short.upper[row] &&
      !this.short.fate[row] &&
      this.form.coneOf[row] === LINEAR
    );
  }

  take(row: i32, k: i32): void {
    const matrix = this.form.matrix;
    const column = matrix.index[k];
    this.rowOf[column] = row;
    this.entryOf[column] = matrix.values[k];
    this.count++;
    this.addedEntries += f64(this.appearances[column] - 1) * f64(matrix.lengthOf(row) - 1);
  }

  /** The entry of an equation whose variable is cheapest to substitute, or NONE. */
  bestIn(row: i32, mustStay: Ints): i32 {
    const index = this.form.matrix.index;
    const values = this.form.matrix.values;
    const begin = this.form.matrix.start[row];
    const end = this.form.matrix.start[row + 1];
    let size: f64 = 0;
    for (let k = begin; k < end; k++) {
      if (this.rowOf[index[k]] !== NONE) return NONE;
      if (abs(values[k]) > size) size = abs(values[k]);
    }
    let best = NONE;
    for (let k = begin; k < end; k++) {
      const count = this.appearances[index[k]];
      if (mustStay[index[k]] || i64(count - 1) * i64(end - begin - 2) > i64(end - begin)) continue;
      if (abs(values[k]) < PIVOT_SHARE * size) continue;
      if (best === NONE || count < this.appearances[index[best]]) best = k;
    }
    return best;
  }
}

function countAppearances(form: Form, short: ShortRows): Ints {
  const start = form.matrix.start;
  const index = form.matrix.index;
  const counts = filledInts(form.columnCount, 0);
  for (let row = 0; row < form.matrix.count; row++) {
    if (short.fate[row]) continue;
    const lower = short.lower[row];
    const upper = short.upper[row];
    const sides = lower > -Infinity && upper < Infinity && lower < upper ? 2 : 1;
    for (let k = start[row], end = start[row + 1]; k < end; k++) counts[index[k]] += sides;
  }
  return counts;
}

/**
 * Chooses substitutions that leave the matrix no fuller. A column that is marked in `mustStay` is substituted only
 * by a constant. Further ones get marked.
 */
export function choosePivots(implied: ImpliedRows, mustStay: Ints): Pivots {
  const short = implied.short;
  const form = short.form;
  const matrix = form.matrix;
  const pivots = newRecord<Pivots>();
  pivots.form = form;
  pivots.short = short;
  pivots.implied = implied;
  pivots.rowOf = filledInts(form.columnCount, NONE);
  pivots.entryOf = newReals(form.columnCount);
  pivots.count = 0;
  pivots.addedEntries = 0;
  pivots.appearances = countAppearances(form, short);
  for (let row = 0; row < matrix.count; row++) {
    const isFixing = matrix.lengthOf(row) === 1 && pivots.isEquation(row);
    if (isFixing && pivots.rowOf[matrix.index[matrix.start[row]]] === NONE)
      pivots.take(row, matrix.start[row]);
  }
  for (let row = 0; row < matrix.count; row++) {
    const best = matrix.lengthOf(row) >= 2 && pivots.isEquation(row) ? pivots.bestIn(row, mustStay) : NONE;
    if (best === NONE) continue;
    pivots.take(row, best);
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) mustStay[matrix.index[k]] = 1;
  }
  return pivots;
}

export function pivotCount(pivots: Pivots): i32 {
  return pivots.count;
}

export function droppedRowCount(pivots: Pivots): i32 {
  return pivots.short.droppedCount;
}

export function addedEntries(pivots: Pivots): f64 {
  return pivots.addedEntries;
}
