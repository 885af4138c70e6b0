import {
  didYouMean,
  isParameterName,
  quote,
  type DatasetContent,
  type DatasetWindow,
  type DenseMatrix,
  type History,
  type PlannedPortfolio,
  type Portfolio,
  type Real,
} from '@coneyard/models';
import { newMatrix } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import { firstRowFrom, lagOf, rowsUpTo, windowOf } from '../market/window.js';

export const hasSweptDate = ({ data }: Portfolio<Real>): boolean => isParameterName(data.asOf ?? '');

/** Whether a portfolio reads more than one window of its dataset. */
export function hasMovingWindow(portfolio: Portfolio<Real>): boolean {
  return (
    portfolio.backtest !== undefined || hasSweptDate(portfolio) || typeof portfolio.data.lookback === 'string'
  );
}

/** The rows and columns of a dataset that any window of the portfolio can reach. */
export function historyOf({ kind, dates, assets, cells }: History, portfolio: Portfolio<Real>): History {
  const { data, backtest } = portfolio;
  const tickers = data.assets ?? assets;
  const columns = columnsOf(tickers, assets);
  const isSwept = hasSweptDate(portfolio);
  const end = rowsUpTo(dates, backtest ? backtest.to : isSwept ? undefined : data.asOf);
  const firstEnd = backtest ? Math.min(end, firstRowFrom(dates, backtest.from) + 1) : end;
  const start =
    typeof data.lookback === 'number' && !isSwept
      ? Math.max(0, firstEnd - data.lookback - lagOf({ kind }))
      : 0;

  return { kind, dates: dates.slice(start, end), assets: tickers, cells: partOf(cells, start, end, columns) };
}

function columnsOf(tickers: string[], assets: string[]): number[] {
  const columnOf = new Map(assets.map((ticker, column) => [ticker, column]));
  return tickers.map(
    (ticker, j) =>
      columnOf.get(ticker) ??
      refuse(`data.assets[${j}]`, `the dataset has no ${quote(ticker)}${didYouMean(ticker, assets)}`),
  );
}

/** For storing beside the dataset's table. `withCells` makes it whole again. */
export function withoutCells({ attachments, ...portfolio }: PlannedPortfolio): object {
  return {
    ...portfolio,
    attachments: { ...attachments, history: { ...attachments?.history, cells: undefined } },
  };
}

/** A stored portfolio, with any cells that its history lacks taken from the table that it was planned from. */
export function withCells(stored: PlannedPortfolio, table?: History): PlannedPortfolio {
  const { attachments } = stored;
  if (!attachments?.history || attachments.history.cells) return stored;
  if (!table) refuse('data.dataset', 'its table has not been supplied');
  const { dates, assets } = attachments.history;
  const start = table.dates.indexOf(dates[0]);
  const cells = partOf(table.cells, start, start + dates.length, columnsOf(assets, table.assets));
  return { ...stored, attachments: { ...attachments, history: { ...attachments.history, cells } } };
}

/** A view, if it has every column in order. */
function partOf(cells: DenseMatrix, start: number, end: number, columns: number[]): DenseMatrix {
  const [rows, width] = [end - start, cells.columns];
  const values = cells.values.subarray(start * width, end * width);
  if (columns.length === width && columns.every((column, j) => column === j))
    return { rows, columns: width, values };
  const part = newMatrix(rows, columns.length);
  for (let t = 0, k = 0; t < rows; t++) {
    for (let j = 0; j < columns.length; j++) part.values[k++] = values[t * width + columns[j]];
  }
  return part;
}

/** What is recorded of the dataset: the window, or the span of a moving one. */
export function recordOf(
  { name, version }: DatasetContent,
  history: History,
  portfolio: Portfolio<Real>,
): DatasetWindow {
  const { lookback, asOf, missing } = portfolio.data;
  const lag = lagOf(history);
  const { rows, dropped, droppedDates } =
    hasMovingWindow(portfolio) && history.dates.length >= 2 + lag
      ? { rows: [...history.dates.keys()].slice(lag), dropped: [], droppedDates: 0 }
      : windowOf(
          history,
          typeof lookback === 'number' ? lookback : undefined,
          hasSweptDate(portfolio) ? undefined : asOf,
          missing,
        );
  return {
    name,
    version: version ?? null,
    from: history.dates[rows[0]],
    to: history.dates[rows[rows.length - 1]],
    periods: rows.length,
    excludedAssets: dropped,
    excludedDates: droppedDates,
  };
}
