import type { Rewriting, RowForm } from '../row-form.js';
import { choosePivots } from './pivots.js';
import { ShortRows } from './short-rows.js';
import { Substitution } from './substitute.js';

/** A round costs about a third of an iteration; it must remove this share of the rows and columns to pay. */
const WORTHWHILE_SHARE = 0.02;
const MOST_ROUNDS = 8;

/** 1, or the largest bound if all are smaller. */
function boundUnit({ lower, upper }: RowForm): number {
  let most = 0;
  for (let row = 0; row < lower.length && most < 1; row++) {
    if (lower[row] > -Infinity) most = Math.max(most, Math.abs(lower[row]));
    if (upper[row] < Infinity) most = Math.max(most, Math.abs(upper[row]));
  }
  return Math.min(1, most);
}

/** Rounds of reductions, each applying to the form of the one before. */
export function presolve(form: RowForm): Rewriting[] {
  const rounds: Rewriting[] = [];
  const unit = boundUnit(form);
  while (rounds.length < MOST_ROUNDS) {
    const shortRows = new ShortRows(form, unit);
    const pivots = choosePivots(form, shortRows);
    const removed = shortRows.droppedCount + 2 * pivots.count;
    // The first round always runs, so that a fixed variable comes back exact.
    const needed = rounds.length > 0 ? WORTHWHILE_SHARE * (form.matrix.rowCount + form.linear.length) : 0;
    if (removed <= needed) break;
    const round = new Substitution(form, shortRows, pivots);
    rounds.push(round);
    form = round.form;
  }
  return rounds;
}
