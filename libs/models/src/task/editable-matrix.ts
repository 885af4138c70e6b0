import { InputError } from '../input-error.js';
import type { SparseMatrix } from '../problem/problem.js';
import { addEntry, emptyMatrix, filled } from '../problem/sparse.js';
import { renumberedKeys } from './arguments.js';

/** A sparse matrix whose entries are overwritten, not added to. */
export class EditableMatrix {
  private rows = new Map<number, Map<number, number>>();
  /** No column from this one on has an entry, so a matrix that is filled from left to right needs no search. */
  private width = 0;

  setEntries(rows: number[], cols: number[], values: number[]): void {
    rows.forEach((row, k) => {
      const entries = this.rows.get(row) ?? new Map<number, number>();
      this.rows.set(row, entries.set(cols[k], values[k]));
      this.width = Math.max(this.width, cols[k] + 1);
    });
  }

  replaceRow(row: number, cols: number[], values: number[]): void {
    requireDistinct(cols, 'variables');
    this.rows.delete(row);
    this.setEntries(filled(cols.length, row), cols, values);
  }

  replaceColumn(col: number, rows: number[], values: number[]): void {
    requireDistinct(rows, 'constraints');
    if (col < this.width) for (const entries of this.rows.values()) entries.delete(col);
    this.setEntries(rows, filled(rows.length, col), values);
  }

  entry(row: number, col: number): number {
    return this.rows.get(row)?.get(col) ?? 0;
  }

  /** `places` gives each row its new index, or -1 to drop it. */
  renumberRows(places: number[]): void {
    this.rows = renumberedKeys(this.rows, places);
  }

  renumberColumns(places: number[]): void {
    for (const [row, entries] of this.rows) this.rows.set(row, renumberedKeys(entries, places));
  }

  toTriplets(): SparseMatrix {
    const matrix = emptyMatrix();
    for (const row of Int32Array.from(this.rows.keys()).sort()) {
      for (const [col, value] of this.rows.get(row) ?? []) if (value !== 0) addEntry(matrix, row, col, value);
    }
    return matrix;
  }
}

export function requireDistinct(indices: number[], field: string): void {
  const seen = new Set<number>();
  for (const index of indices) {
    if (seen.has(index)) throw new InputError(`index ${index} is listed twice`, { field });
    seen.add(index);
  }
}
