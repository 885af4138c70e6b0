// Matrices in the kernels' memory.
import type { SparseMatrix } from '@coneyard/models';
import type { Workspace } from '../memory/workspace.js';
import { mostEntriesOf, writeEntries } from './deferred-matrix.js';
import { firstRows, type RowMatrix } from './row-matrix.js';

/** The kernels' record of a matrix that lies in the workspace. */
export function rowsRecord({ kernels }: Workspace, { rowCount, start, index, values }: RowMatrix): number {
  return kernels.newRows(rowCount, start.byteOffset, index.byteOffset, values.byteOffset);
}

/** Uninitialised. */
export function newMatrix(workspace: Workspace, rowCount: number, entryCount: number): RowMatrix {
  return {
    rowCount,
    start: workspace.ints(rowCount + 1),
    index: workspace.ints(entryCount),
    values: workspace.bareReals(entryCount),
  };
}

export function copyOfMatrix(workspace: Workspace, { rowCount, start, index, values }: RowMatrix): RowMatrix {
  return {
    rowCount,
    start: workspace.copyOfInts(start),
    index: workspace.copyOfInts(index),
    values: workspace.copyOfReals(values),
  };
}

const NO_ENTRIES: SparseMatrix = { rows: [], cols: [], values: [] };

export interface RowBlock {
  matrix: SparseMatrix | undefined;
  rowCount: number;
}

/** factor times the blocks, one below the other. */
export function stackBlocks(workspace: Workspace, blocks: RowBlock[], factor = 1): RowMatrix {
  const { kernels } = workspace;
  const stacked = newMatrix(
    workspace,
    blocks.reduce((sum, { rowCount }) => sum + rowCount, 0),
    blocks.reduce((sum, { matrix }) => sum + mostEntriesOf(matrix), 0),
  );
  const { start, index, values } = stacked;
  let first = (start[0] = 0);
  workspace.temporarily(() => {
    for (const { matrix = NO_ENTRIES, rowCount } of blocks) {
      const rowList = workspace.ints(mostEntriesOf(matrix));
      const [rows, starts] = [rowList.byteOffset, start.byteOffset + 4 * first];
      const count = writeEntries(matrix, {
        rows: rowList,
        cols: first === 0 ? index : index.subarray(start[first]),
        values: first === 0 ? values : values.subarray(start[first]),
      });
      if (!kernels.countEntries(count, rows, rowCount, starts))
        kernels.placeEntries(count, rows, rowCount, starts, index.byteOffset, values.byteOffset);
      first += rowCount;
    }
    if (factor !== 1) kernels.scale(values.byteOffset, factor, values.byteOffset, values.length);
    kernels.tidyRows(rowsRecord(workspace, stacked));
  });
  return firstRows(stacked, stacked.rowCount);
}
