import { InputError, quote, type Limits, type TableOptions, type ValuesTable } from '@coneyard/models';
import { countsRows, refuseOverlongRows } from '../cells/columns.js';
import { looksLikeDate } from '../cells/dates.js';
import { limitCells } from '../cells/grid.js';
import { listed } from '../cells/listing.js';
import {
  decimalMarkOf,
  isMissing,
  looksLikeNumber,
  numberReader,
  type NamedColumn,
} from '../cells/numbers.js';
import { nameIn, type Row, type Sheet } from '../cells/sheet.js';
import { isAccountTitle, isSecurityTitle, isTickerTitle } from '../cells/titles.js';
import { findTitled, titlesOf } from '../series/fields.js';
import { findValuesLayout } from './layout.js';

type Value = ValuesTable['values'][number][number];

/** Narrower than for numbers: NA is a region and a ticker. */
const NO_TEXT = /^(?:|[-–—]+|#?n\/a|#na|nan|null|<na>)$/i;
const PERCENT_TITLE = /%|\b(?:pct|percent)/i;

const titled = ({ name, column }: NamedColumn) => ({ title: name, name, column });

function columnsOf(sheet: Sheet, header: Row, rows: Row[], notes: string[]): NamedColumn[] {
  const columns = header.cells.map((_, column) => ({ name: nameIn(sheet, header, column, notes), column }));
  const names = new Set<string>();
  for (const { name } of columns.filter(({ name }) => name)) {
    if (names.has(name)) throw new InputError(`two columns are named ${quote(name)}`, { line: header.line });
    names.add(name);
  }
  const isCounter = !header.cells[0] && columns.length > 2 && countsRows(rows, 0);
  if (isCounter) notes.push('Skipped column 1, which only numbers the rows.');
  return columns
    .slice(isCounter ? 1 : 0)
    .filter(({ name, column }) => name || rows.some(({ cells }) => cells[column]));
}

function findKeyColumn(columns: NamedColumn[], { tickerColumn }: TableOptions): NamedColumn {
  if (tickerColumn !== undefined) return findTitled(columns.map(titled), tickerColumn, 'tickerColumn');
  const [first, second] = columns;
  const followsAccount =
    isAccountTitle(first.name) && isSecurityTitle(second?.name) && !/name/i.test(second.name);
  return (
    columns.find(({ name }) => isTickerTitle(name)) ??
    (followsAccount && columns.length === 3 ? second : first)
  );
}

/** Most of its cells decide, so that one damaged number is refused and does not turn its column into text. */
function holdsNumbers(rows: Row[], { name, column }: NamedColumn): boolean {
  if (isSecurityTitle(name) || isAccountTitle(name) || isTickerTitle(name)) {
    // ID and FUND may also be tickers, at the head of a column of holdings.
    if (!/^[A-Z]{1,4}$/.test(name) || /^(?:ISIN|FIGI|WKN|RIC|NAME|CODE)$/.test(name)) return false;
  }
  const cells = rows.map((row) => row.cells[column] ?? '').filter((cell) => !isMissing(cell));
  const numbers = cells.filter(
    (cell) => (looksLikeNumber(cell) && !/^[A-Z]{3}\d+$/.test(cell)) || /^#[A-Z]/.test(cell),
  );
  return 2 * numbers.length >= cells.length;
}

function readColumns(
  sheet: Sheet,
  rows: Row[],
  columns: NamedColumn[],
  options: TableOptions,
  notes: string[],
): Value[][] {
  const numeric = columns.filter((column) => holdsNumbers(rows, column));
  const spelling = decimalMarkOf(rows, numeric, { ...options, delimiter: sheet.delimiter });
  const marked = numeric.filter(({ name }) => PERCENT_TITLE.test(name));
  const percentages = options.unit !== 'percent' ? [] : marked.length > 0 ? marked : numeric;
  const names = (some: NamedColumn[]) => listed(some.map(({ name }) => quote(name)));
  const unsigned = marked.filter(({ column }) => !rows.some(({ cells }) => cells[column]?.includes('%')));
  if (percentages.length > 0) notes.push(`Read ${names(percentages)} as percentages, and stored fractions.`);
  else if (options.unit === undefined && unsigned.length > 0) {
    notes.push(`Kept ${names(unsigned)} as written, so that 5 is 5 and not 0.05. unit=percent converts it.`);
  }

  const [isNumeric, isPercent] = [new Set(numeric), new Set(percentages)];
  const readers = columns.map((found): ((row: Row) => Value) => {
    if (!isNumeric.has(found)) {
      return (row) =>
        NO_TEXT.test(row.cells[found.column] ?? '') ? null : nameIn(sheet, row, found.column, []);
    }
    const read = numberReader([found], { ...spelling, isPercent: isPercent.has(found) });
    return (row) => read(row)[0];
  });
  return rows.map((row) => readers.map((read) => read(row)));
}

function refuseRepeats(keys: string[], rows: Row[], describe: (k: number) => string): void {
  const lines = new Map<string, number>();
  keys.forEach((key, k) => {
    const { line } = rows[k];
    if (lines.has(key)) throw new InputError(`${describe(k)} is also on line ${lines.get(key)}`, { line });
    lines.set(key, line);
  });
}

function findAmountColumn(
  columns: NamedColumn[],
  rows: Row[],
  { field }: TableOptions,
  header: Row,
): NamedColumn {
  if (field !== undefined) return findTitled(columns.map(titled), field, 'field');
  const numeric = columns.filter((column) => holdsNumbers(rows, column));
  if (numeric.length === 1) return numeric[0];
  const choices = titlesOf((numeric.length > 0 ? numeric : columns).map(titled));
  const reason = `each account gets one column, and it is not clear from which of ${choices}; name it with field=TITLE`;
  throw new InputError(reason, { line: header.line });
}

/** Reads a row per ticker. A row per account and ticker becomes a column per account. */
export function readValues(
  sheet: Sheet,
  options: TableOptions,
  limits: Partial<Limits> | undefined,
  notes: string[],
): ValuesTable {
  const { header, rows: all } = findValuesLayout([...sheet.rows], notes);
  refuseOverlongRows(header, all);
  const named = columnsOf(sheet, header, all, notes);
  const key = findKeyColumn(named, options);
  const rows = withKeys(all, key, notes);
  const assets = rows.map((row) => nameIn(sheet, row, key.column, notes));
  if (assets.every((asset) => /\D/.test(asset) && looksLikeDate(asset))) {
    throw new InputError('its rows are dates, not tickers; such a table needs kind=prices or kind=returns', {
      field: 'kind',
    });
  }
  const others = named.filter(({ column }) => column !== key.column);
  const unnamed = others.find(({ name }) => name === '');
  if (unnamed)
    throw new InputError(`column ${unnamed.column + 1} has values but no name`, { line: header.line });

  const varies = ({ column }: NamedColumn) =>
    rows.some(({ cells }) => cells[column] !== rows[0].cells[column]);
  // Three columns are a long table even on a day with one account. A broker's wide file may merely name its account.
  const isLong = others.length === 2 || options.field !== undefined;
  const byAccount = isAccountTitle(key.name)
    ? undefined
    : others.find(
        (found) => isAccountTitle(found.name) && (isLong || varies(found)) && !holdsNumbers(rows, found),
      );
  if (!byAccount) {
    refuseRepeats(assets, rows, (k) => quote(assets[k]));
    const columns =
      options.field === undefined ? others : [findTitled(others.map(titled), options.field, 'field')];
    if (columns.length === 0)
      throw new InputError('there is no column beside the tickers', { line: header.line });
    const values = readColumns(sheet, rows, columns, options, notes);
    return { kind: 'values', assets, columns: columns.map(({ name }) => name), values };
  }

  const accounts = rows.map((row) => nameIn(sheet, row, byAccount.column, notes));
  if (accounts.includes(''))
    throw new InputError('has no account', { line: rows[accounts.indexOf('')].line });
  const pairs = assets.map((asset, k) => `${asset}\n${accounts[k]}`);
  refuseRepeats(pairs, rows, (k) => `${quote(assets[k])} of account ${quote(accounts[k])}`);
  const amount = findAmountColumn(
    others.filter((found) => found !== byAccount),
    rows,
    options,
    header,
  );
  notes.push(
    `Read a row per account and ticker, and made a column of ${quote(amount.name)} for each account.`,
  );
  return pivot(assets, accounts, readColumns(sheet, rows, [amount], options, notes).flat(), limits);
}

/** A broker's file ends in totals, and a fund's has lines such as cash with a dash for a ticker. */
function withKeys(rows: Row[], { column }: NamedColumn, notes: string[]): Row[] {
  const kept = rows.filter(({ line, cells }, k) => {
    const key = cells[column] ?? '';
    const isTotal =
      k === rows.length - 1 &&
      k > 0 &&
      /^(?:|(?:(?:grand|account|positions) )?totals?:?|summe|gesamt)$/i.test(key);
    if (isTotal) notes.push(`Skipped line ${line}, which seems to hold totals.`);
    else if (/^[-–—]+$/.test(key)) notes.push(`Skipped line ${line}, which has a dash for a ticker.`);
    else if (key === '') throw new InputError('has values but no ticker', { line });
    else return true;
    return false;
  });
  if (kept.length === 0) throw new InputError('no row has a ticker');
  return kept;
}

function pivot(
  rowKeys: string[],
  columnKeys: string[],
  cells: Value[],
  limits?: Partial<Limits>,
): ValuesTable {
  const [rowOf, columnOf] = [rowKeys, columnKeys].map(
    (keys) => new Map([...new Set(keys)].map((key, k) => [key, k])),
  );
  limitCells(rowOf.size * columnOf.size, limits);
  const values = Array.from(rowOf, () => Array<Value>(columnOf.size).fill(null));
  cells.forEach(
    (cell, k) => (values[rowOf.get(rowKeys[k]) as number][columnOf.get(columnKeys[k]) as number] = cell),
  );
  return { kind: 'values', assets: [...rowOf.keys()], columns: [...columnOf.keys()], values };
}
