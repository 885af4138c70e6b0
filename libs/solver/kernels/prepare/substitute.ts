// Removes the dropped rows, and each pivot's row and column by Gaussian elimination.
import { Ints, NONE, Reals } from '../arrays';
import { fill } from '../vectors';
import { Form } from './form';
import { Pivots } from './pivots';
import { CANCELLATION, Rows, tidyEntries } from './rows';

/** A sum this much smaller than its terms is the rounding of a zero. */
const ROUNDING: f64 = 4 * f64.EPSILON;

/** bound - shift, where `size` is the size of the terms of the shift. */
function shifted(bound: f64, shift: f64, size: f64, noise: f64 = CANCELLATION): f64 {
  return abs(bound - shift) <= noise * size ? 0 : bound - shift;
}

/** Writes the new number of each column and row, or NONE, and the x at which all columns that stay are zero. */
export function renumber(pivots: Pivots, newColumn: Ints, newRow: Ints, origin: Reals): void {
  const form = pivots.form;
  for (let row = 0; row < form.matrix.count; row++) newRow[row] = pivots.short.fate[row] ? NONE : 0;
  for (let j = 0, next = 0; j < form.columnCount; j++) {
    const row = pivots.rowOf[j];
    newColumn[j] = row === NONE ? next++ : NONE;
    origin[j] = row === NONE ? 0 : pivots.short.lower[row] / pivots.entryOf[j];
    if (row !== NONE) newRow[row] = NONE;
  }
  for (let row = 0, next = 0; row < form.matrix.count; row++) if (newRow[row] !== NONE) newRow[row] = next++;
}

/** `gradient` is the objective's at the origin of `renumber`. */
export function reduceObjective(pivots: Pivots, newColumn: Ints, gradient: Reals, linear: Reals): void {
  const matrix = pivots.form.matrix;
  const columnCount = pivots.form.columnCount;
  for (let j = 0; j < columnCount; j++) if (newColumn[j] !== NONE) linear[newColumn[j]] = gradient[j];
  for (let j = 0; j < columnCount; j++) {
    if (newColumn[j] !== NONE || gradient[j] === 0) continue;
    for (let k = matrix.start[pivots.rowOf[j]]; k < matrix.start[pivots.rowOf[j] + 1]; k++) {
      const column = newColumn[matrix.index[k]];
      const shift = (gradient[j] * matrix.values[k]) / pivots.entryOf[j];
      if (column !== NONE) linear[column] = shifted(linear[column], shift, abs(shift));
    }
  }
}

/** Writes factor times a row's remaining columns from `used` on, and returns their end. */
function appendRow(from: Rows, row: i32, factor: f64, newColumn: Ints, to: Rows, used: i32): i32 {
  const columns = from.index;
  const entries = from.values;
  const index = to.index;
  const values = to.values;
  for (let k = from.start[row], end = from.start[row + 1]; k < end; k++) {
    const column = newColumn[columns[k]];
    if (column === NONE) continue;
    index[used] = column;
    values[used++] = factor * entries[k];
  }
  return used;
}

export function reduceRows(pivots: Pivots, newColumn: Ints, newRow: Ints, after: Form): void {
  const from = pivots.form.matrix;
  const to = after.matrix;
  const short = pivots.short;
  let used = 0;
  to.start[0] = 0;
  for (let row = 0; row < from.count; row++) {
    const place = newRow[row];
    if (place === NONE) continue;
    const begin = used;
    const ownEnd = (used = appendRow(from, row, 1, newColumn, to, used));
    let shift: f64 = 0;
    let size: f64 = 0;
    for (let k = from.start[row], left = from.lengthOf(row) - (ownEnd - begin); left > 0; k++) {
      const pivotRow = pivots.rowOf[from.index[k]];
      if (pivotRow === NONE) continue;
      left--;
      const multiple = from.values[k] / pivots.entryOf[from.index[k]];
      used = appendRow(from, pivotRow, -multiple, newColumn, to, used);
      shift += multiple * short.lower[pivotRow];
      size += abs(multiple * short.lower[pivotRow]);
    }
    if (used > ownEnd) used = begin + tidyEntries(to.index.from(begin), to.values.from(begin), used - begin);
    to.start[place + 1] = used;
    after.lower[place] = shifted(short.lower[row], shift, size);
    after.upper[place] = shifted(short.upper[row], shift, size);
    after.coneOf[place] = pivots.form.coneOf[row];
  }
}

/** For a ray, the equations' sides count as zero. */
export function restoreColumns(pivots: Pivots, newColumn: Ints, reduced: Reals, isRay: bool, x: Reals): void {
  const matrix = pivots.form.matrix;
  const columnCount = pivots.form.columnCount;
  for (let j = 0; j < columnCount; j++) x[j] = newColumn[j] === NONE ? 0 : reduced[newColumn[j]];
  for (let j = 0; j < columnCount; j++) {
    const row = pivots.rowOf[j];
    if (row === NONE) continue;
    let sum: f64 = 0;
    let size: f64 = 0;
    for (let k = matrix.start[row], end = matrix.start[row + 1]; k < end; k++) {
      const term = matrix.values[k] * x[matrix.index[k]];
      sum += term;
      size += abs(term);
    }
    x[j] = shifted(isRay ? 0 : pivots.short.lower[row], sum, size, ROUNDING) / pivots.entryOf[j];
  }
}

/** A pivot row's multiplier balances its column of c + Qx = A'y. `imbalance` comes as c + Qx, and is overwritten. */
export function restoreMultipliers(
  pivots: Pivots,
  newRow: Ints,
  reduced: Reals,
  imbalance: Reals,
  y: Reals,
): void {
  const matrix = pivots.form.matrix;
  const index = matrix.index;
  const values = matrix.values;
  fill(y, 0, matrix.count);
  for (let row = 0; row < matrix.count; row++) {
    if (newRow[row] === NONE || reduced[newRow[row]] === 0) continue;
    const multiplier = reduced[newRow[row]];
    y[row] = multiplier;
    for (let k = matrix.start[row], end = matrix.start[row + 1]; k < end; k++)
      imbalance[index[k]] -= multiplier * values[k];
  }
  for (let j = 0; j < pivots.form.columnCount; j++)
    if (pivots.rowOf[j] !== NONE) y[pivots.rowOf[j]] = imbalance[j] / pivots.entryOf[j];
  pivots.implied.restore(y);
  pivots.short.restore(y);
}
