export const CSV_TYPE = 'text/csv; charset=utf-8';

export type Cell = string | number | null | undefined;

/** A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first. */
const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
/** Semicolons and tabs are among these because some spreadsheets split on them. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = FORMULA_START.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, in which text stays text when a spreadsheet opens it. */
export function csvLine(cells: Cell[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

/** Excel takes a file without a byte-order mark for a legacy code page, which only ASCII survives. */
export function csvHeader(titles: string[]): string {
  const line = csvLine(titles);
  return /\P{ASCII}/u.test(line) ? `\ufeff${line}` : line;
}
