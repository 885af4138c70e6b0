import type { SparseMatrix } from '@coneyard/models';
import type { Vector } from './dense.js';

/** Builds a sparse matrix in lists of their full length, since growing them would copy millions of entries several times. */
export class Triplets {
  private readonly matrix: SparseMatrix;
  private count = 0;

  constructor(most: number) {
    this.matrix = { rows: new Array(most), cols: new Array(most), values: new Array(most) };
  }

  add(row: number, col: number, value: number): void {
    const { rows, cols, values } = this.matrix;
    rows[this.count] = row;
    cols[this.count] = col;
    values[this.count++] = value;
  }

  /** The nonzero entries of `run`, times a factor, from the column `first` on. */
  addRun(row: number, first: number, run: Vector, times: number): void {
    const { rows, cols, values } = this.matrix;
    // One kind of list keeps the loop fast.
    const entries = run instanceof Float64Array ? run : Float64Array.from(run);
    let k = this.count;
    for (let j = 0; j < entries.length; j++) {
      if (entries[j] === 0) continue;
      rows[k] = row;
      cols[k] = first + j;
      values[k++] = entries[j] * times;
    }
    this.count = k;
  }

  finish(): SparseMatrix {
    const { rows, cols, values } = this.matrix;
    rows.length = cols.length = values.length = this.count;
    return this.matrix;
  }
}
