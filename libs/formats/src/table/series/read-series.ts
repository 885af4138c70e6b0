import { InputError, isPossibleValue, quote, type Table, type TableOptions } from '@coneyard/models';
import { namedColumns } from '../cells/columns.js';
import { readDates } from '../cells/dates.js';
import { noteSkippedLines } from '../cells/listing.js';
import { decimalMarkOf, numberReader } from '../cells/numbers.js';
import type { Row, Sheet } from '../cells/sheet.js';
import { fieldOf } from '../cells/titles.js';
import type { Block, Reading, Source } from './block.js';
import { blocksBySecurity } from './by-security.js';
import { joinSeries } from './join.js';
import { findLayout } from './layout.js';
import { longBlocks } from './long.js';
import { pairedBlocks } from './paired-dates.js';
import { adviceForPrices, checkReturns, refuseUnknownBars } from './plausibility.js';
import { chooseTable } from './stacked-tables.js';

/** A block's numbers, oldest first, with the row that each came from. */
interface Part {
  table: Table;
  rows: Row[];
}

/** Kenneth French's and CRSP's marks for a return that is missing. */
const MISSING_RETURN = /^-(?:99\.99|999(?:\.0+)?)$/;

function wideBlock({
  sheet,
  header,
  rows,
  dateColumn,
  options,
  defaultAsset,
  isPart,
  notes,
}: Reading): Block {
  const columns = namedColumns(sheet, header, rows, notes, dateColumn);
  if (columns.length === 0) throw new InputError('there is no column of numbers', { line: header.line });
  if (options.asset !== undefined && columns.length > 1) {
    throw new InputError(`names one security, but the file has ${columns.length}`, { field: 'asset' });
  }
  const [{ name }] = columns;
  const isUnnamed = isPart && columns.length === 1 && (fieldOf(name) || /^values?$/i.test(name));
  columns[0].name = options.asset ?? (isUnnamed ? defaultAsset : undefined) ?? name;
  return { rows, dateColumn, columns };
}

function chronologicalOrder(dates: string[], { rows, columns }: Block, isAlone: boolean): number[] {
  const order = dates
    .map((_, k) => k)
    .sort((a, b) => Number(dates[a] > dates[b]) - Number(dates[a] < dates[b]));
  order.forEach((k, place) => {
    const before = order[place - 1];
    if (dates[k] !== dates[before]) return;
    const rule = isAlone
      ? '; a table has one row per date, or else a column of tickers, which tickerColumn=TITLE names'
      : ` for ${quote(columns[0].name)}`;
    throw new InputError(`${dates[k]} is also the date of line ${rows[before].line}${rule}`, {
      line: rows[k].line,
    });
  });
  return order;
}

/** Some programs end a row at its last value. That is believed only of assets that have not started yet. */
function checkShortRows({ table, rows }: Part, { columns }: Block): void {
  const started = columns.map(() => false);
  rows.forEach(({ line, cells }, k) => {
    columns.forEach(({ name, column }, j) => {
      if (column >= cells.length && started[j]) {
        throw new InputError(`has only ${cells.length} cells, and none for ${quote(name)}`, { line });
      }
      started[j] ||= table.values[k][j] !== null;
    });
  });
}

function readParts(blocks: Block[], { sheet, rows: allRows, options, notes }: Reading): Part[] {
  const kind = options.kind === 'returns' ? 'returns' : 'prices';
  const dates = readDates(blocks, options.dateOrder, notes);
  const used = new Map(blocks.flatMap(({ columns }) => columns.map((found) => [found.column, found])));
  const spelling = {
    ...decimalMarkOf(allRows, [...used.values()], { ...options, delimiter: sheet.delimiter }),
    isPercent: options.unit === 'percent',
  };
  let [isReordered, marked] = [false, 0];
  const withoutMarks = ({ line, cells }: Row): Row => ({
    line,
    cells: cells.map((cell, column) =>
      used.has(column) && MISSING_RETURN.test(cell) && ++marked ? '' : cell,
    ),
  });

  const parts = blocks.map((block, b): Part => {
    const read = numberReader(block.columns, spelling);
    const values = block.rows.map((row) => read(kind === 'returns' ? withoutMarks(row) : row));
    const order = chronologicalOrder(dates[b], block, blocks.length === 1);
    isReordered ||= order.some((k, place) => k !== place);
    const assets = block.columns.map(({ name }) => name);
    const table: Table = {
      kind,
      dates: order.map((k) => dates[b][k]),
      assets,
      values: order.map((k) => values[k]),
    };
    const part = { table, rows: order.map((k) => block.rows[k]) };
    checkShortRows(part, block);
    return part;
  });
  if (isReordered) notes.push('Sorted the rows, oldest first.');
  if (spelling.isPercent) notes.push('Read the returns as percentages, and stored them as fractions.');
  if (marked > 0) notes.push('Took -99.99 and -999 for empty cells.');
  return parts;
}

function checkCells({ table: { kind, assets, values }, rows }: Part, advice: () => string): void {
  values.forEach((row, k) => {
    const j = row.findIndex((value) => !isPossibleValue(kind, value));
    if (j < 0) return;
    const fault = kind === 'prices' ? 'is not a positive price' : 'is a loss of more than 100%';
    throw new InputError(`${row[j]} for ${quote(assets[j])} ${fault}; ${advice()}`, { line: rows[k].line });
  });
}

/** Reads prices or returns by date, in whichever layout the sheet has them. */
export function readSeries(sheet: Sheet, options: TableOptions, source: Source, notes: string[]): Table {
  const layout = findLayout(chooseTable([...sheet.rows], options.table, notes));
  const reading: Reading = { ...layout, ...source, sheet, options, notes };
  const isWide = options.layout === 'wide';
  const earlierNotes = notes.length;
  const recognised = isWide
    ? undefined
    : (pairedBlocks(reading) ?? longBlocks(reading) ?? blocksBySecurity(reading));
  const blocks = recognised ?? [wideBlock(reading)];
  // A layout that was recognised has used the rows next to its header.
  const isHeader = (row: Row) =>
    recognised && layout.above.includes(row) && row.cells.length > 1 && row.line >= layout.header.line - 1;
  const skipped: string[] = [];
  noteSkippedLines(
    layout.skipped.filter((row) => !isHeader(row)),
    skipped,
  );
  notes.splice(earlierNotes, 0, ...skipped);
  const parts = readParts(blocks, reading);
  const table = joinSeries(
    parts.map((part) => part.table),
    ({ row, column }) => {
      throw new InputError(`${quote(column)} has two values on ${row}`);
    },
    source.limits,
  );

  const hasPercentSigns = blocks.every(({ rows, columns }) =>
    columns.some(({ column }) => rows.some(({ cells }) => cells[column]?.includes('%'))),
  );
  const advice = (): string => {
    if (table.kind === 'prices') return adviceForPrices(table, hasPercentSigns);
    return options.unit || hasPercentSigns ? 'correct it' : 'if these are percentages, set unit=percent';
  };
  for (const part of parts) checkCells(part, advice);
  if (table.kind === 'returns') checkReturns(table, options, hasPercentSigns);
  else if (hasPercentSigns)
    throw new InputError('a price has no % sign; returns need kind=returns', { field: 'kind' });
  else if (!recognised && !isWide) refuseUnknownBars(table);
  return table;
}
