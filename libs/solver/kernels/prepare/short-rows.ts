// Drops empty rows that hold, and merges the rows that bound one variable into the first of them.
// Contradictions are kept: the method finds their certificate.
import { filledInts, newReals, newRecord } from '../arena';
import { Ints, NONE, Reals } from '../arrays';
import { scale } from '../vectors';
import { Form, LINEAR } from './form';

/** A contradiction smaller than this is rounding left by substitutions. */
const ROUNDING: f64 = 1e-12;

/** Bits of a row's fate. The last two say which bounds of the kept row came from it. */
const DROPPED = 1;
const GAVE_LOWER = 2;
const GAVE_UPPER = 4;

@unmanaged
export class ShortRows {
  form: Form;
  lower: Reals;
  upper: Reals;
  /** By row: zero unless it is dropped. */
  fate: Ints;
  droppedCount: i32;
  /** By column: its first row of one entry. */
  keptRow: Ints;

  @inline
  firstEntry(row: i32): f64 {
    return this.form.matrix.values[this.form.matrix.start[row]];
  }

  /** Whether the row is the one that holds a variable's bounds. */
  @inline
  isBound(row: i32): bool {
    const matrix = this.form.matrix;
    return matrix.lengthOf(row) === 1 && this.keptRow[matrix.index[matrix.start[row]]] === row;
  }

  @inline
  ratio(kept: i32, row: i32): f64 {
    return this.firstEntry(kept) / this.firstEntry(row);
  }

  drop(row: i32): void {
    this.fate[row] = DROPPED;
    this.droppedCount++;
  }

  /** Returns the row's fate. */
  merge(kept: i32, row: i32): i32 {
    const lower = this.lower;
    const upper = this.upper;
    const ratio = this.ratio(kept, row);
    const low = max(lower[kept], ratio * (ratio > 0 ? lower[row] : upper[row]));
    const high = min(upper[kept], ratio * (ratio > 0 ? upper[row] : lower[row]));
    const noise = ROUNDING * min(abs(low), abs(high));
    if (low - high > noise) return 0;
    const fate = DROPPED | (low > lower[kept] ? GAVE_LOWER : 0) | (high < upper[kept] ? GAVE_UPPER : 0);
    lower[kept] = low;
    upper[kept] = high - low < noise ? low : high;
    return fate;
  }

  /** Moves each kept row's multiplier to the row that its bound came from. */
  restore(y: Reals): void {
    const matrix = this.form.matrix;
    for (let row = matrix.count - 1; row >= 0; row--) {
      if (this.fate[row] <= DROPPED) continue;
      const kept = this.keptRow[matrix.index[matrix.start[row]]];
      if (y[kept] === 0 || !(this.fate[row] & (y[kept] > 0 ? GAVE_LOWER : GAVE_UPPER))) continue;
      y[row] = y[kept] * this.ratio(kept, row);
      y[kept] = 0;
    }
  }
}

/** `unit` is the size of the bounds against which an empty row's contradiction is judged. */
export function findShortRows(form: Form, unit: f64): ShortRows {
  const matrix = form.matrix;
  const short = newRecord<ShortRows>();
  short.form = form;
  short.lower = newReals(matrix.count);
  short.upper = newReals(matrix.count);
  scale(short.lower, 1, form.lower, matrix.count);
  scale(short.upper, 1, form.upper, matrix.count);
  short.fate = filledInts(matrix.count, 0);
  short.droppedCount = 0;
  short.keptRow = filledInts(form.columnCount, NONE);
  for (let row = 0; row < matrix.count; row++) {
    if (matrix.lengthOf(row) > 1 || form.coneOf[row] !== LINEAR) continue;
    if (matrix.lengthOf(row) === 0) {
      if (form.lower[row] <= ROUNDING * unit && form.upper[row] >= -ROUNDING * unit)
        short.fate[row] = DROPPED;
    } else {
      const column = matrix.index[matrix.start[row]];
      if (short.keptRow[column] === NONE) short.keptRow[column] = row;
      else short.fate[row] = short.merge(short.keptRow[column], row);
    }
    short.droppedCount += short.fate[row] & DROPPED;
  }
  return short;
}
