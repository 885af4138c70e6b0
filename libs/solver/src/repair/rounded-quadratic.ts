import { InputError } from '@coneyard/models';
import { Workspace } from '../memory/workspace.js';
import type { Model } from '../model/model.js';
import { RowBuilder } from '../sparse/assemble.js';
import { diagonalOf, type RowMatrix } from '../sparse/row-matrix.js';
import { diagonalShifts, firstNegativeDiagonal } from './convexity.js';

function shiftsOf(Q: RowMatrix, workspace?: Workspace): Float64Array | undefined {
  return Workspace.lend((lent) => diagonalShifts(Q, lent), workspace);
}

function refuse(Q: RowMatrix, sign: number): never {
  const need = sign > 0 ? 'positive semidefinite when minimising' : 'negative semidefinite when maximising';
  const wrong = firstNegativeDiagonal(Q);
  const detail =
    wrong >= 0
      ? `its diagonal entry ${wrong} is ${sign * diagonalOf(Q)[wrong]}`
      : `it has a ${sign > 0 ? 'negative' : 'positive'} eigenvalue that is too large to come from rounding its entries to four decimals`;
  throw new InputError(`the objective is not convex: Q must be ${need}, but ${detail}`, {
    field: 'objective.quadratic',
  });
}

/** The shifts that make Q (as minimised) convex, or undefined if it needs none. Refuses a Q that they cannot mend. */
export function requireConvex(Q: RowMatrix, sign: number, workspace?: Workspace): Float64Array | undefined {
  if (Q.index.length === 0) return undefined;
  const shifts = shiftsOf(Q, workspace) ?? refuse(Q, sign);
  return shifts.some((shift) => shift > 0) ? shifts : undefined;
}

/** The model with Q + diag(shifts). */
export function withShiftedDiagonal(model: Model, shifts: Float64Array): Model {
  const { quadratic } = model;
  const builder = new RowBuilder(quadratic.rowCount, quadratic.index.length + quadratic.rowCount);
  for (let i = 0; i < quadratic.rowCount; i++) {
    builder.addRow(quadratic, i, 1);
    if (shifts[i] > 0) builder.add(i, shifts[i]);
    builder.endRow();
  }
  return { ...model, quadratic: builder.finish() };
}

/** The model with its Q made convex. Undefined if it needs no repair, or is beyond one. */
export function repairedModel(model: Model): Model | undefined {
  const shifts = shiftsOf(model.quadratic);
  return shifts?.some((shift) => shift > 0) ? withShiftedDiagonal(model, shifts) : undefined;
}
