import type { Backtest, History } from '@coneyard/models';
import { refuse } from '../common/refuse.js';
import { firstRowFrom } from '../market/window.js';

const DAY_MS = 86_400_000;
const DAYS_PER_YEAR = 365.25;
/** Yearly, quarterly, monthly, weekly, on trading days and on all days. */
const USUAL_PERIODS_PER_YEAR = [1, 4, 12, 52, 252, 365];
const USUAL_DEVIATION = 0.1;

const daysOf = (date: string): number =>
  Date.parse(date.includes('T') ? `${date.replace(/Z$/, '')}Z` : date) / DAY_MS;
const monthOf = (date: string): number => 12 * Number(date.slice(0, 4)) + Number(date.slice(5, 7)) - 1;

const PERIOD_OF = {
  // Weeks start on Monday, and day 0 was a Thursday.
  week: (date: string) => Math.floor((daysOf(date) + 3) / 7),
  month: monthOf,
  quarter: (date: string) => Math.floor(monthOf(date) / 3),
};

/**
 * The rows to rebalance on. A period's first row is known as such on its day, which its last one is not.
 * The history's last row is never one, since nothing could come of it.
 */
export function rebalanceRows({ dates }: History, { from, to, every }: Backtest): number[] {
  if (to !== undefined && to <= from) refuse('backtest.to', `must be after from, ${from}, but is ${to}`);
  if (typeof every === 'number' && (every < 1 || every % 1 > 0)) {
    refuse('backtest.every', `must be a whole number from 1, but is ${every}`);
  }
  const first = firstRowFrom(dates, from);
  if (first >= dates.length - 1) {
    refuse('backtest.from', `is ${from}, which leaves no return to earn: the data end on ${dates.at(-1)}`);
  }
  const isDue = (row: number): boolean =>
    typeof every === 'number'
      ? (row - first) % every === 0
      : PERIOD_OF[every](dates[row]) !== PERIOD_OF[every](dates[row - 1]);
  return [...dates.keys()].slice(first, -1).filter((row) => row === first || isDue(row));
}

export function inferredPeriodsPerYear(dates: string[]): number {
  const observed =
    (DAYS_PER_YEAR * (dates.length - 1)) / (daysOf(dates[dates.length - 1]) - daysOf(dates[0]));
  return (
    USUAL_PERIODS_PER_YEAR.find((usual) => Math.abs(observed / usual - 1) <= USUAL_DEVIATION) ?? observed
  );
}
