import { InputError, quote } from '@coneyard/models';
import { isMissing, type NamedColumn } from './numbers.js';
import { findRow, nameIn, type Row, type Sheet } from './sheet.js';

export function refuseOverlongRows(header: Row, rows: Iterable<Row>): void {
  const overlong = findRow(rows, ({ cells }) => cells.findLastIndex(Boolean) >= header.cells.length);
  if (overlong) {
    const counts = `has ${overlong.cells.length} cells, but the header has ${header.cells.length}`;
    throw new InputError(`${counts}; a number that holds the delimiter must be quoted`, {
      line: overlong.line,
    });
  }
}

/** The columns of numbers, but for `skipped`. One may lack a name only if it is empty or counts the rows. */
export function namedColumns(
  sheet: Sheet,
  header: Row,
  rows: Iterable<Row>,
  notes: string[],
  skipped?: number,
): NamedColumn[] {
  refuseOverlongRows(header, rows);
  const columns = new Map<string, NamedColumn>();
  header.cells.forEach((_, column) => {
    if (column === skipped) return;
    const name = nameIn(sheet, header, column, notes);
    const refuse = (reason: string): never => {
      throw new InputError(reason, { line: header.line });
    };
    if (columns.has(name)) refuse(`two columns are named ${quote(name)}`);
    if (isText(rows, column))
      notes.push(`Skipped column ${column + 1}, ${quote(name)}, which holds only text.`);
    else if (name !== '') columns.set(name, { name, column });
    else if (countsRows(rows, column))
      notes.push(`Skipped column ${column + 1}, which only numbers the rows.`);
    else if (findRow(rows, ({ cells }) => cells[column]))
      refuse(`column ${column + 1} has values but no name`);
  });
  return [...columns.values()];
}

/** A digit, or the # of a spreadsheet's error, shows that a cell was meant to be a number. */
function isText(rows: Iterable<Row>, column: number): boolean {
  const cellOf = ({ cells }: Row): string => cells[column] ?? '';
  return (
    !findRow(rows, (row) => /[\p{N}#]/u.test(cellOf(row))) &&
    findRow(rows, (row) => !isMissing(cellOf(row))) !== undefined
  );
}

export function countsRows(rows: Iterable<Row>, column: number): boolean {
  return (
    column === 0 && [0, 1].some((first) => !findRow(rows, ({ cells }, k) => cells[0] !== String(first + k)))
  );
}
