// Whether Q is positive semidefinite, and if only rounding keeps it from that, what mends it.
import type { Workspace } from '../memory/workspace.js';
import { newInts, newReals } from '../sparse/allocate.js';
import { diagonalOf, haveSamePattern, withoutEmptyEnd, type RowMatrix } from '../sparse/row-matrix.js';
import { largest } from '../sparse/vectors.js';

const ROUNDING = 1e-14;
/** With the diagonal scaled to 1, a negative eigenvalue this small troubles neither the method nor the answer. */
const HARMLESS_EIGENVALUE = 1e-10;
/** Entries may have been rounded to this share of their size, as correlations printed to four decimals are... */
const RELATIVE_ROUNDING = 1e-4;
/** ...or to a grid: four decimals or finer, and twice that, because Q is twice the matrix of a quadratic form. */
const COARSEST_GRID = 2.001e-4;
/** A multiple of such a matrix has a coarser grid. From this order on, it may be this share of the largest entry. */
const MULTIPLE = { leastOrder: 4, coarsestGrid: 3e-3 };
/** Errors of up to half a grid step move the eigenvalues of an n by n matrix by about 0.6 sqrt(n) steps. */
const GRID_STEPS = 0.75;
/** A shift above this share of the trace would change the problem, not repair it. */
const MOST_OF_TRACE = 0.1;
/** The shift is at most this multiple of the least that would do. */
const SHIFT_PRECISION = 1.3;

/** Whether Q is a positive multiple of `known`, as in a sweep over risk aversion. */
export function isMultipleOf(Q: RowMatrix, known: RowMatrix): boolean {
  if (!haveSamePattern(Q, known)) return false;
  const ratio = Q.values[0] / known.values[0];
  for (let k = 0; k < Q.values.length; k++) {
    if (!(Math.abs(Q.values[k] - ratio * known.values[k]) <= ROUNDING * Math.abs(Q.values[k]))) return false;
  }
  return !(ratio <= 0);
}

/** The first diagonal entry that is negative, which rounding never causes; -1 if there is none. */
export function firstNegativeDiagonal(Q: RowMatrix): number {
  const noise = ROUNDING * largest(Q.values);
  return diagonalOf(Q).findIndex((entry) => entry < -noise);
}

/** The largest step of which all the values are whole multiples, by Euclid's algorithm; 0 if there is none. */
function commonStep(values: Float64Array): number {
  const size = largest(values);
  const noise = 1e-8 * size;
  let step = size;
  for (const value of values) {
    let rest = Math.abs(value);
    for (rest = Math.abs(rest - step * Math.round(rest / step)); rest > noise;)
      [step, rest] = [rest, Math.abs(step - rest * Math.round(step / rest))];
    // Measured against the largest value, the step gathers no error from round to round.
    step = size / Math.round(size / step);
  }
  return step > 10 * noise ? step : 0;
}

/** For each diagonal entry, the most that rounding of the data can have taken from it. */
function roundingAllowance(
  { rowCount, start, index, values }: RowMatrix,
  diagonal: Float64Array,
): Float64Array {
  const counts = newInts(rowCount);
  for (let i = 0; i < rowCount; i++) {
    counts[i] += start[i + 1] - start[i];
    for (let k = start[i]; k < start[i + 1] && index[k] < i; k++) counts[index[k]]++;
  }
  const order = counts.reduce((most, count) => Math.max(most, count));
  const coarsest = Math.max(
    COARSEST_GRID,
    order < MULTIPLE.leastOrder ? 0 : MULTIPLE.coarsestGrid * largest(diagonal),
  );
  const step = commonStep(values);
  const grid = step <= coarsest ? step : 0;
  const most = MOST_OF_TRACE * diagonal.reduce((sum, entry) => sum + entry);
  return diagonal.map((entry, i) =>
    counts[i] > 0 ? Math.min(most, Math.sqrt(order) * (RELATIVE_ROUNDING * entry + GRID_STEPS * grid)) : 0,
  );
}

function isDiagonallyDominant(
  { rowCount, start, index, values }: RowMatrix,
  diagonal: Float64Array,
): boolean {
  const sums = newReals(rowCount);
  for (let i = 0; i < rowCount; i++) {
    for (let k = start[i]; k < start[i + 1] && index[k] < i; k++) {
      sums[i] += Math.abs(values[k]);
      sums[index[k]] += Math.abs(values[k]);
    }
  }
  for (let i = 0; i < rowCount; i++) if (!(sums[i] <= (1 + ROUNDING) * diagonal[i])) return false;
  return true;
}

/** A test of whether Q + share * diag(shifts) has an LDL' factor with positive pivots. */
function definitenessTest(
  Q: RowMatrix,
  diagonal: Float64Array,
  workspace: Workspace,
): (share: number, shifts: Float64Array) => boolean {
  const { rowCount: size, start, index, values } = Q;
  const { kernels } = workspace;
  const [rows, cols] = [workspace.ints(index.length), workspace.ints(index.length)];
  const entries = workspace.reals(index.length);
  let count = 0;
  for (let i = 0; i < size; i++) {
    for (let k = start[i]; k < start[i + 1] && index[k] < i; k++, count++) {
      rows[count] = i;
      cols[count] = index[k];
      entries[count] = values[k];
    }
  }
  const factor = kernels.analyse(
    size,
    count,
    rows.byteOffset,
    cols.byteOffset,
    workspace.ints(size).fill(0).byteOffset,
  );
  const [shifted, least, scratch] = [workspace.reals(size), workspace.reals(size), workspace.reals(size)];
  const noise = ROUNDING * largest(values);
  return (share, shifts) => {
    for (let i = 0; i < size; i++) {
      least[i] = diagonal[i] > 0 ? HARMLESS_EIGENVALUE * diagonal[i] : noise;
      shifted[i] = Math.max(0, diagonal[i]) + share * shifts[i] + 2 * least[i];
    }
    workspace.team.prepare(kernels.factorOperations(factor));
    return (
      kernels.factorise(
        factor,
        entries.byteOffset,
        shifted.byteOffset,
        least.byteOffset,
        0,
        scratch.byteOffset,
      ) === 0
    );
  };
}

/**
 * What to add to each diagonal entry of Q (a lower triangle) to make it positive semidefinite: zeros if it is so
 * already, and undefined if that takes more than rounding of its entries can explain.
 */
export function diagonalShifts(Q: RowMatrix, workspace: Workspace): Float64Array | undefined {
  const [diagonal, none] = [diagonalOf(Q), newReals(Q.rowCount)];
  if (firstNegativeDiagonal(Q) >= 0) return undefined;
  if (isDiagonallyDominant(Q, diagonal)) return none;
  const isDefinite = definitenessTest(withoutEmptyEnd(Q), diagonal, workspace);
  if (isDefinite(0, none)) return none;
  const allowance = roundingAllowance(Q, diagonal);
  if (!isDefinite(1, allowance)) return undefined;
  let [short, enough] = [HARMLESS_EIGENVALUE, 1];
  while (enough > SHIFT_PRECISION * short) {
    const middle = Math.sqrt(short * enough);
    if (isDefinite(middle, allowance)) enough = middle;
    else short = middle;
  }
  return allowance.map((most) => enough * most);
}
