import {
  InputError,
  isParameterName,
  misnamedParameter,
  namedValues,
  type Point,
  parseWith,
  quote,
  csvOptionsSchema,
  type CsvOptions,
} from '@coneyard/models';
import { namedColumns } from './cells/columns.js';
import { decimalMarkOf, looksLikeNumber, numberReader } from './cells/numbers.js';
import { readSheet, ROWS_SEARCHED, type Row, type Sheet } from './cells/sheet.js';

/** Reads a CSV file with a column per parameter and a row per point. */
export function readPoints(bytes: Uint8Array, given: CsvOptions = {}): Point[] {
  const options = parseWith(csvOptionsSchema, given);
  const sheet = readSheet(bytes, options);
  const head: Row[] = [];
  for (const row of rowsAfter(sheet, 0)) if (head.push(row) === ROWS_SEARCHED) break;
  const header = findHeader(head);
  const rows = { [Symbol.iterator]: () => rowsAfter(sheet, header.line) };
  const columns = namedColumns(sheet, header, rows, []);
  const names = columns.map(({ name }) => name);
  const misnamed = names.find((name) => !isParameterName(name));
  if (misnamed !== undefined) throw new InputError(misnamedParameter(misnamed), { line: header.line });

  const valuesIn = numberReader(
    columns,
    decimalMarkOf(rows, columns, { ...options, delimiter: sheet.delimiter }),
  );
  return Array.from(rows, (row) => {
    const values = valuesIn(row);
    const empty = values.indexOf(null);
    if (empty >= 0) throw new InputError(`has no value for ${quote(names[empty])}`, { line: row.line });
    return namedValues(names, values as number[]);
  });
}

function* rowsAfter({ rows }: Sheet, line: number): Generator<Row> {
  for (const row of rows) {
    const isComment = /^#(?!n\/?a)/i.test(row.cells[0]) && !row.cells.some(looksLikeNumber);
    if (row.line > line && !isComment) yield row;
  }
}

/** The first row of names that is wide enough, so that a damaged first point cannot pass for the header. */
function findHeader(rows: Row[]): Row {
  const filled = ({ cells }: Row): string[] => cells.filter(Boolean);
  const first = rows.findIndex((row) => filled(row).every(looksLikeNumber));
  if (first === 0)
    throw new InputError("there is no header with the parameters' names", { line: rows[0].line });
  if (first < 0) {
    if (rows.length > 1) return rows[0];
    throw new InputError('there is no row of numbers under a header of parameter names');
  }
  const above = rows.slice(0, first);
  const namesEveryCell = ({ cells }: Row): boolean =>
    rows[first].cells.every((cell, column) => !cell || cells[column] || (column === 0 && cells[1]));
  const isHeader = (row: Row): boolean => namesEveryCell(row) && filled(row).every(isParameterName);
  return above.find(isHeader) ?? above[first - 1];
}
