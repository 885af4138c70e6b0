import { quote, type History, type Portfolio, type PreviousSolution, type Real } from '@coneyard/models';
import { sum } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import { rowsUpTo } from '../market/window.js';

/** By how much a holding has grown over the rows from `start` to before `end`. */
function growthOf(
  { kind, dates, assets, cells }: History,
  ticker: string,
  start: number,
  end: number,
): number {
  const column = assets.indexOf(ticker);
  if (column < 0) refuse('holdings', `${quote(ticker)} is held, but has left the data`);
  const series = dates.map((_, row) => cells.values[row * cells.columns + column]);
  if (kind === 'returns')
    return series.slice(start, end).reduce((growth, cell) => growth * (1 + (cell || 0)), 1);
  const priceBefore = (row: number): number =>
    series.slice(0, row).findLast((price) => !Number.isNaN(price)) ??
    refuse(
      'holdings',
      `${quote(ticker)} is held, but the dataset has no price for it before ${dates[row] ?? 'its end'}`,
    );
  return priceBefore(end) / priceBefore(start);
}

/** Replaces a portfolio's holdings by an earlier solution's positions, as prices have moved them up to `asOf`. */
export function withPreviousHoldings(
  portfolio: Portfolio<Real>,
  { portfolio: solved, date = solved.asOf }: PreviousSolution,
  table: History | undefined,
  notes: string[],
): Portfolio<Real> {
  const [unit, solvedUnit] = [portfolio.holdingsUnit ?? 'weights', solved.holdingsUnit ?? 'weights'];
  if (portfolio.backtest) refuse('backtest', 'cannot start from an earlier solution');
  if (unit !== solvedUnit) {
    notes.push(
      `The last solution is in ${solvedUnit} and not in ${unit}, so the portfolio's own holdings were used.`,
    );
    return portfolio;
  }
  const held = Object.entries(solved.positions ?? solved.weights).filter(([, amount]) => amount !== 0);
  let moved = held;
  if (unit === 'shares') notes.push('The holdings are the positions of the last solution.');
  else if (table && date) {
    const [start, end] = [rowsUpTo(table.dates, date), rowsUpTo(table.dates, portfolio.data.asOf)];
    moved = held.map(([ticker, amount]) => [ticker, amount * growthOf(table, ticker, start, end)]);
    notes.push(
      `The holdings are those of the last solution, moved by prices from ${date} to ${table.dates[end - 1]}.`,
    );
  } else notes.push('The holdings are those of the last solution. There are no prices to move them by.');
  if (unit !== 'weights') return { ...portfolio, holdings: Object.fromEntries(moved), cash: solved.cashLeft };

  const value = 1 + sum(moved.map(([, weight], k) => weight - held[k][1]));
  if (value <= 0) refuse('holdings', 'the last solution has since lost all of its value');
  return {
    ...portfolio,
    holdings: Object.fromEntries(moved.map(([ticker, weight]) => [ticker, weight / value])),
  };
}
