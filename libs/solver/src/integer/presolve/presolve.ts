import { rangeOf, scaled, stepOf } from '../affine.js';
import type { Row, Statement } from '../statement.js';
import { Domain } from './domain.js';
import { eliminateDoubletons } from './doubletons.js';
import { reduce } from './reduce.js';

const ROUNDS = 3;
const MOST_PROBED_ENTRIES = 2e7;
/** A bound this near to a multiple of its row's step is taken for that multiple. */
const STEP_MARGIN = 1e-6;
/** A coefficient is tightened only by more than this share of itself. */
const WORTHWHILE_SHARE = 1e-6;

/** A smaller and tighter problem with the same integer points. `undefined` if there are none. */
export function presolve(original: Statement, shouldStop: () => boolean): Statement | undefined {
  let statement = reduce(original);
  for (let round = 0; round < ROUNDS && statement && !shouldStop(); round++) {
    statement = reduce(eliminateDoubletons(statement));
    statement = statement && strengthen(statement, round === ROUNDS - 2, shouldStop);
    statement = statement && reduce(statement);
  }
  return statement;
}

function strengthen(
  statement: Statement,
  mayProbe: boolean,
  shouldStop: () => boolean,
): Statement | undefined {
  const rows = statement.rows.map((row) => rounded(row, statement.isInteger));
  if (rows.some(({ lower, upper }) => lower > upper)) return undefined;
  const domain = new Domain({ ...statement, rows });
  if (!domain.propagate() || (mayProbe && !probe(statement, domain, shouldStop))) return undefined;
  const { isInteger } = statement;
  return {
    ...statement,
    lower: statement.lower.map((bound, j) => (isInteger[j] ? domain.lower[j] : bound)),
    upper: statement.upper.map((bound, j) => (isInteger[j] ? domain.upper[j] : bound)),
    rows: tightenedRows({ ...statement, rows }, domain),
  };
}

/** A row of integer variables takes only multiples of its step, so its bounds move in to the nearest ones. */
function rounded(row: Row, isInteger: Uint8Array): Row {
  const [step, { constant }] = [stepOf(row.affine, isInteger), row.affine];
  if (step === 0) return row;
  const [least, most] = [(row.lower - constant) / step, (row.upper - constant) / step];
  const margin = (steps: number): number =>
    STEP_MARGIN + 4 * Number.EPSILON * Math.min(Math.abs(steps), Number.MAX_VALUE);
  const [lower, upper] = [Math.ceil(least - margin(least)), Math.floor(most + margin(most))];
  return { affine: { ...row.affine, constant: 0 }, lower: step * lower, upper: step * upper };
}

/** Fixes each binary variable for which one value propagates to a contradiction. */
function probe({ isInteger }: Statement, domain: Domain, shouldStop: () => boolean): boolean {
  for (let j = 0; j < isInteger.length; j++) {
    if (!isInteger[j] || domain.upper[j] - domain.lower[j] !== 1) continue;
    if (domain.visited > MOST_PROBED_ENTRIES || shouldStop()) break;
    const ends = [domain.lower[j], domain.upper[j]];
    const impossible = ends.findIndex((value) => {
      const { mark } = domain;
      const isPossible = domain.tryNarrow(j, value, value);
      domain.undo(mark);
      return !isPossible;
    });
    if (impossible >= 0 && !domain.tryNarrow(j, ends[1 - impossible], ends[1 - impossible])) return false;
  }
  return true;
}

/**
 * Shrinks big-M coefficients. The new rows rest on deduced bounds, and no longer imply them, so each one that was
 * used is added as a row.
 */
function tightenedRows({ rows, isInteger }: Statement, { lower, upper }: Domain): Row[] {
  const used = new Set<number>();
  const tightened = rows.map((row): Row => {
    if (row.lower > -Infinity === row.upper < Infinity) return row;
    const affine = scaled(row.affine, row.upper < Infinity ? 1 : -1);
    let limit = row.upper < Infinity ? row.upper : -row.lower;
    // With a'x <= limit broken by at most `excess`, a step of an integer variable need be worth no more.
    const excess = rangeOf(affine, lower, upper)[1] - limit;
    let hasChanged = false;
    affine.index.forEach((j, k) => {
      const value = affine.values[k];
      if (!isInteger[j] || !(excess > 0) || excess >= (1 - WORTHWHILE_SHARE) * Math.abs(value)) return;
      if (excess < WORTHWHILE_SHARE * Math.abs(limit)) return;
      affine.values[k] = Math.sign(value) * excess;
      limit -= (value - affine.values[k]) * (value > 0 ? upper[j] : lower[j]);
      hasChanged = true;
    });
    if (!hasChanged) return row;
    affine.index.forEach((j, k) => used.add(2 * j + (affine.values[k] > 0 ? 1 : 0)));
    return { affine, lower: -Infinity, upper: limit };
  });
  for (const key of used) {
    const [j, isUpper] = [key >> 1, key % 2 === 1];
    const affine = { index: [j], values: [1], constant: 0 };
    tightened.push({ affine, lower: isUpper ? -Infinity : lower[j], upper: isUpper ? upper[j] : Infinity });
  }
  return tightened;
}
