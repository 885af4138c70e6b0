import { InputError } from '../input-error.js';
import type { SparseMatrix } from '../problem/problem.js';
import { addEntry, emptyMatrix } from '../problem/sparse.js';

/** A sparse matrix whose entries are overwritten, not added to. */
export class EditableMatrix {
  private readonly rows = new Map<number, Map<number, number>>();

  setEntries(rows: number[], cols: number[], values: number[]): void {
    rows.forEach((row, k) => {
      const entries = this.rows.get(row) ?? new Map<number, number>();
      this.rows.set(row, entries.set(cols[k], values[k]));
    });
  }

  replaceRow(row: number, cols: number[], values: number[]): void {
    requireDistinct(cols, 'variables');
    this.rows.set(row, new Map(cols.map((col, k) => [col, values[k]])));
  }

  toTriplets(): SparseMatrix {
    const matrix = emptyMatrix();
    for (const row of Int32Array.from(this.rows.keys()).sort()) {
      for (const [col, value] of this.rows.get(row) ?? []) if (value !== 0) addEntry(matrix, row, col, value);
    }
    return matrix;
  }
}

function requireDistinct(indices: number[], field: string): void {
  const seen = new Set<number>();
  for (const index of indices) {
    if (seen.has(index)) throw new InputError(`index ${index} is listed twice`, { field });
    seen.add(index);
  }
}
