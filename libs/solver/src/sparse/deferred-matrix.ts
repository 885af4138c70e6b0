// A matrix of millions of entries takes longer to list in JavaScript's arrays than the solver takes to read it.
import type { SparseMatrix } from '@coneyard/models';

export type EntryLists = SparseMatrix | { rows: Int32Array; cols: Int32Array; values: Float64Array };

export interface EntrySource {
  /** There are no more entries than this. */
  most: number;
  /** Fills the lists from their start, the same each time, and returns the number of entries. */
  write(lists: EntryLists): number;
}

const LEAST_DEFERRED_ENTRIES = 2 ** 16;
const sources = new WeakMap<SparseMatrix, EntrySource>();

/** In lists of their full length, since growing them would copy the entries several times. */
function listed({ most, write }: EntrySource): SparseMatrix {
  const matrix: SparseMatrix = { rows: new Array(most), cols: new Array(most), values: new Array(most) };
  matrix.rows.length = matrix.cols.length = matrix.values.length = write(matrix);
  return matrix;
}

/** The lists of a large matrix are made only if something reads them. The solver has it written into its own memory. */
export function matrixFrom(source: EntrySource): SparseMatrix {
  if (source.most < LEAST_DEFERRED_ENTRIES) return listed(source);
  let lists: SparseMatrix | undefined;
  const read = (): SparseMatrix => {
    // The reader may change them.
    sources.delete(matrix);
    return (lists ??= listed(source));
  };
  const matrix: SparseMatrix = {
    get rows() {
      return read().rows;
    },
    get cols() {
      return read().cols;
    },
    get values() {
      return read().values;
    },
  };
  sources.set(matrix, source);
  return matrix;
}

export function mostEntriesOf(matrix: SparseMatrix | undefined): number {
  return matrix ? (sources.get(matrix)?.most ?? matrix.values.length) : 0;
}

/** Copies the entries to the start of the lists, and returns their number. */
export function writeEntries(matrix: SparseMatrix, lists: Exclude<EntryLists, SparseMatrix>): number {
  const source = sources.get(matrix);
  if (source) return source.write(lists);
  lists.rows.set(matrix.rows);
  lists.cols.set(matrix.cols);
  lists.values.set(matrix.values);
  return matrix.values.length;
}
