// Two changes of variables that give each row of a semidefinite cone a column of its own, where modelling tools
// state a matrix variable in another way.
import { forEachPacked, matrixOrder, packedIndex } from '@coneyard/models';
import { newInts, newReals } from '../../sparse/allocate.js';
import { CANCELLATION, RowBuilder } from '../../sparse/assemble.js';
import { rowTimes, type RowMatrix } from '../../sparse/row-matrix.js';
import { transpose } from '../../sparse/transpose.js';
import type { Rewriting, RowForm } from '../row-form.js';
import { curvedColumns, type ConeRows } from './choose-forms.js';

/** x[j] becomes `own` times itself plus `factor` times the column `other`. */
type Replacements = Map<number, { own: number; other: number; factor: number }>;

/** `singles` maps rows of one entry to the column that they use instead of the replacement. */
function replaceColumns(
  form: RowForm,
  replacements: Replacements,
  added: number,
  singles: Map<number, number>,
): Rewriting {
  const { matrix } = form;
  const change = new RowBuilder(form.linear.length, form.linear.length + replacements.size);
  const linear = newReals(form.linear.length + added);
  form.linear.forEach((cost, j) => {
    const replacement = replacements.get(j);
    change.add(j, replacement?.own ?? 1);
    if (replacement) change.add(replacement.other, replacement.factor);
    change.endRow();
    linear[j] = (replacement?.own ?? 1) * cost;
  });
  for (const [j, { other, factor }] of replacements) {
    const cost = linear[other] + factor * form.linear[j];
    linear[other] = Math.abs(cost) <= CANCELLATION * Math.abs(linear[other]) ? 0 : cost;
  }
  const oldByNew = change.finish();
  const builder = new RowBuilder(matrix.rowCount, 2 * matrix.index.length);
  for (let row = 0; row < matrix.rowCount; row++) {
    const single = singles.get(row);
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      if (single === undefined) builder.addRow(oldByNew, matrix.index[k], matrix.values[k]);
      else builder.add(single, matrix.values[k]);
    }
    builder.endRow();
  }
  return {
    form: { ...form, linear, matrix: builder.finish() },
    restore: ({ x, y }) => ({ x: form.linear.map((_, j) => rowTimes(oldByNew, j, x)), y }),
  };
}

/** By column: how many rows of semidefinite cones use it, or -1 if Q does. */
function countUses(form: RowForm, cones: ConeRows[]): Int32Array {
  const { start, index } = form.matrix;
  const uses = newInts(form.linear.length);
  for (const { begin, end } of cones) for (let k = start[begin]; k < start[end]; k++) uses[index[k]]++;
  const isCurved = curvedColumns(form);
  return uses.map((count, j) => (isCurved[j] ? -1 : count));
}

/** CVXPY's X >> 0, for an X that is not declared symmetric, has the rows (X[i,j] + X[j,i]) / 2. Each becomes a column. */
export function mergeMirroredColumns(form: RowForm, cones: ConeRows[]): Rewriting | undefined {
  const { start, index, values } = form.matrix;
  const uses = countUses(form, cones);
  const replacements: Replacements = new Map();
  for (const { begin, end } of cones) {
    for (let row = begin; row < end; row++) {
      const k = start[row];
      if (
        start[row + 1] !== k + 2 ||
        values[k] !== values[k + 1] ||
        uses[index[k]] !== 1 ||
        uses[index[k + 1]] !== 1
      )
        continue;
      replacements.set(index[k], { own: 1, other: index[k + 1], factor: -1 });
    }
  }
  return replacements.size > 0 ? replaceColumns(form, replacements, 0, new Map()) : undefined;
}

/** If the cone's matrix is [R -I; I R] for every x, the pairs of its rows that are equal but for sign. */
function hermitianPairs({ matrix, lower }: RowForm, { begin, end }: ConeRows): [number, number][] {
  const { start, index, values } = matrix;
  const order = matrixOrder(end - begin);
  const half = order / 2;
  const pairs: [number, number][] = [];
  const rowAt = (i: number, j: number): number => begin + packedIndex(order, i, j);
  const pairUp = (a: number, b: number, sign: number): boolean => {
    const length = start[a + 1] - start[a];
    if (length !== start[b + 1] - start[b] || lower[a] !== sign * lower[b]) return false;
    for (let k = 0; k < length; k++)
      if (index[start[a] + k] !== index[start[b] + k] || values[start[a] + k] !== sign * values[start[b] + k])
        return false;
    pairs.push([a, b]);
    return true;
  };
  let holds = order % 2 === 0;
  forEachPacked(holds ? half : 0, (_, i, j) => {
    holds &&=
      pairUp(rowAt(i, j), rowAt(half + i, half + j), 1) && pairUp(rowAt(half + i, j), rowAt(half + j, i), -1);
  });
  return holds ? pairs : [];
}

function countRowsUsing({ start, index }: RowMatrix, columns: number[]): number {
  return new Set(columns.flatMap((j) => [...index.subarray(start[j], start[j + 1])])).size;
}

/**
 * A Hermitian variable R + iI arrives as the real matrix [R -I; I R], which uses each column twice. Each use gets a
 * column of its own, and all other rows their mean: if [P Q'; Q S] is semidefinite, so is its mean with [S -Q; -Q' P].
 */
export function splitHermitianColumns(form: RowForm, cones: ConeRows[]): Rewriting | undefined {
  const { start, index } = form.matrix;
  const uses = countUses(form, cones);
  const replacements: Replacements = new Map();
  const singles = new Map<number, number>();
  let byColumn: RowMatrix | undefined;
  for (const cone of cones) {
    const pairs = hermitianPairs(form, cone).filter(
      ([row]) => start[row + 1] === start[row] + 1 && uses[index[start[row]]] === 2,
    );
    if (pairs.length === 0) continue;
    const columns = pairs.map(([row]) => index[start[row]]);
    const users =
      countRowsUsing((byColumn ??= transpose(form.matrix, form.linear.length)), columns) - 2 * pairs.length;
    if (users + cone.end - cone.begin - 2 * pairs.length >= pairs.length) continue;
    pairs.forEach(([row, twin], k) => {
      const other = form.linear.length + replacements.size;
      replacements.set(columns[k], { own: 0.5, other, factor: 0.5 });
      singles.set(row, columns[k]).set(twin, other);
    });
  }
  return replacements.size > 0 ? replaceColumns(form, replacements, replacements.size, singles) : undefined;
}
