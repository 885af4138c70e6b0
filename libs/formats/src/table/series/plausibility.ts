import { InputError, quote, type Table, type TableOptions } from '@coneyard/models';

const YEAR_MS = 365.25 * 86_400_000;
const SAMPLED_ROWS = 1000;
/** A median move of 120% a year is a volatility of about 180%, and grows with the square root of time. */
const LARGEST_YEARLY_MOVE = 1.2;
const LARGEST_DAILY_MOVE = 0.15;
/** Fewer values than this may all be large by chance. */
const TELLING_COUNT = 10;
const LEAST_PATTERN_ROWS = 5;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Each asset's values, from no more than a sample of the rows. Assets that have none are left out. */
function columnsOf({ assets, values }: Table): { asset: string; values: number[] }[] {
  const step = Math.ceil(values.length / SAMPLED_ROWS);
  const rows = values.filter((_, k) => k % step === 0);
  return assets
    .map((asset, j) => ({ asset, values: rows.flatMap((row) => row[j] ?? []) }))
    .filter((column) => column.values.length > 0);
}

/** A single row is given a month. */
function yearsPerRow({ dates }: Table): number {
  const gaps = dates.slice(1, SAMPLED_ROWS).map((date, k) => Date.parse(date) - Date.parse(dates[k]));
  return gaps.length > 0 ? median(gaps) / YEAR_MS : 1 / 12;
}

/** The largest typical size of a return over one row. */
function largestMove(table: Table): number {
  return Math.max(LARGEST_DAILY_MOVE, LARGEST_YEARLY_MOVE * Math.sqrt(yearsPerRow(table)));
}

/** Values that all lie above this are not returns. */
function priceLevel(table: Table, unit: TableOptions['unit'], hasPercentSigns: boolean): number {
  if (unit === 'fraction' || hasPercentSigns) return Math.max(0.5, largestMove(table));
  // A price of 10 taken for 10% is not large, but nothing gains as much in every row: 2% a day, or 100% a year.
  if (unit === 'percent' && table.dates.length >= LEAST_PATTERN_ROWS)
    return Math.max(0.02, yearsPerRow(table));
  return largestMove(table);
}

function looksLikePercent(table: Table): boolean {
  const [columns, limit] = [columnsOf(table), largestMove(table)];
  const large = columns.filter(({ values }) => median(values.map(Math.abs)) > limit);
  return (
    2 * large.length >= Math.max(1, columns.length) ||
    large.some(({ values }) => values.length >= TELLING_COUNT)
  );
}

/** What to say of a price that is not positive. A stray zero is no reason to suggest reading prices as returns. */
export function adviceForPrices(table: Table, hasPercentSigns: boolean): string {
  const values = columnsOf(table).flatMap((column) => column.values);
  const isSigned = values.filter((value) => value < 0).length >= 0.2 * values.length;
  if (!isSigned || median(values.map(Math.abs)) > 25) return 'correct it, or leave the cell empty';
  return !hasPercentSigns && looksLikePercent(table)
    ? 'these seem to be returns in percent, which need kind=returns and unit=percent'
    : 'these seem to be returns, which need kind=returns';
}

/** Refuses returns that are too large to be fractions, or that never fall. */
export function checkReturns(table: Table, { unit }: TableOptions, hasPercentSigns: boolean): void {
  const columns = columnsOf(table);
  const least = columns.map(({ values }) => Math.min(...values));
  const level = priceLevel(table, unit, hasPercentSigns);
  const high = columns.filter((_, j) => least[j] > level);
  const isAllHigh = least.every((value) => value > 0) && 2 * high.length >= Math.max(1, columns.length);
  if (isAllHigh && (table.dates.length > 1 || least.every((value) => value > 1))) {
    const isNearOne = columns.every(({ values }) => Math.abs(median(values) - 1) < 0.05);
    const otherwise = isNearOne
      ? '; if they are 1 plus a return, subtract the 1'
      : unit === undefined && Math.max(...least) < 10
        ? '; if they are returns in percent, set unit=percent'
        : '';
    const reason = `no value is near or below 0, so these seem to be prices, which need kind=prices${otherwise}`;
    throw new InputError(reason, { field: 'kind' });
  }
  const priced = columns.find(({ values }, j) => least[j] > 1 && values.length > 2);
  if (priced && (unit !== undefined || !looksLikePercent({ ...table, ...without(table, priced.asset) }))) {
    const reason = `every value of ${quote(priced.asset)} is above 100%, so they seem to be prices among returns`;
    throw new InputError(`${reason}; a dataset holds one or the other`, { field: 'kind' });
  }
  if (
    unit === 'percent' &&
    !hasPercentSigns &&
    table.dates.length >= LEAST_PATTERN_ROWS &&
    looksLikePercent(table)
  ) {
    throw new InputError('these are too large for returns, even in percent; prices need kind=prices', {
      field: 'kind',
    });
  }
  if (unit === undefined && !hasPercentSigns && looksLikePercent(table)) {
    const reason = 'these returns are so large that they seem to be in percent';
    throw new InputError(`${reason}; set unit=percent, or unit=fraction if 0.5 does mean 50%`, {
      field: 'unit',
    });
  }
}

function without({ assets, values }: Table, asset: string): Pick<Table, 'assets' | 'values'> {
  const j = assets.indexOf(asset);
  return { assets: assets.toSpliced(j, 1), values: values.map((row) => row.toSpliced(j, 1)) };
}

/**
 * Refuses one security's open, high, low and close under titles that are not known here. They show in the numbers:
 * two columns always enclose two others closely, and those two take turns at being the larger.
 */
export function refuseUnknownBars({ assets, values }: Table): void {
  if (assets.length < 4 || assets.length > 8) return;
  const rows = values
    .slice(0, SAMPLED_ROWS)
    .flatMap((row) => (row.slice(0, 4).includes(null) ? [] : [row as number[]]));
  if (rows.length < LEAST_PATTERN_ROWS) return;
  const four = [0, 1, 2, 3];
  const high = four.find((j) => rows.every((row) => four.every((other) => row[j] >= row[other])));
  const low = four.find((j) => rows.every((row) => four.every((other) => row[j] <= row[other])));
  if (high === undefined || low !== high + 1 || median(rows.map((row) => row[high] / row[low])) > 1.1) return;
  const [a, b] = four.filter((j) => j !== high && j !== low);
  const rises = rows.map((row) => row[a] < row[b]);
  const turns = rises.filter((rise, k) => k > 0 && rise !== rises[k - 1]).length;
  if (turns < 0.25 * rows.length) return;
  throw new InputError(
    `${quote(assets[high])} and ${quote(assets[low])} seem to be one security's high and low; ` +
      'name the column of its closing price with field=TITLE, or set layout=wide if each column is an asset',
  );
}
