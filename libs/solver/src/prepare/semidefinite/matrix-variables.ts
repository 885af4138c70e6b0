// Rewrites a form so that each row of a matrix variable has a column of its own, which otherwise only equations use.
import { LINEAR, type Rewriting, type RowForm } from '../row-form.js';
import { newInts, newReals } from '../../sparse/allocate.js';
import { RowBuilder } from '../../sparse/assemble.js';
import { largest } from '../../sparse/vectors.js';
import { FormChoice, NO_OWNER, isEquation, semidefiniteRows, type ConeRows } from './choose-forms.js';
import { mergeMirroredColumns, splitHermitianColumns } from './own-columns.js';

/**
 * Replaces each of the rows, which must rise, by a new column, and appends the equation that defines that column.
 */
function moveToEquations(form: RowForm, rows: number[]): Rewriting {
  const { matrix } = form;
  const [rowCount, columnCount] = [matrix.rowCount, form.linear.length];
  const total = rowCount + rows.length;
  const builder = new RowBuilder(total, matrix.index.length + 2 * rows.length);
  const [lower, upper, coneOf] = [newReals(total), newReals(total), newInts(total).fill(LINEAR)];
  const linear = newReals(columnCount + rows.length);
  lower.set(form.lower);
  upper.set(form.upper);
  coneOf.set(form.coneOf);
  linear.set(form.linear);
  const sizes = rows.map((row) => largest(matrix.values, matrix.start[row], matrix.start[row + 1]) || 1);
  for (let row = 0, k = 0; row < rowCount; row++) {
    if (row === rows[k]) builder.add(columnCount + k, sizes[k++]);
    else builder.addRow(matrix, row, 1);
    builder.endRow();
  }
  rows.forEach((row, k) => {
    builder.addRow(matrix, row, 1);
    builder.add(columnCount + k, -sizes[k]);
    const equation = builder.endRow();
    if (coneOf[row] === LINEAR) return;
    // The cone's constant goes with the equation, so that the new column is the cone's own entry.
    lower[equation] = upper[equation] = lower[row];
    lower[row] = 0;
  });
  return {
    form: { ...form, linear, matrix: builder.finish(), lower, upper, coneOf },
    restore: ({ x, y }) => ({ x: x.subarray(0, columnCount), y: y.subarray(0, rowCount) }),
  };
}

/** No rewriting if every cone is cheaper as an inequality. */
function isolateVariables(form: RowForm, found: ConeRows[]): Rewriting | undefined {
  const { variables, ownerOf } = new FormChoice(form, found);
  if (variables.size === 0) return undefined;
  const { rowCount, start, index } = form.matrix;
  const moved: number[] = [];
  for (let row = 0; row < rowCount; row++) {
    if (isEquation(form, row)) continue;
    const owners = index.subarray(start[row], start[row + 1]).map((j) => ownerOf[j]);
    const mustMove = variables.has(form.coneOf[row])
      ? owners[0] !== row
      : owners.some((owner) => owner !== NO_OWNER);
    if (mustMove) moved.push(row);
  }
  const cones = form.cones.map((cone, k) => (variables.has(k) ? { ...cone, isVariable: true } : cone));
  return moveToEquations({ ...form, cones }, moved);
}

/** Rewritings, each applying to the form of the one before. */
export function poseMatrixVariables(form: RowForm): Rewriting[] {
  const cones = semidefiniteRows(form);
  const steps: Rewriting[] = [];
  if (cones.length === 0) return steps;
  for (const rewrite of [mergeMirroredColumns, splitHermitianColumns, isolateVariables]) {
    const step = rewrite(steps.at(-1)?.form ?? form, cones);
    if (step) steps.push(step);
  }
  return steps;
}
