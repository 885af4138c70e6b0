// Rounds of reductions, which the kernels in `prepare` carry out. Forms and solutions lie in the workspace.
import { at, type Workspace } from '../memory/workspace.js';
import type { Solution } from '../model/model.js';
import { RowBuilder } from '../sparse/assemble.js';
import { newMatrix } from '../sparse/kernel-matrix.js';
import { firstRows, symmetricTimes, type RowMatrix } from '../sparse/row-matrix.js';
import { formRecord } from './kernel-form.js';
import type { Rewriting, RowForm } from './row-form.js';

/** A round costs about a third of an iteration; it must remove this share of the rows and columns to pay. */
const WORTHWHILE_SHARE = 0.02;
const MOST_ROUNDS = 8;

/** The address of a mark for each column that Q has an entry in. */
function markCurved(workspace: Workspace, { linear, quadratic }: RowForm): number {
  const { rowCount, start, index } = quadratic;
  const marks = workspace.ints(linear.length);
  // Vectors are padded to 16 bytes, so there is room for an odd one out.
  workspace.kernels.fill(marks.byteOffset, 0, Math.ceil(marks.length / 2));
  let markCount = 0;
  for (let j = 0; j < rowCount; j++) markCount += marks[j] = start[j + 1] > start[j] ? 1 : 0;
  if (markCount < rowCount) for (let k = 0; k < index.length; k++) marks[index[k]] = 1;
  return marks.byteOffset;
}

function withoutColumns(quadratic: RowMatrix, newColumn: Int32Array): RowMatrix {
  if (quadratic.rowCount === 0) return quadratic;
  const builder = new RowBuilder(quadratic.rowCount, quadratic.index.length);
  for (let j = 0; j < quadratic.rowCount; j++) {
    if (newColumn[j] < 0) continue;
    builder.addRow(quadratic, j, 1, newColumn);
    builder.endRow();
  }
  return builder.finish();
}

/** Removes the dropped rows, and each pivot's row and column. */
class Substitution implements Rewriting {
  readonly form: RowForm;
  private readonly newColumn: Int32Array;
  private readonly newRow: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly before: RowForm,
    private readonly pivots: number,
  ) {
    const { kernels } = workspace;
    const { linear, matrix, quadratic, cones } = before;
    const pivotCount = kernels.pivotCount(pivots);
    const rowCount = matrix.rowCount - kernels.droppedRowCount(pivots) - pivotCount;
    const newColumn = (this.newColumn = workspace.ints(linear.length));
    this.newRow = workspace.allocate(4 * matrix.rowCount);
    const origin = workspace.bareReals(linear.length);
    kernels.renumber(pivots, newColumn.byteOffset, this.newRow, at(origin, 0));
    const gradient = this.gradientAt(origin);
    const twiceRise =
      kernels.dot(at(linear, 0), at(origin, 0), linear.length) +
      kernels.dot(gradient, at(origin, 0), linear.length);
    const form = (this.form = {
      linear: workspace.bareReals(linear.length - pivotCount),
      quadratic: pivotCount > 0 ? withoutColumns(quadratic, newColumn) : quadratic,
      constant: before.constant + twiceRise / 2,
      matrix: newMatrix(workspace, rowCount, matrix.index.length + kernels.addedEntries(pivots)),
      lower: workspace.bareReals(rowCount),
      upper: workspace.bareReals(rowCount),
      coneOf: workspace.ints(rowCount),
      cones,
    });
    kernels.reduceObjective(pivots, newColumn.byteOffset, gradient, at(form.linear, 0));
    kernels.reduceRows(pivots, newColumn.byteOffset, this.newRow, formRecord(workspace, form));
    form.matrix = firstRows(form.matrix, rowCount);
  }

  restore(reduced: Solution, isRay: boolean): Solution {
    const { workspace, pivots, newColumn } = this;
    const { kernels } = workspace;
    const x = workspace.bareReals(newColumn.length);
    const y = workspace.bareReals(this.before.matrix.rowCount);
    kernels.restoreColumns(pivots, newColumn.byteOffset, at(reduced.x, 0), Number(isRay), at(x, 0));
    const gradient = isRay ? workspace.zeros(x.length) : this.gradientAt(x);
    kernels.restoreMultipliers(pivots, this.newRow, at(reduced.y, 0), gradient, at(y, 0));
    return { x, y };
  }

  /** The address of c + Qx. Only the pivots' columns need it. */
  private gradientAt(x: Float64Array): number {
    const { workspace } = this;
    const { linear, quadratic } = this.before;
    const isNeeded = quadratic.rowCount > 0 && workspace.kernels.pivotCount(this.pivots) > 0;
    const bend = isNeeded
      ? at(workspace.copyOfReals(symmetricTimes(quadratic, x)), 0)
      : workspace.zeros(x.length);
    workspace.kernels.combine(bend, 1, bend, 1, at(linear, 0), x.length);
    return bend;
  }
}

/** Each round applies to the form of the one before. */
export function presolve(form: RowForm, workspace: Workspace): Rewriting[] {
  const { kernels } = workspace;
  const rounds: Rewriting[] = [];
  const unit = kernels.boundUnit(formRecord(workspace, form));
  while (rounds.length < MOST_ROUNDS) {
    const mark = kernels.arenaMark();
    const shortRows = kernels.findShortRows(formRecord(workspace, form), unit);
    const isCurved = markCurved(workspace, form);
    const pivots = kernels.choosePivots(kernels.findImpliedRows(shortRows, isCurved), isCurved);
    const removed = kernels.droppedRowCount(pivots) + 2 * kernels.pivotCount(pivots);
    // The first round always runs, so that a fixed variable comes back exact.
    const needed = rounds.length > 0 ? WORTHWHILE_SHARE * (form.matrix.rowCount + form.linear.length) : 0;
    if (removed <= needed) {
      kernels.arenaRelease(mark);
      break;
    }
    const round = new Substitution(workspace, form, pivots);
    rounds.push(round);
    form = round.form;
  }
  return rounds;
}
