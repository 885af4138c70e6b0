import { copyOfReals, newInts } from '../../sparse/allocate.js';
import { LINEAR, type RowForm } from '../row-form.js';

const NONE = -1;
/** A contradiction smaller than this is rounding left by substitutions. */
const ROUNDING = 1e-12;

/**
 * Drops empty rows that hold, and merges the rows that bound one variable into the first of them.
 * Contradictions are kept: the method finds their certificate.
 */
export class ShortRows {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly dropped: Uint8Array;
  droppedCount = 0;
  /** Triples of a kept row, a row merged into it, and the sign of the multipliers that belong to the latter. */
  private readonly handovers: number[] = [];

  /** `unit` is the size of the bounds against which an empty row's contradiction is judged. */
  constructor(
    private readonly form: RowForm,
    unit: number,
  ) {
    const { rowCount, start, index } = form.matrix;
    this.lower = copyOfReals(form.lower);
    this.upper = copyOfReals(form.upper);
    this.dropped = new Uint8Array(rowCount);
    const keptRow = newInts(form.linear.length).fill(NONE);
    for (let row = 0; row < rowCount; row++) {
      const length = start[row + 1] - start[row];
      if (length > 1 || form.coneOf[row] !== LINEAR) continue;
      if (length === 0) {
        if (this.lower[row] <= ROUNDING * unit && this.upper[row] >= -ROUNDING * unit) this.drop(row);
      } else if (keptRow[index[start[row]]] === NONE) {
        keptRow[index[start[row]]] = row;
      } else {
        this.merge(keptRow[index[start[row]]], row);
      }
    }
  }

  /** Moves each kept row's multiplier to the row that its bound came from. */
  restore(y: Float64Array): void {
    for (let k = this.handovers.length - 3; k >= 0; k -= 3) {
      const [kept, row] = [this.handovers[k], this.handovers[k + 1]];
      if (y[kept] * this.handovers[k + 2] <= 0) continue;
      y[row] = y[kept] * this.ratio(kept, row);
      y[kept] = 0;
    }
  }

  private ratio(kept: number, row: number): number {
    const { start, values } = this.form.matrix;
    return values[start[kept]] / values[start[row]];
  }

  private drop(row: number): void {
    this.dropped[row] = 1;
    this.droppedCount++;
  }

  private merge(kept: number, row: number): void {
    const { lower, upper } = this;
    const ratio = this.ratio(kept, row);
    const low = Math.max(lower[kept], ratio * (ratio > 0 ? lower[row] : upper[row]));
    const high = Math.min(upper[kept], ratio * (ratio > 0 ? upper[row] : lower[row]));
    const noise = ROUNDING * Math.min(Math.abs(low), Math.abs(high));
    if (low - high > noise) return;
    if (low > lower[kept]) this.handovers.push(kept, row, 1);
    if (high < upper[kept]) this.handovers.push(kept, row, -1);
    lower[kept] = low;
    upper[kept] = high - low < noise ? low : high;
    this.drop(row);
  }
}
