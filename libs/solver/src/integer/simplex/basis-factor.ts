import { PackedVectors, type SparseVector } from './rows.js';

/** A pivot is at least this share of the largest entry that is left in its column. */
const PIVOT_THRESHOLD = 0.1;
const SINGULAR_PIVOT = 1e-10;
const NEGLIGIBLE = 1e-14;
const MOST_UPDATES = 80;
const NONE = -1;

/** A sparse LU factorisation of a square matrix B, with product-form updates when a column is replaced. */
export class BasisFactor {
  private readonly lower = new PackedVectors();
  private readonly upper = new PackedVectors();
  private readonly updates = new PackedVectors();
  private readonly byRow = new PackedVectors();
  private readonly lowerRows: number[] = [];
  private readonly updateColumns: number[] = [];
  private readonly updatePivots: number[] = [];
  private readonly pivotRows: Int32Array;
  private readonly pivotColumns: Int32Array;
  private readonly pivots: Float64Array;
  /** Entries in the part that is not yet factorised; NONE once the row or column has its pivot. */
  private readonly rowCounts: Int32Array;
  private readonly columnCounts: Int32Array;
  private readonly work: Float64Array;
  private readonly isListed: Uint8Array;

  constructor(private readonly size: number) {
    const ints = (): Int32Array => new Int32Array(size);
    [this.pivotRows, this.pivotColumns, this.rowCounts, this.columnCounts] = [ints(), ints(), ints(), ints()];
    [this.pivots, this.work] = [new Float64Array(size), new Float64Array(size)];
    this.isListed = new Uint8Array(size);
  }

  get updateCount(): number {
    return this.updates.count;
  }

  /** Whether factorising again would now be cheaper than carrying the updates. */
  get isStale(): boolean {
    const factorEntries = this.size + this.lower.entries + this.upper.entries;
    return this.updates.count >= MOST_UPDATES || this.updates.entries > 4 * factorEntries;
  }

  /** Where B is singular, column k is taken to be the unit vector of a row, and `onRepair` is told. */
  factorise(columns: readonly SparseVector[], onRepair: (column: number, row: number) => void): void {
    const { size, rowCounts, columnCounts } = this;
    for (const part of [this.lower, this.upper, this.updates]) part.truncate(0);
    const { start } = this.byRow.transposeOf(columns, size);
    for (let k = 0; k < size; k++) {
      rowCounts[k] = start[k + 1] - start[k];
      columnCounts[k] = columns[k].index.length;
    }
    this.pivotOnColumnSingletons(columns);
    this.pivotOnRowSingletons(columns);
    const nucleus: number[] = [];
    for (let k = 0; k < size; k++) if (columnCounts[k] !== NONE) nucleus.push(k);
    nucleus.sort((a, b) => columnCounts[a] - columnCounts[b]);
    const firstLower = this.lower.count;
    const dependent = nucleus.filter((column) => !this.eliminate(column, columns[column], firstLower));
    for (const column of dependent) {
      const row = rowCounts.findIndex((count) => count !== NONE);
      this.closePivot(row, column, 1);
      onRepair(column, row);
    }
  }

  /** Solves B out = b, and leaves b zero. */
  solve(b: Float64Array, out: Float64Array): void {
    const { lower, upper, updates, lowerRows, pivotRows, pivotColumns, pivots } = this;
    for (let t = 0; t < lower.count; t++) if (b[lowerRows[t]] !== 0) lower.addTo(t, -b[lowerRows[t]], b);
    for (let t = this.size - 1; t >= 0; t--) {
      const entry = b[pivotRows[t]];
      b[pivotRows[t]] = 0;
      if (Math.abs(entry) > NEGLIGIBLE) upper.addTo(t, -(out[pivotColumns[t]] = entry / pivots[t]), b);
      else out[pivotColumns[t]] = 0;
    }
    for (let t = 0; t < updates.count; t++) {
      const column = this.updateColumns[t];
      if (out[column] !== 0) updates.addTo(t, -(out[column] /= this.updatePivots[t]), out);
    }
  }

  /** Solves B' out = b, and leaves b zero. */
  solveTransposed(b: Float64Array, out: Float64Array): void {
    const { lower, updates, lowerRows, pivotRows, pivotColumns, pivots, size } = this;
    for (let t = updates.count - 1; t >= 0; t--) {
      const column = this.updateColumns[t];
      b[column] = (b[column] - updates.dot(t, b)) / this.updatePivots[t];
    }
    const { start, index, values } = this.upper;
    for (let t = 0, k = 0; t < size; t++) {
      let entry = b[pivotColumns[t]];
      for (const end = start[t + 1]; k < end; k++) entry -= values[k] * out[index[k]];
      out[pivotRows[t]] = Math.abs(entry) > NEGLIGIBLE ? entry / pivots[t] : 0;
    }
    b.fill(0);
    for (let t = lower.count - 1; t >= 0; t--) out[lowerRows[t]] -= lower.dot(t, out);
  }

  /** Replaces a column of B by the vector a, given the solution of B solved = a. */
  replace(column: number, solved: Float64Array): void {
    const { updates } = this;
    for (let k = 0; k < solved.length; k++) {
      if (Math.abs(solved[k]) > NEGLIGIBLE && k !== column) updates.push(k, solved[k]);
    }
    this.updateColumns[updates.count] = column;
    this.updatePivots[updates.count] = solved[column];
    updates.close();
  }

  /** Undoes the latest replacements. */
  keepUpdates(count: number): void {
    this.updates.truncate(count);
  }

  private pivotOnColumnSingletons(columns: readonly SparseVector[]): void {
    const { rowCounts, columnCounts, byRow } = this;
    const queue: number[] = [];
    for (let k = 0; k < this.size; k++) if (columnCounts[k] === 1) queue.push(k);
    for (const column of queue) {
      if (columnCounts[column] !== 1) continue;
      const { index } = columns[column];
      let entry = 0;
      while (rowCounts[index[entry]] === NONE) entry++;
      if (!this.pivotAsItStands(column, columns[column], entry)) continue;
      for (let k = byRow.start[index[entry]]; k < byRow.start[index[entry] + 1]; k++) {
        const other = byRow.index[k];
        if (columnCounts[other] !== NONE && --columnCounts[other] === 1) queue.push(other);
      }
    }
  }

  private pivotOnRowSingletons(columns: readonly SparseVector[]): void {
    const { rowCounts, columnCounts, byRow } = this;
    const queue: number[] = [];
    for (let k = 0; k < this.size; k++) if (rowCounts[k] === 1) queue.push(k);
    for (const row of queue) {
      if (rowCounts[row] !== 1) continue;
      let place = byRow.start[row];
      while (columnCounts[byRow.index[place]] === NONE) place++;
      const column = byRow.index[place];
      const { index } = columns[column];
      if (!this.pivotAsItStands(column, columns[column], index.indexOf(row))) continue;
      for (let k = 0; k < index.length; k++) {
        if (rowCounts[index[k]] !== NONE && --rowCounts[index[k]] === 1) queue.push(index[k]);
      }
    }
  }

  /** For a column that no earlier pivot has changed. */
  private pivotAsItStands(column: number, { index, values }: SparseVector, entry: number): boolean {
    const pivot = values[entry];
    if (Math.abs(pivot) < SINGULAR_PIVOT) return false;
    for (let k = 0; k < index.length; k++) if (k !== entry) this.store(index[k], values[k], pivot);
    this.closePivot(index[entry], column, pivot);
    return true;
  }

  /** Applies the nucleus's earlier pivots to a column, and pivots in its sparsest row that is stable. */
  private eliminate(column: number, { index, values }: SparseVector, firstLower: number): boolean {
    const { work, isListed, rowCounts, lower, lowerRows } = this;
    const rows: number[] = [];
    for (let k = 0; k < index.length; k++) {
      rows.push(index[k]);
      work[index[k]] = values[k];
      isListed[index[k]] = 1;
      if (rowCounts[index[k]] > 0) rowCounts[index[k]]--;
    }
    for (let t = firstLower; t < lower.count; t++) {
      const weight = work[lowerRows[t]];
      if (weight === 0) continue;
      for (let k = lower.start[t], end = lower.start[t + 1]; k < end; k++) {
        const row = lower.index[k];
        work[row] -= weight * lower.values[k];
        if (isListed[row]) continue;
        isListed[row] = 1;
        rows.push(row);
      }
    }
    const pivotRow = this.choosePivotRow(rows);
    const pivot = pivotRow === NONE ? 0 : work[pivotRow];
    for (const row of rows) {
      if (pivot !== 0 && row !== pivotRow && Math.abs(work[row]) > NEGLIGIBLE)
        this.store(row, work[row], pivot);
      work[row] = isListed[row] = 0;
    }
    if (pivot !== 0) this.closePivot(pivotRow, column, pivot);
    return pivot !== 0;
  }

  private choosePivotRow(rows: number[]): number {
    const { work, rowCounts } = this;
    let largest = 0;
    for (const row of rows) if (rowCounts[row] !== NONE) largest = Math.max(largest, Math.abs(work[row]));
    const least = Math.max(PIVOT_THRESHOLD * largest, SINGULAR_PIVOT);
    let best = NONE;
    for (const row of rows) {
      if (rowCounts[row] === NONE || Math.abs(work[row]) < least) continue;
      if (best === NONE || rowCounts[row] < rowCounts[best]) best = row;
    }
    return best;
  }

  private store(row: number, value: number, pivot: number): void {
    if (this.rowCounts[row] === NONE) this.upper.push(row, value);
    else this.lower.push(row, value / pivot);
  }

  private closePivot(row: number, column: number, pivot: number): void {
    const { lower, upper } = this;
    this.pivotRows[upper.count] = row;
    this.pivotColumns[upper.count] = column;
    this.pivots[upper.count] = pivot;
    this.rowCounts[row] = this.columnCounts[column] = NONE;
    upper.close();
    if (lower.entries === lower.start[lower.count]) return;
    this.lowerRows[lower.count] = row;
    lower.close();
  }
}
