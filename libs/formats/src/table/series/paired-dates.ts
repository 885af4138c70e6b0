import { InputError, quote } from '@coneyard/models';
import { countsRows } from '../cells/columns.js';
import { looksLikeDate, looksLikeNumberedDate } from '../cells/dates.js';
import { isMissing, looksLikeNumber } from '../cells/numbers.js';
import { nameIn } from '../cells/sheet.js';
import { fieldOf, isDateTitle, isTickerTitle } from '../cells/titles.js';
import type { Block, Reading } from './block.js';
import { areFields, chooseField, fieldNote, holdsNumbers, type FieldColumn } from './fields.js';

/** pandas numbers the titles that repeat, as Date.1. */
const unnumbered = (title = ''): string => title.replace(/[._ ]?\d+$/, '');

function findDateColumns({ header, rows, dateColumn }: Reading): number[] {
  const width = Math.max(header.cells.length, rows[0].cells.length);
  return [...Array(width).keys()].filter((column) => {
    if (column === dateColumn) return true;
    const cell = rows.find(({ cells }) => !isMissing(cells[column] ?? ''))?.cells[column] ?? '';
    if (!looksLikeNumber(cell)) return looksLikeDate(cell);
    return (
      isDateTitle(unnumbered(header.cells[column])) && (looksLikeDate(cell) || looksLikeNumberedDate(cell))
    );
  });
}

/** The nearest text over a security's columns that is neither a field nor the title of its dates. */
function nameOver({ sheet, above, notes }: Reading, columns: number[]): string | undefined {
  const isName = (cell = '') => cell && !fieldOf(unnumbered(cell)) && !isDateTitle(unnumbered(cell));
  for (const row of above.toReversed()) {
    const column = columns.findLast((k) => isName(row.cells[k]));
    if (column !== undefined) return nameIn(sheet, row, column, notes);
  }
  return undefined;
}

/** A column of dates beside each security, as Bloomberg's spreadsheet formulas fill a sheet. */
export function pairedBlocks(reading: Reading): Block[] | undefined {
  const { sheet, header, options, notes } = reading;
  const starts = findDateColumns(reading);
  if (starts.length < 2 || header.cells.some(isTickerTitle)) return undefined;
  const isStray = (column: number) => holdsNumbers(reading.rows, column) && !countsRows(reading.rows, column);
  if ([...Array(starts[0]).keys()].some(isStray)) return undefined;
  const width = reading.rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const groups = starts.map((start, k): FieldColumn[] =>
    [...Array(starts[k + 1] ?? width).keys()]
      .slice(start + 1)
      .filter((column) => holdsNumbers(reading.rows, column))
      .map((column) => ({ column, title: header.cells[column] ?? '' })),
  );
  const fieldsOf = (group: FieldColumn[]) => group.map(({ title }) => unnumbered(title));
  // One security may have a second date among its fields, such as the time of its close.
  const isOneSecurity =
    areFields(fieldsOf(groups[0])) && !groups.every((group) => areFields(fieldsOf(group)));
  if (groups.some((group) => group.length === 0) || (isOneSecurity && groups[0].length > 1)) return undefined;

  const chosen: FieldColumn[] = [];
  const blocks = groups.map((group, k): Block => {
    const dateColumn = starts[k];
    const rows = reading.rows.filter(({ cells }) =>
      [dateColumn, ...group.map(({ column }) => column)].some((column) => !isMissing(cells[column] ?? '')),
    );
    if (group.length > 1 && !areFields(fieldsOf(group))) {
      return {
        rows,
        dateColumn,
        columns: group.map(({ column }) => ({ column, name: nameIn(sheet, header, column, notes) })),
      };
    }
    const fields = group.map(({ column, title }) => ({ column, title: unnumbered(title) }));
    const field = group.length > 1 ? chooseField(fields, rows, options, header) : fields[0];
    if (group.length > 1) chosen.push(field);
    const name = nameOver(reading, [dateColumn, ...group.map(({ column }) => column)]) ?? '';
    return { rows, dateColumn, columns: [{ name, column: field.column }] };
  });

  const names = new Set<string>();
  for (const { name, column } of blocks.flatMap(({ columns }) => columns)) {
    if (name === '')
      throw new InputError(`column ${column + 1} has values but no ticker over it`, { line: header.line });
    if (names.has(name)) throw new InputError(`two columns are named ${quote(name)}`, { line: header.line });
    names.add(name);
  }
  notes.push(`Joined ${starts.length} columns of dates into one.`);
  if (chosen.length > 0) notes.push(...fieldNote(chosen, groups.flat()));
  return blocks;
}
