import type { SparseMatrix } from '@coneyard/models';
import { matrixFrom, type EntryLists } from '@coneyard/solver/dense';
import type { Vector } from './dense.js';

/** Writes a sparse matrix's entries one after another. */
class Triplets {
  count = 0;

  constructor(private readonly matrix: EntryLists) {}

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
}

/** A matrix of up to `most` entries. `addAll` may be called later, and more than once. */
export function sparseMatrix(most: number, addAll: (triplets: Triplets) => void): SparseMatrix {
  return matrixFrom({
    most,
    write(lists) {
      const triplets = new Triplets(lists);
      addAll(triplets);
      return triplets.count;
    },
  });
}
