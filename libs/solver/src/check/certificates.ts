// How nearly a ray proves its claim, measured on the user's own data.
//
// A ray whose residual is small beside the contradiction that it shows proves only that any solution is huge. So
// it must also meet each equation and cone relative to that one's own terms, with no absolute allowance: then it
// is an exact proof for data that differ from the given ones by that relative error.
import type { Model } from '../model/model.js';
import { newInts } from '../sparse/allocate.js';
import { dot, largest } from '../sparse/vectors.js';
import { coneDistance } from './cone-distance.js';
import { coneError } from './cone-error.js';
import { dualSums, quadraticSums, raySums, type Sums } from './sums.js';

function worstShare({ values, sizes }: Sums): number {
  let worst = 0;
  for (let i = 0; i < values.length; i++)
    if (values[i] !== 0) worst = Math.max(worst, Math.abs(values[i]) / sizes[i]);
  return worst;
}

export interface RayErrors {
  /** The largest residual, over the contradiction that the ray shows or the objective's fall along it. */
  overall: number;
  /** The largest residual over its own terms. */
  rowByRow: number;
}

/** A sum of more terms than this depends on their order, so it is never known better than its rounding. */
const MOST_EXACT_TERMS = 3;
const ROUNDING = Number.EPSILON / 4;
const MOST_BALANCING = 0.5;

/** The largest rounding of a column's sum, among the columns where another order of adding could show it. */
function columnRounding({ variableCount, rows }: Model, y: Float64Array, sizes: Float64Array): number {
  const counts = newInts(variableCount).map((_, j) => Number(y[j] !== 0));
  for (let row = 0; row < rows.rowCount; row++)
    if (y[variableCount + row] !== 0)
      for (let k = rows.start[row]; k < rows.start[row + 1]; k++) counts[rows.index[k]]++;
  return (
    ROUNDING *
    sizes.reduce((most, size, j) => (counts[j] > MOST_EXACT_TERMS ? Math.max(most, size) : most), 0)
  );
}

/** The furthest that another order of adding could take a linear row of a ray past one of its sides. */
function rowRounding(model: Model, x: Float64Array, { values, sizes }: Sums): number {
  const { variableCount, firstConicItem, rows, lower, upper } = model;
  let most = 0;
  for (let item = variableCount, row = 0; item < firstConicItem; item++, row++) {
    const room = Math.min(
      Number.isFinite(lower[item]) ? values[item] : Infinity,
      Number.isFinite(upper[item]) ? -values[item] : Infinity,
    );
    const overshoot = ROUNDING * sizes[item] - Math.max(room, 0);
    if (overshoot <= most) continue;
    let count = 0;
    for (let k = rows.start[row]; k < rows.start[row + 1]; k++) count += Number(x[rows.index[k]] !== 0);
    if (count > MOST_EXACT_TERMS) most = overshoot;
  }
  return most;
}

const NO_RAY: RayErrors = { overall: Infinity, rowByRow: Infinity };

/** Of multipliers that claim no x is feasible: A'y + r + F'w = 0, while their bounds add up to more than 0. */
export function measureInfeasibility(model: Model, y: Float64Array): RayErrors {
  const { cones, firstConicItem } = model;
  const pull = dualSums(model, y);
  if (!(pull.support > 0)) return NO_RAY;
  const residual = Math.max(
    largest(pull.values),
    pull.unsupported,
    columnRounding(model, y, pull.sizes),
    coneDistance(cones, 'dual', y, firstConicItem),
  );
  const conic = coneError(cones, 'dual', y, y.map(Math.abs), firstConicItem);
  return { overall: residual / pull.support, rowByRow: Math.max(worstShare(pull), conic) };
}

/** Of a ray that claims the objective falls without end: c'x < 0, Qx = 0, and no bound or cone stops it. */
export function measureUnboundedness(model: Model, x: Float64Array): RayErrors {
  const { cones, firstConicItem, lower, upper } = model;
  const fall = -dot(model.linear, x);
  if (!(fall > 0)) return NO_RAY;
  const [{ values, sizes }, bend] = [raySums(model, x), quadraticSums(model, x)];
  let residual = Math.max(
    largest(bend.values),
    rowRounding(model, x, { values, sizes }),
    coneDistance(cones, 'primal', values, firstConicItem),
  );
  let rowByRow = Math.max(worstShare(bend), coneError(cones, 'primal', values, sizes, firstConicItem));
  for (let item = 0; item < firstConicItem; item++) {
    if (values[item] === 0 || !Number.isFinite(values[item] < 0 ? lower[item] : upper[item])) continue;
    residual = Math.max(residual, Math.abs(values[item]));
    rowByRow = Math.max(rowByRow, Math.abs(values[item]) / sizes[item]);
  }
  return { overall: residual / fall, rowByRow };
}

/**
 * Lets the multiplier of a bound that a certificate uses cancel the rest of its column exactly, rounding and all.
 * A constraint with one entry is a bound too.
 */
export function balanceByBounds(model: Model, y: Float64Array): void {
  const { variableCount, firstConicItem } = model;
  const { start, index, values } = model.rows;
  const bounds = new Map<number, { item: number; entry: number }>();
  for (let item = firstConicItem - 1, row = item - variableCount; item >= 0; item--, row--) {
    if (y[item] === 0) continue;
    if (row < 0) bounds.set(item, { item, entry: 1 });
    else if (start[row + 1] - start[row] === 1)
      bounds.set(index[start[row]], { item, entry: values[start[row]] });
  }
  const others = y.slice();
  for (const { item } of bounds.values()) others[item] = 0;
  const { values: rest } = dualSums(model, others);
  for (const [j, { item, entry }] of bounds) {
    const balancing = -rest[j] / entry;
    // A larger change is no rounding of this multiplier, and against a far bound it could undo the contradiction.
    if (Math.abs(balancing - y[item]) <= MOST_BALANCING * Math.abs(y[item])) y[item] = balancing;
  }
}
