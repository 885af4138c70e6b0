import { InputError, quote } from '@coneyard/models';
import { looksLikeDate, looksLikeSerialDay } from './dates.js';
import { isMissing, looksLikeNumber } from './numbers.js';
import { ROWS_SEARCHED, type Row } from './sheet.js';

/** Where the table stands in a sheet that may also hold titles, comments and footnotes. */
export interface Layout {
  header: Row;
  rows: Row[];
  dateColumn: number;
}

const DATE_TITLE = /^(?:date|datum|fecha|data|day|time|timestamp)$/i;
const SKIPPED_LINES_LISTED = 5;

export function findLayout(rows: Row[], notes: string[]): Layout {
  const { first, dateColumn } = findFirstRow(rows);
  const header = findHeader(rows.slice(0, first), rows[first], dateColumn);
  const isData = ({ cells }: Row): boolean =>
    /^\d/.test(cells[dateColumn] ?? '') ||
    cells.some(looksLikeNumber) ||
    looksLikeDate(cells[dateColumn] ?? '');
  const last = rows.findLastIndex(isData);
  const isKept = ({ cells }: Row, k: number): boolean =>
    k >= first && k <= last && !/^#(?!\S)|^# ?\p{L}/u.test(cells[0]) && cells.join() !== header.cells.join();

  const skipped = rows.filter((row, k) => row !== header && !isKept(row, k));
  for (const { line, cells } of skipped.slice(0, SKIPPED_LINES_LISTED)) {
    notes.push(`Skipped line ${line}, which is not a row of the table: ${quote(cells.join(' ').trim())}.`);
  }
  if (skipped.length > SKIPPED_LINES_LISTED) {
    notes.push(`Skipped ${skipped.length - SKIPPED_LINES_LISTED} more such lines.`);
  }
  return { header, rows: rows.filter(isKept), dateColumn };
}

function findFirstRow(rows: Row[]): { first: number; dateColumn: number } {
  const searched = rows.slice(0, ROWS_SEARCHED);
  for (const [k, { cells }] of searched.entries()) {
    // A day number passes for a price, so it counts only under a title that says it is a date.
    const titled = searched[k - 1]?.cells.findIndex((cell) => DATE_TITLE.test(cell)) ?? -1;
    const dateColumn = looksLikeSerialDay(cells[titled] ?? '') ? titled : cells.findIndex(looksLikeDate);
    if (dateColumn < 0 || !cells.some((cell, column) => column !== dateColumn && looksLikeNumber(cell)))
      continue;
    const isEmptyDay = (row: Row): boolean =>
      looksLikeDate(row.cells[dateColumn] ?? '') &&
      row.cells.every((cell, column) => column === dateColumn || isMissing(cell));
    return { first: rows.slice(0, k).findLastIndex((row) => !isEmptyDay(row)) + 1, dateColumn };
  }
  const sample = rows[1] ?? rows[0];
  const reason =
    'no row has a date and a number; a dataset has a column of dates and a column for each asset';
  throw new InputError(`${reason}, but this line reads ${quote(sample.cells.join(' | '))}`, {
    line: sample.line,
  });
}

/** The nearest row that names every column; rows of units or of nothing may stand between it and the data. */
function findHeader(above: Row[], firstRow: Row, dateColumn: number): Row {
  const namesOf = ({ cells }: Row): string[] => cells.filter((cell, column) => cell && column !== dateColumn);
  const needed = namesOf(firstRow).length - (dateColumn > 0 && /^[01]$/.test(firstRow.cells[0]) ? 1 : 0);
  const wide = above.filter((row) => namesOf(row).length >= needed);
  const nearest = wide.at(-1) ?? above.at(-1);
  if (!nearest) throw new InputError("there is no header with the assets' names", { line: firstRow.line });

  // A first row with a damaged cell must not pass for a title or a header. Some tickers are whole numbers, though.
  for (const row of above.slice(above.indexOf(nearest))) {
    const date = row.cells[dateColumn] ?? '';
    const numbers = namesOf(row).filter(looksLikeNumber);
    const areTickers = row === nearest && wide.length === 1 && numbers.every((name) => /^\d+$/.test(name));
    if (looksLikeDate(date)) {
      throw new InputError(`${quote(namesOf(row)[0] ?? '')} is not a number`, { line: row.line });
    }
    if (/^\d/.test(date) || (numbers.length > 0 && numbers.length === namesOf(row).length && !areTickers)) {
      throw new InputError(`${quote(date)} is not a date; write it like 2024-01-31`, { line: row.line });
    }
  }
  const titled = wide.findLast(({ cells }) => DATE_TITLE.test(cells[dateColumn] ?? ''));
  return titled ?? wide.findLast((row) => new Set(namesOf(row)).size > 1) ?? nearest;
}
