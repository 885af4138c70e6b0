import { numberAsDate, type DenseMatrix, type History, type PortfolioData } from '@coneyard/models';
import { newMatrix, rowOf } from '../common/dense.js';
import { refuse } from '../common/refuse.js';

/** The returns that a portfolio is estimated from. */
export interface Window {
  assets: string[];
  /** Left out for a gap. */
  dropped: string[];
  returns: DenseMatrix;
  /** The history's row for each of the returns. */
  rows: number[];
  /** The row after the last that could have been used. */
  end: number;
  droppedDates: number;
}

/** By bisection, since the dates are in order. */
function countLeading(dates: string[], isEarly: (date: string) => boolean): number {
  let [low, high] = [0, dates.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isEarly(dates[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of the dates are not after `date`, which may be a whole day or a time in one. */
export function rowsUpTo(dates: string[], date?: string): number {
  return date ? countLeading(dates, (each) => each.slice(0, date.length) <= date) : dates.length;
}

/** The first row on or after `date`, or the number of rows. */
export function firstRowFrom(dates: string[], date: string): number {
  return countLeading(dates, (each) => each < date);
}

/** A sweep gives `asOf` as a parameter's value. */
export function dateOf(asOf?: string | number): string | undefined {
  if (typeof asOf !== 'number') return asOf;
  const date = numberAsDate(asOf);
  if (date === String(asOf) || Number.isNaN(Date.parse(date))) refuse('data.asOf', `${asOf} is not a date`);
  return date;
}

/** A return needs the price before it too. */
export function lagOf({ kind }: Pick<History, 'kind'>): number {
  return kind === 'prices' ? 1 : 0;
}

/** Cuts windows from one history. From the second on, those without gaps are views of its returns, and cost nothing. */
export class Windows {
  private hasCut = false;
  private whole?: AllReturns;

  constructor(private readonly history: History) {}

  of(lookback: number | undefined, asOf: string | undefined, missing: PortfolioData['missing']): Window {
    if (this.hasCut) this.whole ??= allReturnsOf(this.history);
    this.hasCut = true;
    return windowOf(this.history, lookback, asOf, missing, this.whole);
  }
}

interface AllReturns {
  /** Those of the rows from the lag on. */
  values: Float64Array;
  /** By row of the history: the number of empty cells before it. */
  gapsBefore: Int32Array;
}

function allReturnsOf(history: History): AllReturns {
  const { rows, columns } = history.cells;
  const gapsBefore = new Int32Array(rows + 1);
  for (const cell of gapsIn(history.cells, 0, rows)) gapsBefore[Math.floor(cell / columns) + 1]++;
  for (let row = 0; row < rows; row++) gapsBefore[row + 1] += gapsBefore[row];
  const { values } = returnsAt(history, rangeWithout(lagOf(history), rows), rangeWithout(0, columns));
  return { values, gapsBefore };
}

export function windowOf(
  history: History,
  lookback: number | undefined,
  asOf: string | undefined,
  missing: PortfolioData['missing'] = 'refuse',
  whole?: AllReturns,
): Window {
  if (lookback !== undefined && (lookback < 2 || !Number.isInteger(lookback))) {
    refuse('data.lookback', `must be a whole number from 2, but is ${lookback}`);
  }
  const { dates, assets, cells } = history;
  const lag = lagOf(history);
  const end = rowsUpTo(dates, asOf);
  const available = Math.max(0, end - lag);
  if (available < (lookback ?? 2)) {
    const reason = `the dataset has ${available} returns${asOf ? ` up to ${asOf}` : ''}`;
    refuse(lookback ? 'data.lookback' : 'data', `${reason}, but ${lookback ?? 'at least 2'} are needed`);
  }
  const start = end - (lookback ?? available);
  if (whole && whole.gapsBefore[end] === whole.gapsBefore[start - lag]) {
    const values = whole.values.subarray((start - lag) * cells.columns, (end - lag) * cells.columns);
    const returns = { rows: end - start, columns: cells.columns, values };
    return { assets, dropped: [], returns, rows: rangeWithout(start, end), end, droppedDates: 0 };
  }

  const [rowsWithGap, columnsWithGap] = [new Set<number>(), new Set<number>()];
  for (const cell of gapsIn(cells, start - lag, end)) {
    const [row, column] = [Math.floor(cell / cells.columns), cell % cells.columns];
    if (missing === 'refuse') refuseGap(assets[column], dates[row], end - 1 - row - lag);
    if (missing === 'drop_assets') columnsWithGap.add(column);
    else rowsWithGap.add(row).add(row + lag);
  }
  const [columns, rows] = [
    rangeWithout(0, assets.length, columnsWithGap),
    rangeWithout(start, end, rowsWithGap),
  ];
  if (columns.length === 0) refuse('data.missing', 'leaves no asset: each has a gap in the window');
  if (rows.length < 2) refuse('data.missing', 'leaves fewer than 2 dates with a return for every asset');
  return {
    assets: columnsWithGap.size > 0 ? columns.map((column) => assets[column]) : assets,
    dropped: assets.filter((_, column) => columnsWithGap.has(column)),
    returns: returnsWhenRead(history, rows, columns),
    rows,
    end,
    droppedDates: end - start - rows.length,
  };
}

function rangeWithout(start: number, end: number, excluded?: Set<number>): number[] {
  const kept: number[] = [];
  for (let k = start; k < end; k++) if (!excluded?.size || !excluded.has(k)) kept.push(k);
  return kept;
}

/** The places of the empty cells in these rows, the latest row first. */
export function gapsIn(cells: DenseMatrix, start: number, end: number): number[] {
  const { columns, values } = cells;
  const gaps: number[] = [];
  for (let row = end - 1; row >= start; row--) {
    // The search is native, and so is quick even in a process that has just started.
    if (!rowOf(cells, row).includes(NaN)) continue;
    for (let cell = row * columns; cell < (row + 1) * columns; cell++)
      if (Number.isNaN(values[cell])) gaps.push(cell);
  }
  return gaps;
}

function refuseGap(ticker: string, date: string, longest: number): never {
  const shorten = longest >= 2 ? `a lookback of at most ${longest}, ` : '';
  refuse(
    'data',
    `"${ticker}" has no value on ${date}. Choose ${shorten}other assets, or "missing": "drop_assets" or "drop_dates"`,
  );
}

/** Checking a portfolio takes only the shape of its returns. */
function returnsWhenRead(history: History, rows: number[], columns: number[]): DenseMatrix {
  let values: Float64Array | undefined;
  return {
    rows: rows.length,
    columns: columns.length,
    get values() {
      return (values ??= returnsAt(history, rows, columns).values);
    },
  };
}

function returnsAt({ kind, cells }: History, rows: number[], columns: number[]): DenseMatrix {
  const returns = newMatrix(rows.length, columns.length);
  const places = Int32Array.from(columns);
  rows.forEach((row, t) => {
    const before = kind === 'prices' ? rowOf(cells, row - 1) : undefined;
    setReturns(rowOf(returns, t), rowOf(cells, row), before, places);
  });
  return returns;
}

/** With the prices `before`, the row is of prices too. */
function setReturns(
  out: Float64Array,
  row: Float64Array,
  before: Float64Array | undefined,
  columns: Int32Array,
): void {
  for (let j = 0; j < out.length; j++) {
    const column = columns[j];
    out[j] = before ? row[column] / before[column] - 1 : row[column];
  }
}

/** The last row before `end` at which a column has a value, or -1. */
export function lastRowWithValue({ cells }: History, column: number, end: number): number {
  let row = end - 1;
  while (row >= 0 && Number.isNaN(cells.values[row * cells.columns + column])) row--;
  return row;
}
