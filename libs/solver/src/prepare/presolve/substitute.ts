import type { Solution } from '../../model/model.js';
import { newInts, newReals } from '../../sparse/allocate.js';
import { CANCELLATION, RowBuilder } from '../../sparse/assemble.js';
import { addRow, rowSize, rowTimes, symmetricTimes, type RowMatrix } from '../../sparse/row-matrix.js';
import { dot } from '../../sparse/vectors.js';
import type { Rewriting, RowForm } from '../row-form.js';
import { NO_PIVOT, type Pivots } from './pivots.js';
import type { ShortRows } from './short-rows.js';

const GONE = -1;
/** A sum this much smaller than its terms is the rounding of a zero. */
const ROUNDING = 4 * Number.EPSILON;

/** bound - shift, where `size` is the size of the terms of the shift. */
function shifted(bound: number, shift: number, size: number, noise = CANCELLATION): number {
  return Math.abs(bound - shift) <= noise * size ? 0 : bound - shift;
}

/** Removes the dropped rows, and each pivot's row and column by Gaussian elimination. */
export class Substitution implements Rewriting {
  readonly form: RowForm;
  private readonly newColumn: Int32Array;
  private readonly newRow: Int32Array;
  private columnCount = 0;

  constructor(
    private readonly before: RowForm,
    private readonly shortRows: ShortRows,
    private readonly pivots: Pivots,
  ) {
    this.newColumn = newInts(before.linear.length);
    this.newRow = newInts(before.matrix.rowCount);
    for (let j = 0; j < before.linear.length; j++) {
      const row = pivots.rowOf[j];
      this.newColumn[j] = row === NO_PIVOT ? this.columnCount++ : GONE;
      if (row !== NO_PIVOT) this.newRow[row] = GONE;
    }
    const { linear, quadratic, constant } = this.reduceObjective();
    const { matrix, lower, upper, coneOf } = this.reduceRows();
    this.form = { linear, quadratic, constant, matrix, lower, upper, coneOf, cones: before.cones };
  }

  restore(reduced: Solution, isRay: boolean): Solution {
    const { before, newColumn, newRow } = this;
    const { rowOf, entryOf } = this.pivots;
    const x = newReals(newColumn.length);
    const y = newReals(newRow.length);
    for (let j = 0; j < x.length; j++) if (newColumn[j] !== GONE) x[j] = reduced.x[newColumn[j]];
    for (let j = 0; j < x.length; j++) {
      if (newColumn[j] !== GONE) continue;
      const [row, { matrix }] = [rowOf[j], before];
      const side = isRay ? 0 : this.shortRows.lower[row];
      x[j] = shifted(side, rowTimes(matrix, row, x), rowSize(matrix, row, x), ROUNDING) / entryOf[j];
    }
    // A pivot row's multiplier balances its column of c + Qx = A'y.
    const imbalance = isRay ? newReals(x.length) : this.gradient(x);
    for (let row = 0; row < y.length; row++) {
      if (newRow[row] === GONE) continue;
      y[row] = reduced.y[newRow[row]];
      addRow(before.matrix, row, -y[row], imbalance);
    }
    for (let j = 0; j < x.length; j++) if (newColumn[j] === GONE) y[rowOf[j]] = imbalance[j] / entryOf[j];
    this.shortRows.restore(y);
    return { x, y };
  }

  private gradient(x: Float64Array): Float64Array {
    const { linear, quadratic } = this.before;
    const gradient = symmetricTimes(quadratic, x);
    for (let j = 0; j < x.length; j++) gradient[j] += linear[j];
    return gradient;
  }

  private reduceObjective(): Pick<RowForm, 'linear' | 'quadratic' | 'constant'> {
    const { before, newColumn } = this;
    const { rowOf, entryOf } = this.pivots;
    const origin = newReals(newColumn.length);
    for (let j = 0; j < origin.length; j++) {
      if (newColumn[j] === GONE) origin[j] = this.shortRows.lower[rowOf[j]] / entryOf[j];
    }
    const gradient = this.gradient(origin);
    const linear = newReals(this.columnCount);
    const { start, index, values } = before.matrix;
    for (let j = 0; j < origin.length; j++) if (newColumn[j] !== GONE) linear[newColumn[j]] = gradient[j];
    for (let j = 0; j < origin.length; j++) {
      if (newColumn[j] !== GONE || gradient[j] === 0) continue;
      for (let k = start[rowOf[j]]; k < start[rowOf[j] + 1]; k++) {
        const [column, shift] = [newColumn[index[k]], (gradient[j] * values[k]) / entryOf[j]];
        if (column !== GONE) linear[column] = shifted(linear[column], shift, Math.abs(shift));
      }
    }
    const constant = before.constant + (dot(before.linear, origin) + dot(gradient, origin)) / 2;
    return { linear, quadratic: this.reduceQuadratic(), constant };
  }

  private reduceQuadratic(): RowMatrix {
    const { quadratic } = this.before;
    if (quadratic.rowCount === 0) return quadratic;
    const builder = new RowBuilder(quadratic.rowCount, quadratic.index.length);
    for (let j = 0; j < quadratic.rowCount; j++) {
      if (this.newColumn[j] === GONE) continue;
      builder.addRow(quadratic, j, 1, this.newColumn);
      builder.endRow();
    }
    return builder.finish();
  }

  private reduceRows(): Pick<RowForm, 'matrix' | 'lower' | 'upper' | 'coneOf'> {
    const { before, newColumn, newRow, shortRows } = this;
    const { rowOf, entryOf, count, addedEntries } = this.pivots;
    const { start, index, values } = before.matrix;
    const rowCount = newRow.length - shortRows.droppedCount - count;
    const builder = new RowBuilder(rowCount, index.length + addedEntries);
    const [lower, upper] = [newReals(rowCount), newReals(rowCount)];
    const coneOf = newInts(rowCount);
    for (let row = 0; row < newRow.length; row++) {
      if (shortRows.dropped[row]) newRow[row] = GONE;
      if (newRow[row] === GONE) continue;
      builder.addRow(before.matrix, row, 1, newColumn);
      let shift = 0;
      let size = 0;
      for (let k = start[row], end = start[row + 1]; k < end; k++) {
        const pivotRow = rowOf[index[k]];
        if (pivotRow === NO_PIVOT) continue;
        const multiple = values[k] / entryOf[index[k]];
        builder.addRow(before.matrix, pivotRow, -multiple, newColumn);
        shift += multiple * shortRows.lower[pivotRow];
        size += Math.abs(multiple * shortRows.lower[pivotRow]);
      }
      const place = (newRow[row] = builder.endRow());
      lower[place] = shifted(shortRows.lower[row], shift, size);
      upper[place] = shifted(shortRows.upper[row], shift, size);
      coneOf[place] = before.coneOf[row];
    }
    return { matrix: builder.finish(), lower, upper, coneOf };
  }
}
