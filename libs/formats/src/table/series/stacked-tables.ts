import { InputError } from '@coneyard/models';
import { listed } from '../cells/listing.js';
import { looksLikeNumber } from '../cells/numbers.js';
import type { Row } from '../cells/sheet.js';
import { findFirstRow } from './layout.js';

const TABLES_LISTED = 12;
/** Such titles differ at their ends. */
const LONGEST_TITLE = 80;

/** Where each table starts, with its title. A title and a header before dates that go on are only a page break. */
function startsOf(rows: Row[], first: number, dateColumn: number): number[] {
  const dateOf = (k: number): string => rows[k]?.cells[dateColumn] ?? '';
  const isData = (k: number): boolean =>
    /\d/.test(dateOf(k)) && rows[k].cells.slice(dateColumn + 1).some(looksLikeNumber);
  const starts = [0];
  const seen = new Set<string>();
  for (let k = first, last = first; k < rows.length; k++) {
    if (!isData(k)) continue;
    const isHeaded = k - last > 2 && dateOf(k - 1) === dateOf(first - 1);
    const isAnnual = /^\d{4}$/.test(dateOf(k));
    if (isHeaded && (isAnnual || seen.has(dateOf(k)))) starts.push(last + 1);
    seen.add(dateOf(k));
    last = k;
  }
  return starts;
}

/** The rows of one table of a file that holds several, one under another, as Kenneth French's do. */
export function chooseTable(rows: Row[], table: number | undefined, notes: string[]): Row[] {
  const { first, dateColumn } = findFirstRow(rows);
  const starts = startsOf(rows, first, dateColumn);
  const index = (table ?? 1) - 1;
  if (index >= starts.length)
    throw new InputError(`the file holds only ${starts.length}`, { field: 'table' });
  if (starts.length === 1) return rows;

  const titles = starts.map((start, k) => {
    const title = rows[k === 0 ? first - 2 : start]?.cells.join(' ').trim();
    return `${k + 1} ${title ? JSON.stringify(title.slice(0, LONGEST_TITLE)) : 'with no title'}`;
  });
  const others = listed(titles.toSpliced(index, 1), TABLES_LISTED);
  notes.push(`Read table ${titles[index]}. table=NUMBER chooses another: ${others}.`);
  return rows.slice(starts[index], starts[index + 1]).map(({ line, cells }) => ({
    line,
    cells: /^\d{4}$/.test(cells[dateColumn] ?? '')
      ? cells.with(dateColumn, `${cells[dateColumn]}-01`)
      : cells,
  }));
}
