import { InputError, quote } from '@coneyard/models';
import { looksLikeDate, looksLikeMonth, looksLikeNumberedDate } from '../cells/dates.js';
import { isMissing, looksLikeNumber } from '../cells/numbers.js';
import { isComment, ROWS_SEARCHED, type Row } from '../cells/sheet.js';
import { isDateTitle, isTickerTitle } from '../cells/titles.js';

/** Where the table stands in a sheet that may also hold titles, comments and footnotes. */
export interface Layout {
  /** All rows before the first date, the header among them. */
  above: Row[];
  header: Row;
  rows: Row[];
  /** What is neither the header nor a row of the table. */
  skipped: Row[];
  dateColumn: number;
}

export function findLayout(rows: Row[]): Layout {
  const { first, dateColumn } = findFirstRow(rows);
  const above = rows.slice(0, first);
  const header = findHeader(above, rows[first], dateColumn);
  const isData = ({ cells }: Row): boolean =>
    /^\d/.test(cells[dateColumn] ?? '') ||
    cells.some(looksLikeNumber) ||
    looksLikeDate(cells[dateColumn] ?? '');
  const last = rows.findLastIndex(isData);
  const repeatsHeader = ({ cells }: Row): boolean =>
    cells[0] === header.cells[0] && cells.join() === header.cells.join();
  const isKept = (row: Row, k: number): boolean =>
    k >= first && k <= last && !isComment(row) && !repeatsHeader(row);
  const skipped = rows.filter((row, k) => row !== header && !isKept(row, k));
  return { above, header, rows: rows.filter(isKept), skipped, dateColumn };
}

/** A number such as a spreadsheet's day passes for a price, so it counts only under a title that says it is a date. */
function dateColumnOf({ cells }: Row, above?: Row): number {
  const titled = above?.cells.findIndex(isDateTitle) ?? -1;
  if (looksLikeNumberedDate(cells[titled] ?? '') || looksLikeDate(cells[titled] ?? '')) return titled;
  const found = cells.findIndex(looksLikeDate);
  return found < 0 && looksLikeMonth(cells[0]) ? 0 : found;
}

function findDatedRow(rows: Row[]): { index: number; dateColumn: number } | undefined {
  for (const [index, row] of rows.slice(0, ROWS_SEARCHED).entries()) {
    const dateColumn = dateColumnOf(row, rows[index - 1]);
    if (dateColumn >= 0 && row.cells.some((cell, column) => column !== dateColumn && looksLikeNumber(cell))) {
      return { index, dateColumn };
    }
  }
  return undefined;
}

export function hasDatedRow(rows: Row[]): boolean {
  return findDatedRow(rows) !== undefined;
}

export function findFirstRow(rows: Row[]): { first: number; dateColumn: number } {
  const found = findDatedRow(rows);
  if (!found) {
    const { line, cells } = rows[1] ?? rows[0];
    const byTicker = rows
      .slice(0, ROWS_SEARCHED)
      .some((row) => row.cells.some(isTickerTitle) && !row.cells.some(isDateTitle));
    const advice = byTicker ? '; a table with a row per ticker needs kind=values' : '';
    const reason = 'no row has a date and a number, as prices and returns need';
    throw new InputError(`${reason}; this line reads ${quote(cells.join(' | '))}${advice}`, { line });
  }
  const { index, dateColumn } = found;
  // In a long table, the ticker stands beside the date.
  const isEmptyDay = ({ cells }: Row): boolean =>
    (looksLikeDate(cells[dateColumn] ?? '') || looksLikeMonth(cells[dateColumn] ?? '')) &&
    cells.every((cell, column) => column === dateColumn || isMissing(cell) || isTextBelow(column));
  const isTextBelow = (column: number): boolean => {
    const cell = rows[index].cells[column] ?? '';
    return !isMissing(cell) && !looksLikeNumber(cell);
  };
  return { first: rows.slice(0, index).findLastIndex((row) => !isEmptyDay(row)) + 1, dateColumn };
}

/** The nearest row that names every column; rows of units or of nothing may stand between it and the data. */
function findHeader(above: Row[], firstRow: Row, dateColumn: number): Row {
  const namesOf = ({ cells }: Row): string[] => cells.filter((cell, column) => cell && column !== dateColumn);
  const needed = namesOf(firstRow).length - (dateColumn > 0 && /^[01]$/.test(firstRow.cells[0]) ? 1 : 0);
  const wide = above.filter((row) => namesOf(row).length >= needed);
  const nearest = wide.at(-1) ?? above.at(-1);
  if (!nearest) throw new InputError("there is no header with the assets' names", { line: firstRow.line });

  const refuseDate = ({ line, cells }: Row): never => {
    throw new InputError(`${quote(cells[dateColumn] ?? '')} is not a date; write it like 2024-01-31`, {
      line,
    });
  };

  // A first row with a damaged cell must not pass for a title or a header. Some tickers are whole numbers, though.
  for (const row of above.slice(above.indexOf(nearest))) {
    const date = row.cells[dateColumn] ?? '';
    const numbers = namesOf(row).filter(looksLikeNumber);
    const areTickers = row === nearest && wide.length === 1 && numbers.every((name) => /^\d+$/.test(name));
    if (looksLikeDate(date)) {
      throw new InputError(`${quote(namesOf(row)[0] ?? '')} is not a number`, { line: row.line });
    }
    if (/^\d/.test(date) || (numbers.length > 0 && numbers.length === namesOf(row).length && !areTickers)) {
      refuseDate(row);
    }
  }
  const titled = wide.findLast(({ cells }) => isDateTitle(cells[dateColumn]));
  // Over one column, a sentence with commas in it must not win by having more names.
  const varied = needed > 1 ? wide.findLast((row) => new Set(namesOf(row)).size > 1) : undefined;
  const header = titled ?? varied ?? nearest;
  const isDamaged = (row: Row): boolean =>
    namesOf(row).some((name) => looksLikeNumber(name) && (!/^\d+$/.test(name) || row.cells[dateColumn])) &&
    !isTickerTitle(row.cells[dateColumn]);
  const damaged = above.slice(above.indexOf(header) + 1).find((row) => !isComment(row) && isDamaged(row));
  if (damaged) refuseDate(damaged);
  return header;
}
