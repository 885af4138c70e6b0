import { InputError } from '@coneyard/models';
import type { Sheet } from '../cells/sheet.js';

/** To the nearest second, since a spreadsheet keeps a time as a fraction of a day. */
function dateText(date: Date): string {
  const rounded = new Date(Math.round(date.getTime() / 1000) * 1000);
  return Number.isNaN(rounded.getTime())
    ? '#DATE'
    : rounded.toISOString().replace(/(?:T00:00:00)?\.000Z$/, '');
}

function textOf(cell: unknown): string {
  if (cell === null || cell === undefined) return '';
  if (cell instanceof Date) return dateText(cell);
  return typeof cell === 'object' ? 'a nested value' : String(cell).trim();
}

/** Spells typed cells as a clean CSV file would, so that every format is read by the same rules. */
export function sheetOf(cells: unknown[][]): Sheet {
  const rows = cells
    .map((row, k) => ({ line: k + 1, cells: row.map(textOf) }))
    .filter((row) => row.cells.some(Boolean));
  if (rows.length === 0) throw new InputError('the file is empty');
  return { rows, delimiter: ',', guessedEncoding: false };
}
