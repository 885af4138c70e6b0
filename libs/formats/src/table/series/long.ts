import { InputError, quote } from '@coneyard/models';
import { refuseOverlongRows } from '../cells/columns.js';
import { nameIn, type Row } from '../cells/sheet.js';
import { isHoldingTitle, isSecurityTitle, isTickerTitle } from '../cells/titles.js';
import type { Block, Reading } from './block.js';
import {
  areFields,
  bestField,
  chooseField,
  fieldNote,
  findTitled,
  holdsNumbers,
  type FieldColumn,
} from './fields.js';

/** A row that was pasted twice does not make a table long. */
const MOST_DISTINCT_DATES = 0.75;

const distinctIn = (rows: Row[], column: number): number =>
  new Set(rows.map(({ cells }) => cells[column])).size;

function findTickerColumn(
  { rows, dateColumn, options }: Reading,
  columns: FieldColumn[],
): FieldColumn | undefined {
  if (options.tickerColumn !== undefined) return findTitled(columns, options.tickerColumn, 'tickerColumn');
  const dates = distinctIn(rows, dateColumn);
  const isText = ({ column }: FieldColumn) => !holdsNumbers(rows, column) && rows[0].cells[column];
  if (dates === rows.length) {
    // One security's rows, each with its ticker.
    const numbers = columns.filter(({ column }) => holdsNumbers(rows, column));
    if (numbers.length > 1 && !areFields(numbers.map(({ title }) => title))) return undefined;
    const isName = (found: FieldColumn) =>
      isSecurityTitle(found.title) && distinctIn(rows, found.column) === 1;
    const texts = columns.filter(isText);
    return texts.find(({ title }) => isTickerTitle(title)) ?? texts.find(isName);
  }
  // Some tickers are whole numbers.
  const names = columns.filter(
    ({ column }) => !rows.some(({ cells }) => /^\d*[.,]\d+$/.test(cells[column] ?? '')),
  );
  const varies = ({ column }: FieldColumn) => distinctIn(rows, column) > 1;
  return (
    names.find(({ title }) => isTickerTitle(title)) ??
    names.find((found) => isSecurityTitle(found.title) && varies(found)) ??
    (dates <= MOST_DISTINCT_DATES * rows.length
      ? names.find((found) => isText(found) && varies(found))
      : undefined)
  );
}

function findValueColumn({ header, rows, options }: Reading, columns: FieldColumn[]): FieldColumn {
  const numbers = columns.filter(({ column }) => holdsNumbers(rows, column));
  const holding = options.field === undefined && numbers.find(({ title }) => isHoldingTitle(title));

  if (holding && !bestField(numbers, rows, options)) {
    const reason = `${quote(holding.title)} is neither a price nor a return; for a table by ticker, set kind=values`;
    throw new InputError(reason, { line: header.line });
  }
  return numbers.length === 1 && options.field === undefined
    ? numbers[0]
    : chooseField(columns, rows, options, header);
}

/** A row per date and ticker. */
export function longBlocks(reading: Reading): Block[] | undefined {
  const { sheet, header, rows, dateColumn, options, notes } = reading;
  const columns = header.cells.flatMap((title, column) =>
    title && column !== dateColumn ? { title, column } : [],
  );
  const tickers = findTickerColumn(reading, columns);
  if (!tickers) return undefined;
  refuseOverlongRows(header, rows);
  const others = columns.filter((column) => column !== tickers);
  const value = findValueColumn(reading, others);

  const blocks = new Map<string, Block>();
  for (const row of rows) {
    const ticker = options.asset ?? row.cells[tickers.column];
    if (!ticker) throw new InputError(`has no ticker under ${quote(tickers.title)}`, { line: row.line });
    if (blocks.get(ticker)?.rows.push(row)) continue;
    const name = options.asset ?? nameIn(sheet, row, tickers.column, notes);
    blocks.set(ticker, { rows: [row], dateColumn, columns: [{ name, column: value.column }] });
  }
  notes.push(`Read a row per date and ticker, with the tickers under ${quote(tickers.title)}.`);
  notes.push(...fieldNote([value], others));
  return [...blocks.values()];
}
