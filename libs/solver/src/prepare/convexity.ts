import { InputError } from '@coneyard/models';
import type { Workspace } from '../memory/workspace.js';
import { newReals } from '../sparse/allocate.js';
import { diagonalOf, haveSamePattern, type RowMatrix } from '../sparse/row-matrix.js';
import { largest } from '../sparse/vectors.js';

/**
 * How negative an eigenvalue of Q may be, once its diagonal is scaled to 1, and still count as rounding:
 * a singular covariance written with eight digits comes this close.
 */
const ROUNDED_EIGENVALUE = 1e-7;
const ROUNDING = 1e-14;

function refuse(sign: number, detail: string): never {
  const need = sign > 0 ? 'positive semidefinite when minimising' : 'negative semidefinite when maximising';
  throw new InputError(`the objective is not convex: Q must be ${need}, but ${detail}`, {
    field: 'objective.quadratic',
  });
}

/** Whether Q is a positive multiple of `known`, as in a sweep over risk aversion. */
export function isMultipleOf(Q: RowMatrix, known: RowMatrix): boolean {
  if (!haveSamePattern(Q, known)) return false;
  const ratio = Q.values[0] / known.values[0];
  for (let k = 0; k < Q.values.length; k++) {
    if (!(Math.abs(Q.values[k] - ratio * known.values[k]) <= ROUNDING * Math.abs(Q.values[k]))) return false;
  }
  return !(ratio <= 0);
}

/** Refuses a Q (its lower triangle, as minimised) that is not positive semidefinite. */
export function requireConvex(Q: RowMatrix, sign: number, workspace: Workspace): void {
  const mark = workspace.kernels.arenaMark();
  try {
    factorOrRefuse(Q, sign, workspace);
  } finally {
    workspace.kernels.arenaRelease(mark);
  }
}

function factorOrRefuse(Q: RowMatrix, sign: number, workspace: Workspace): void {
  const { rowCount: size, start, index, values } = Q;
  const { kernels } = workspace;
  const diagonal = diagonalOf(Q);
  const noise = ROUNDING * largest(values);
  const scale = diagonal.map((entry) => 1 / Math.sqrt(Math.max(entry, noise / ROUNDED_EIGENVALUE)));
  const wrong = diagonal.findIndex((entry) => entry < -noise);
  if (wrong >= 0) refuse(sign, `its diagonal entry ${wrong} is ${sign * diagonal[wrong]}`);

  const [rows, cols] = [workspace.ints(index.length), workspace.ints(index.length)];
  const entries = workspace.reals(index.length);
  const rowSums = newReals(size);
  let count = 0;
  for (let i = 0; i < size; i++) {
    for (let k = start[i]; k < start[i + 1] && index[k] < i; k++, count++) {
      rows[count] = i;
      cols[count] = index[k];
      entries[count] = values[k] * scale[i] * scale[index[k]];
      rowSums[i] += Math.abs(values[k]);
      rowSums[index[k]] += Math.abs(values[k]);
    }
  }
  if (rowSums.every((sum, i) => sum <= diagonal[i] + noise)) return;

  const [shifted, least, scratch] = [workspace.reals(size), workspace.reals(size), workspace.reals(size)];
  for (let i = 0; i < size; i++) {
    shifted[i] = Math.max(0, diagonal[i]) * scale[i] ** 2 + 2 * ROUNDED_EIGENVALUE;
    least[i] = ROUNDED_EIGENVALUE;
  }
  const factor = kernels.analyse(
    size,
    count,
    rows.byteOffset,
    cols.byteOffset,
    workspace.ints(size).fill(0).byteOffset,
  );
  const [a, d, floors] = [entries.byteOffset, shifted.byteOffset, least.byteOffset];
  if (kernels.factorise(factor, a, d, floors, 0, scratch.byteOffset) > 0) {
    refuse(
      sign,
      `it has a ${sign > 0 ? 'negative' : 'positive'} eigenvalue. If that comes from rounding, give Q more digits or a slightly larger diagonal`,
    );
  }
}
