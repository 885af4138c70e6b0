import {
  InputError,
  type Limits,
  parseWith,
  quote,
  tableOptionsSchema,
  type TableOptions,
  isPossibleValue,
  type Table,
} from '@coneyard/models';
import { namedColumns } from './columns.js';
import { readDates } from './dates.js';
import { findLayout } from './layout.js';
import { numberReader, type NamedColumn } from './numbers.js';
import { readSheet, type Row } from './sheet.js';

const NAMES_LISTED = 5;

/**
 * Reads a CSV file with a row per date and a column per asset. Nothing is filled in, and `notes` tells of all
 * that was skipped or assumed.
 */
export function readTable(
  bytes: Uint8Array,
  given: TableOptions = {},
  limits?: Partial<Limits>,
): { table: Table; notes: string[] } {
  const options = parseWith(tableOptionsSchema, given);
  const notes: string[] = [];
  const sheet = readSheet(bytes, options, limits);
  const { header, rows, dateColumn } = findLayout([...sheet.rows], notes);
  const columns = namedColumns(sheet, header, rows, notes, dateColumn);
  if (columns.length === 0) throw new InputError('there is no column of numbers', { line: header.line });
  const dates = readDates(rows, dateColumn, options.dateOrder, notes);
  const values = rows.map(numberReader(rows, columns, { ...options, delimiter: sheet.delimiter }));

  const order = chronologicalOrder(dates, rows, notes);
  const sortedRows = order.map((k) => rows[k]);
  const table: Table = {
    kind: options.kind ?? 'prices',
    dates: order.map((k) => dates[k]),
    assets: columns.map(({ name }) => name),
    values: order.map((k) => values[k]),
  };
  checkShortRows(table, sortedRows, columns);
  checkValues(table, sortedRows);
  return { table, notes: [...notes, ...gapNotes(table)] };
}

function chronologicalOrder(dates: string[], rows: Row[], notes: string[]): number[] {
  const order = dates
    .map((_, k) => k)
    .sort((a, b) => Number(dates[a] > dates[b]) - Number(dates[a] < dates[b]));
  order.forEach((k, place) => {
    const before = order[place - 1];
    if (dates[k] !== dates[before]) return;
    throw new InputError(
      `${dates[k]} is also the date of line ${rows[before].line}; a dataset has one row per date and a column per asset`,
      { line: rows[k].line },
    );
  });
  if (order.some((k, place) => k !== place)) notes.push('Sorted the rows, oldest first.');
  return order;
}

/** Some programs end a row at its last value. That is believed only of assets that have not started yet. */
function checkShortRows({ values }: Table, rows: Row[], columns: NamedColumn[]): void {
  const started = columns.map(() => false);
  rows.forEach(({ line, cells }, k) => {
    columns.forEach(({ name, column }, j) => {
      if (column >= cells.length && started[j]) {
        throw new InputError(`has only ${cells.length} cells, and none for ${quote(name)}`, { line });
      }
      started[j] ||= values[k][j] !== null;
    });
  });
}

function checkValues({ kind, assets, values }: Table, rows: Row[]): void {
  values.forEach((row, k) => {
    const j = row.findIndex((value) => !isPossibleValue(kind, value));
    if (j < 0) return;
    const reason =
      kind === 'prices'
        ? 'is not a positive price; leave the cell empty, or for a table of returns set the kind option to returns'
        : 'is a loss of more than 100%; write returns as fractions, or with a % sign';
    throw new InputError(`${row[j]} for ${quote(assets[j])} ${reason}`, { line: rows[k].line });
  });
  if (kind === 'returns' && values.every((row) => row.every((value) => value === null || value > 1))) {
    throw new InputError('every value is above 100%, so these seem to be prices', { field: 'kind' });
  }
}

function gapNotes({ dates, assets, values }: Table): string[] {
  const found = { 'Start late': [] as string[], 'End early': [] as string[], 'Have gaps': [] as string[] };
  assets.forEach((asset, j) => {
    const isPresent = values.map((row) => row[j] !== null);
    const [first, last] = [isPresent.indexOf(true), isPresent.lastIndexOf(true)];
    const gaps = isPresent.filter((present, k) => !present && (first < 0 || (k > first && k < last))).length;
    if (first > 0) found['Start late'].push(`${asset} (${dates[first]})`);
    if (first >= 0 && last < dates.length - 1) found['End early'].push(`${asset} (${dates[last]})`);
    if (gaps > 0) found['Have gaps'].push(`${asset} (${gaps} empty)`);
  });
  return Object.entries(found)
    .filter(([, listed]) => listed.length > 0)
    .map(([what, listed]) => {
      const more = listed.length > NAMES_LISTED ? ` and ${listed.length - NAMES_LISTED} more` : '';
      return `${what}: ${listed.slice(0, NAMES_LISTED).join(', ')}${more}.`;
    });
}
