// What the variables' own bounds settle: sides of rows that always hold, rows that hold only with every variable at a
// bound, and variables that nothing keeps from their cheaper bound (Andersen and Andersen, 1995).
// A variable is fixed by closing the range of its row of one entry.
import { filledInts, newInts, newReals, newRecord } from '../arena';
import { Ints, NONE, Reals } from '../arrays';
import { LINEAR } from './form';
import { ShortRows } from './short-rows';

/** An activity this near to a bound, beside its terms, is on it. */
const ROUNDING: f64 = 4 * f64.EPSILON;

/** Bits that say which ways some row keeps a variable from moving. */
const DOWN = 1;
const UP = 2;

@unmanaged
export class ImpliedRows {
  short: ShortRows;
  /** By column: its bounds. */
  low: Reals;
  high: Reals;
  /** By column: the row that forced it to a bound, or NONE. */
  forcedBy: Ints;
  /** In the order found. A row's number stands for its lower bound, and its complement for its upper bound. */
  forcingSides: Ints;
  forcingCount: i32;

  fix(column: i32, isHigh: bool): void {
    const short = this.short;
    const row = short.keptRow[column];
    if (isHigh === short.firstEntry(row) > 0) short.lower[row] = short.upper[row];
    else short.upper[row] = short.lower[row];
    if (isHigh) this.low[column] = this.high[column];
    else this.high[column] = this.low[column];
  }

  force(row: i32, isUpper: bool): void {
    const matrix = this.short.form.matrix;
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      const column = matrix.index[k];
      if (this.low[column] === this.high[column]) continue;
      this.fix(column, isUpper === matrix.values[k] < 0);
      this.forcedBy[column] = row;
    }
    this.forcingSides[this.forcingCount++] = isUpper ? ~row : row;
    this.short.drop(row);
  }

  /** Compares a row's bounds with the least and the most that it can be. A contradiction is left to the method. */
  examine(row: i32): void {
    const short = this.short;
    const index = short.form.matrix.index;
    const values = short.form.matrix.values;
    const low = this.low;
    const high = this.high;
    let least: f64 = 0;
    let most: f64 = 0;
    let leastTerms: f64 = 0;
    let mostTerms: f64 = 0;
    for (let k = short.form.matrix.start[row], end = short.form.matrix.start[row + 1]; k < end; k++) {
      const entry = values[k];
      const small = entry * (entry > 0 ? low : high)[index[k]];
      const large = entry * (entry > 0 ? high : low)[index[k]];
      least += small;
      most += large;
      leastTerms += abs(small);
      mostTerms += abs(large);
      if (leastTerms === Infinity && mostTerms === Infinity) return;
    }
    // Where an activity is infinite, each comparison with it is false.
    const leastNoise = leastTerms < Infinity ? ROUNDING * leastTerms : NaN;
    const mostNoise = mostTerms < Infinity ? ROUNDING * mostTerms : NaN;
    if (least - short.upper[row] > leastNoise || short.lower[row] - most > mostNoise) return;
    if (short.upper[row] - least <= leastNoise) return this.force(row, true);
    if (most - short.lower[row] <= mostNoise) return this.force(row, false);
    if (short.lower[row] - least <= leastNoise) short.lower[row] = -Infinity;
    if (most - short.upper[row] <= mostNoise) short.upper[row] = Infinity;
    if (short.lower[row] === -Infinity && short.upper[row] === Infinity) short.drop(row);
  }

  fixUnopposed(isCurved: Ints): void {
    const short = this.short;
    const form = short.form;
    const index = form.matrix.index;
    const values = form.matrix.values;
    const locks = filledInts(form.columnCount, 0);
    for (let row = 0; row < form.matrix.count; row++) {
      if (short.fate[row] || short.isBound(row)) continue;
      const isConic = form.coneOf[row] !== LINEAR;
      const hasLower = isConic || short.lower[row] > -Infinity;
      const hasUpper = isConic || short.upper[row] < Infinity;
      const ofPositive = (hasLower ? DOWN : 0) | (hasUpper ? UP : 0);
      const ofNegative = (hasLower ? UP : 0) | (hasUpper ? DOWN : 0);
      for (let k = form.matrix.start[row], end = form.matrix.start[row + 1]; k < end; k++)
        locks[index[k]] |= values[k] > 0 ? ofPositive : ofNegative;
    }
    for (let j = 0; j < form.columnCount; j++) {
      if (isCurved[j] || this.low[j] === this.high[j]) continue;
      if (!(locks[j] & DOWN) && form.linear[j] >= 0 && this.low[j] > -Infinity) this.fix(j, false);
      else if (!(locks[j] & UP) && form.linear[j] <= 0 && this.high[j] < Infinity) this.fix(j, true);
    }
  }

  /**
   * Gives each forcing row the least multiplier that leaves its variables' multipliers the signs of their bounds.
   * `y` comes with those of the rows of one entry balancing their columns alone.
   */
  restore(y: Reals): void {
    const short = this.short;
    const matrix = short.form.matrix;
    for (let f = this.forcingCount - 1; f >= 0; f--) {
      const side = this.forcingSides[f];
      const row = side < 0 ? ~side : side;
      const sign: f64 = side < 0 ? -1 : 1;
      let size: f64 = 0;
      for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
        const bound = short.keptRow[matrix.index[k]];
        if (this.forcedBy[matrix.index[k]] === row)
          size = max(size, (sign * y[bound] * short.firstEntry(bound)) / matrix.values[k]);
      }
      if (size === 0) continue;
      y[row] = sign * size;
      for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
        const bound = short.keptRow[matrix.index[k]];
        const shift = (y[row] * matrix.values[k]) / short.firstEntry(bound);
        y[bound] = abs(y[bound] - shift) <= ROUNDING * abs(shift) ? 0 : y[bound] - shift;
      }
    }
  }
}

/** Changes the bounds and fates in `short`. `isCurved` marks the columns that Q has entries in. */
export function findImpliedRows(short: ShortRows, isCurved: Ints): ImpliedRows {
  const form = short.form;
  const implied = newRecord<ImpliedRows>();
  implied.short = short;
  implied.low = newReals(form.columnCount);
  implied.high = newReals(form.columnCount);
  implied.forcedBy = filledInts(form.columnCount, NONE);
  implied.forcingSides = newInts(form.matrix.count);
  implied.forcingCount = 0;
  for (let j = 0; j < form.columnCount; j++) {
    const row = short.keptRow[j];
    const entry = row === NONE ? 1 : short.firstEntry(row);
    implied.low[j] = row === NONE ? -Infinity : (entry > 0 ? short.lower : short.upper)[row] / entry;
    implied.high[j] = row === NONE ? Infinity : (entry > 0 ? short.upper : short.lower)[row] / entry;
  }
  for (let row = 0; row < form.matrix.count; row++)
    if (form.matrix.lengthOf(row) > 1 && form.coneOf[row] === LINEAR && !short.fate[row])
      implied.examine(row);
  implied.fixUnopposed(isCurved);
  return implied;
}
