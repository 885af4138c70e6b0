// A RowForm's way into the kernels. Its Q and its cones stay outside.
import type { Workspace } from '../memory/workspace.js';
import type { RowMatrix } from '../sparse/row-matrix.js';
import type { Rewriting, RowForm } from './row-form.js';

/** The kernels' record of a matrix that lies in the workspace. */
export function rowsRecord({ kernels }: Workspace, { rowCount, start, index, values }: RowMatrix): number {
  return kernels.newRows(rowCount, start.byteOffset, index.byteOffset, values.byteOffset);
}

export function formRecord(workspace: Workspace, { linear, matrix, lower, upper, coneOf }: RowForm): number {
  const rows = rowsRecord(workspace, matrix);
  return workspace.kernels.newForm(
    linear.length,
    linear.byteOffset,
    rows,
    lower.byteOffset,
    upper.byteOffset,
    coneOf.byteOffset,
  );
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

function copyOfMatrix(workspace: Workspace, { rowCount, start, index, values }: RowMatrix): RowMatrix {
  return {
    rowCount,
    start: workspace.copyOfInts(start),
    index: workspace.copyOfInts(index),
    values: workspace.copyOfReals(values),
  };
}

/** Steps that were taken outside the workspace, as one whose form and restored solutions lie in it. */
export function broughtInto(workspace: Workspace, steps: Rewriting[]): Rewriting {
  const { form } = steps[steps.length - 1];
  return {
    form: {
      ...form,
      linear: workspace.copyOfReals(form.linear),
      matrix: copyOfMatrix(workspace, form.matrix),
      lower: workspace.copyOfReals(form.lower),
      upper: workspace.copyOfReals(form.upper),
      coneOf: workspace.copyOfInts(form.coneOf),
    },
    restore(solution, isRay) {
      const { x, y } = steps.reduceRight((later, step) => step.restore(later, isRay), solution);
      return { x: workspace.copyOfReals(x), y: workspace.copyOfReals(y) };
    },
  };
}
