import { InputError } from '@coneyard/models';
import { looksLikeDate } from '../cells/dates.js';
import { noteSkippedLines } from '../cells/listing.js';
import { isMissing, looksLikeNumber } from '../cells/numbers.js';
import { isComment, ROWS_SEARCHED, type Row } from '../cells/sheet.js';
import { isAccountTitle, isSecurityTitle, isTickerTitle } from '../cells/titles.js';

const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

/** A preamble has lines such as "Account,12345" too, so a title of tickers counts first, and then the width. */
function findHeader(rows: Row[]): number {
  const widths = rows.map(widthOf);
  const typical = Math.max(2, widths.toSorted((a, b) => a - b)[widths.length >> 1]);
  const isWide = (k: number) =>
    widths[k] >= typical && rows[k].cells.slice(1).some((cell) => !isMissing(cell));
  const byTitle = rows.findIndex(({ cells }, k) => isWide(k) && cells.some(isTickerTitle));
  if (byTitle >= 0) return byTitle;
  const isTitle = (cell: string) => cell === '' || isSecurityTitle(cell) || isAccountTitle(cell);
  const isFact = (k: number) =>
    widths[k] === 2 && (rows[k].cells[0].endsWith(':') || looksLikeDate(rows[k].cells[1]));
  const header = rows.findIndex((_, k) => isWide(k) && !isFact(k));
  if (header < 0) throw new InputError('there is no header with a column of tickers and a column of values');
  const { line, cells } = rows[header];
  if (!isTitle(cells[0]) && cells.slice(1).some(looksLikeNumber)) {
    throw new InputError('there is no header with the names of the columns, such as "ticker,weight"', {
      line,
    });
  }
  return header;
}

/** Where a table with a row per ticker stands among titles, comments and footnotes. */
export function findValuesLayout(all: Row[], notes: string[]): { header: Row; rows: Row[] } {
  const rows = all.filter((row) => !isComment(row));
  const at = findHeader(rows.slice(0, ROWS_SEARCHED));
  const header = rows[at];
  // A ticker with nothing beside it is a row of empty cells.
  const isFootnote = (row: Row) =>
    widthOf(row) === 1 && (row.cells.length === 1 || /\s.*\s.*\s|:/.test(row.cells[0].slice(0, 200)));
  const end = rows.findLastIndex((row) => !isFootnote(row)) + 1;
  const kept = rows.slice(at + 1, end).filter(({ cells }) => cells.join() !== header.cells.join());
  if (kept.length === 0) throw new InputError('there is no row under the header', { line: header.line });
  const used = new Set([header, ...kept]);
  noteSkippedLines(
    all.filter((row) => !used.has(row)),
    notes,
  );
  return { header, rows: kept };
}
