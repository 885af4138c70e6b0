// With E = diag(rows) and D = diag(columns), the scaled data are EAD, Eb, cost Dq and cost DPD.
import { newReals, newRecord } from '../arena';
import { Ints, Reals } from '../arrays';
import { spreadLargest } from '../terms';
import { fill, scale } from '../vectors';
import { Rows } from './rows';

/** An inequality that x = 0 meets by this much may stand in for infinity... */
const FAR_BOUND: f64 = 1e6;
/** ...and is taken so if, once scaled, it dwarfs the other right-hand sides by this much. */
const FAR_RATIO: f64 = 1e3;
/** A constant this small, both before and after scaling, is what is left of numbers that should have cancelled. */
const NOISE: f64 = 1e-14;

@unmanaged
class Equilibration {
  A: Rows;
  /** The lower triangle. */
  P: Rows;
  columnCount: i32;
  boundCount: i32;
  inequalityEnd: i32;
  q: Reals;
  b: Reals;
  /** b without the bounds that may stand in for infinity. */
  near: Reals;
  /** The diagonal of P. */
  curvature: Reals;
  columns: Reals;
  rows: Reals;
  cost: f64;
  columnNorms: Reals;
}

/** `factors` receives those of the columns and then those of the rows, and `near` its field. */
export function beginEquilibration(
  A: Rows,
  P: Rows,
  columnCount: i32,
  boundCount: i32,
  inequalityEnd: i32,
  q: Reals,
  b: Reals,
  near: Reals,
  factors: Reals,
): Equilibration {
  const e = newRecord<Equilibration>();
  e.A = A;
  e.P = P;
  e.columnCount = columnCount;
  e.boundCount = boundCount;
  e.inequalityEnd = inequalityEnd;
  e.q = q;
  e.b = b;
  e.near = near;
  e.columns = factors;
  e.rows = factors.from(columnCount);
  e.cost = 1;
  e.columnNorms = newReals(columnCount);
  e.curvature = newReals(P.count);
  for (let i = 0; i < A.count; i++) near[i] = i < inequalityEnd && b[i] >= FAR_BOUND ? 0 : b[i];
  for (let j = 0; j < P.count; j++) {
    const last = P.start[j + 1] - 1;
    e.curvature[j] = P.lengthOf(j) > 0 && P.index[last] === j ? P.values[last] : 0;
  }
  return e;
}

/** The root mean square of the nonzero entries of v * factors, or of v * factors^2. */
function typicalSize(v: Reals, factors: Reals, isSquared: bool, length: i32): f64 {
  let sum: f64 = 0;
  let count = 0;
  for (let i = 0; i < length; i++) {
    const size = v[i] === 0 ? 0 : v[i] * factors[i] * (isSquared ? factors[i] : 1);
    sum += size * size;
    count += i32(v[i] !== 0);
  }
  return count > 0 ? sqrt(sum / f64(count)) : 0;
}

/** Scales the bounds' rows, and then all of x and the objective, so that b and the objective have size 1. */
function normaliseSides(e: Equilibration): void {
  const rows = e.rows;
  for (let i = 0; i < e.boundCount; i++) rows[i] = 1 / abs(e.A.values[i] * e.columns[e.A.index[i]]);
  const slope = typicalSize(e.q, e.columns, false, e.columnCount);
  const bend = typicalSize(e.curvature, e.columns, true, e.P.count);
  let size = typicalSize(e.near, rows, false, e.A.count);
  if (!(size > 0)) size = slope > 0 && bend > 0 ? slope / bend : 1;
  for (let i = 0, count = e.A.count; i < count; i++) rows[i] /= size;
  scale(e.columns, size, e.columns, e.columnCount);
  const objective = max(slope * size, bend * size * size);
  e.cost = objective > 0 ? 1 / objective : 1;
}

/** Begins a pass of Ruiz's method. Cone k has the rows from `coneStarts[k]` on, which all get the largest of their norms. */
export function measureNorms(e: Equilibration, coneCount: i32, coneStarts: Ints, rowNorms: Reals): void {
  if (e.P.count > 0) normaliseSides(e);
  const start = e.A.start;
  const index = e.A.index;
  const values = e.A.values;
  const columns = e.columns;
  const columnNorms = e.columnNorms;
  fill(rowNorms, 0, e.boundCount);
  fill(columnNorms, 0, e.columnCount);
  for (let i = e.boundCount; i < e.A.count; i++) {
    const factor = e.rows[i];
    // In a vector's first lane, since only vectors have a maximum without a branch.
    let norm = f64x2.splat(0);
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = index[k];
      const size = f64x2.splat(abs(values[k]) * factor * columns[j]);
      norm = f64x2.pmax(norm, size);
      columnNorms[j] = f64x2.extract_lane(f64x2.pmax(columnNorms.twice(j), size), 0);
    }
    rowNorms[i] = f64x2.extract_lane(norm, 0);
  }
  spreadLargest(rowNorms, coneCount, coneStarts);
}

function divideByRoots(factors: Reals, norms: Reals, length: i32): void {
  for (let i = 0; i < length; i++) if (norms[i] > 0) factors[i] /= sqrt(norms[i]);
}

/** Ends the pass: moves the largest entry of each row and column halfway to 1. */
export function evenOutNorms(e: Equilibration, rowNorms: Reals): void {
  for (let j = 0; j < e.P.count; j++)
    e.columnNorms[j] = max(e.columnNorms[j], e.cost * e.curvature[j] * e.columns[j] * e.columns[j]);
  divideByRoots(e.rows, rowNorms, e.A.count);
  divideByRoots(e.columns, e.columnNorms, e.columnCount);
}

function scaleEntries(M: Rows, factor: f64, rows: Reals, columns: Reals): void {
  const index = M.index;
  const values = M.values;
  for (let i = 0; i < M.count; i++) {
    const both = factor * rows[i];
    for (let k = M.start[i], end = M.start[i + 1]; k < end; k++)
      values[k] = both * values[k] * columns[index[k]];
  }
}

function scaleConstants(v: Reals, factor: f64, factors: Reals, length: i32, hasConstant: Ints): void {
  for (let i = 0; i < length; i++) {
    const scaled = factor * factors[i] * v[i];
    hasConstant[i] = i32(abs(scaled) + abs(v[i]) > NOISE);
    v[i] = scaled;
  }
}

/** Scales the data in place, halves the diagonal of P, and returns the cost. `hasConstant` is laid out as the factors. */
export function finishEquilibration(e: Equilibration, hasConstant: Ints): f64 {
  normaliseSides(e);
  const P = e.P;
  for (let i = 0; i < e.inequalityEnd; i++)
    if (e.near[i] !== e.b[i] && e.rows[i] * e.b[i] > FAR_RATIO) e.rows[i] = 1 / e.b[i];
  scaleEntries(e.A, 1, e.rows, e.columns);
  scaleEntries(P, e.cost, e.columns, e.columns);
  for (let j = 0; j < P.count; j++) if (e.curvature[j] !== 0) P.values[P.start[j + 1] - 1] /= 2;
  scaleConstants(e.q, e.cost, e.columns, e.columnCount, hasConstant);
  scaleConstants(e.b, 1, e.rows, e.A.count, hasConstant.from(e.columnCount));
  return e.cost;
}
