// A RowForm's way into the kernels. Its Q and its cones stay outside.
import type { Workspace } from '../memory/workspace.js';
import { copyOfMatrix, rowsRecord } from '../sparse/kernel-matrix.js';
import type { Rewriting, RowForm } from './row-form.js';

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
