import { InputError, quote } from '@coneyard/models';
import { refuseOverlongRows } from '../cells/columns.js';
import { nameIn, type Row } from '../cells/sheet.js';
import { fieldOf, isTickerTitle } from '../cells/titles.js';
import type { Block, Reading } from './block.js';
import { areFields, chooseField, fieldNote, holdsNumbers, type FieldColumn } from './fields.js';

interface SecurityColumn extends FieldColumn {
  ticker?: string;
}

const HEADER_ROWS = 4;
const UNNAMED = 'asset';
const LONGEST_TITLE = 100;
/** How pandas writes a pair of header cells as one. */
const TUPLE = /^\('(.*)', '(.*)'\)$/;

/** A merged cell holds its text only in its first column. */
function spreadOver(columns: number[], { cells }: Row): string[] {
  let last = '';
  return columns.map((column) => (last = cells[column] || last));
}

const areDistinct = (keys: string[]): boolean => new Set(keys).size === keys.length;

/** A row of fields, and perhaps one of tickers above or below it, as yfinance and Bloomberg write them. */
function inHeaderRows({ sheet, above, header, dateColumn, notes }: Reading): SecurityColumn[] | undefined {
  const rows = above.slice(-HEADER_ROWS).reverse();
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  const columns = [...Array(width).keys()].filter((k) => k !== dateColumn && header.cells[k]);
  const fieldRow = rows.find(({ cells }) => areFields(columns.map((k) => cells[k]).filter(Boolean)));
  if (!fieldRow) return undefined;
  const titles = spreadOver(columns, fieldRow);

  const isLabelled = ({ cells }: Row) => isTickerTitle(cells[dateColumn]);
  const namesSecurities = (row: Row): boolean => {
    const tickers = spreadOver(columns, row);
    if (row === fieldRow || tickers.includes('') || areFields(tickers)) return false;
    if (!areDistinct(tickers.map((ticker, k) => `${ticker}\n${titles[k]}`))) return false;
    // Over one security's columns, a row of units or a subtitle must not pass for its name.
    const standsOver = !row.cells[dateColumn] && row.line < fieldRow.line && new Set(tickers).size === 1;
    return !areDistinct(titles) || isLabelled(row) || standsOver;
  };
  const tickerRow = [...rows.filter(isLabelled), header, ...rows].find(namesSecurities);
  if (!tickerRow && (fieldRow !== header || !areDistinct(titles) || titles.length < 2)) return undefined;
  let ticker: string | undefined;
  return columns.map((column, k) => {
    if (tickerRow?.cells[column]) ticker = nameIn(sheet, tickerRow, column, notes);
    return { column, title: titles[k], ticker };
  });
}

/** Of AAPL.Adjusted, Close_AAPL or "AAPL Adj Close". The longest field wins, so that no ticker ends in "Adj". */
function splitTitle(text: string): { ticker: string; title: string } | undefined {
  if (text.length > LONGEST_TITLE || fieldOf(text)) return undefined;
  const tuple = TUPLE.exec(text);
  const halves = tuple
    ? [[tuple[1], tuple[2]]]
    : [...text.matchAll(/[ ._:|-]+/g)].map(({ index, 0: gap }) => [
        text.slice(0, index),
        text.slice(index + gap.length),
      ]);
  return halves
    .flatMap(([first, second]) => [
      { ticker: first, title: second },
      { ticker: second, title: first },
    ])
    .filter(({ ticker, title }) => ticker && fieldOf(title))
    .sort((a, b) => b.title.length - a.title.length)[0];
}

/** Each title holds both a ticker and a field, as R's quantmod writes them. */
function inTitles({ header, dateColumn, notes }: Reading): SecurityColumn[] | undefined {
  const named = header.cells.flatMap((title, column) =>
    title && column !== dateColumn ? { title, column } : [],
  );
  const split = named.map(({ title, column }): SecurityColumn => ({ title, column, ...splitTitle(title) }));
  const securities = groupedByTicker(split.filter(({ ticker }) => ticker));
  const isSecurity = (columns: SecurityColumn[]) =>
    columns.length > 1 && areFields(columns.map(({ title }) => title));
  if (![...securities.values()].some(isSecurity)) return undefined;
  for (const { title } of split.filter(({ ticker }) => !ticker)) {
    notes.push(`Skipped the column ${quote(title)}, which is not a field of a security.`);
  }
  return split.filter(({ ticker }) => ticker);
}

function groupedByTicker(columns: SecurityColumn[]): Map<string | undefined, SecurityColumn[]> {
  const groups = new Map<string | undefined, SecurityColumn[]>();
  for (const column of columns) {
    if (!groups.get(column.ticker)?.push(column)) groups.set(column.ticker, [column]);
  }
  return groups;
}

/** With `field`, a header of words that are not known here is taken for one security's. */
function asAsked({ header, dateColumn, options }: Reading): SecurityColumn[] | undefined {
  if (options.field === undefined) return undefined;
  return header.cells.flatMap((title, column) => (title && column !== dateColumn ? { title, column } : []));
}

/** Several columns to a security, such as its open, high, low, close and volume. One of each is read. */
export function blocksBySecurity(reading: Reading): Block[] | undefined {
  const { header, rows, dateColumn, options, defaultAsset, isPart, notes } = reading;
  const all = inHeaderRows(reading) ?? inTitles(reading) ?? asAsked(reading);
  if (!all) return undefined;
  refuseOverlongRows(header, rows);
  const isRemark = ({ title, column }: SecurityColumn) => !fieldOf(title) && !holdsNumbers(rows, column);
  const securities = [...groupedByTicker(all)].filter(([, fields]) => !fields.every(isRemark));
  if (securities.length === 0) return undefined;
  if (options.asset !== undefined && securities.length > 1) {
    throw new InputError(`names one security, but the file has ${securities.length}`, { field: 'asset' });
  }
  const columns = securities.map(([ticker, fields]) => ({
    ...chooseField(fields, rows, options, header),
    name: options.asset ?? ticker ?? defaultAsset ?? UNNAMED,
  }));
  notes.push(...fieldNote(columns, all));
  if ((options.asset ?? securities[0][0]) === undefined && !isPart) {
    notes.push(
      `The file does not name its security, so it is called ${quote(columns[0].name)}. asset=NAME names it.`,
    );
  }
  return [{ rows, dateColumn, columns }];
}
