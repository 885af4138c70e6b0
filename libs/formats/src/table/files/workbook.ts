import { InputError, quote, type Limits, type TableOptions } from '@coneyard/models';
import { zipSync } from 'fflate';
import readWorkbookFile from 'read-excel-file/universal';
import { limitCells } from '../cells/grid.js';
import { listed } from '../cells/listing.js';
import type { Sheet } from '../cells/sheet.js';
import { hasDatedRow } from '../series/layout.js';
import { sheetOf } from './typed-cells.js';

const ADDRESS = /\sr\s*=\s*["']([A-Za-z]*)([^"']*)/g;
const ERROR_TYPE = /(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(?=["'])/g;

/** The library fills the whole rectangle up to the last cell, however few cells there are. */
function extentOf(xml: string): number {
  let [rows, columns] = [0, 1];
  for (const [, letters, digits] of xml.matchAll(ADDRESS)) {
    rows = Math.max(rows, Number(digits) || 0);
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

/** The parts that have been unpacked within the limits, in an archive that the library has nothing to inflate in. */
function repacked(parts: Map<string, Uint8Array>, limits?: Partial<Limits>): ArrayBuffer {
  let cells = 0;
  const entries = [...parts].map(([path, bytes]) => {
    const xml = path.endsWith('.xml') ? Buffer.from(bytes).toString('latin1') : '';
    if (!xml.includes('sheetData')) return [path, bytes];
    limitCells((cells += extentOf(xml)), limits);
    // The library would give #DIV/0! as an empty cell. As text, it is refused as it is in a CSV file.
    return [path, Buffer.from(xml.replace(ERROR_TYPE, '$1str'), 'latin1')];
  });
  return zipSync(Object.fromEntries(entries), { level: 0 }).buffer;
}

/** The sheet that `sheet` names, or else the first that holds a table. */
export async function readWorkbook(
  parts: Map<string, Uint8Array>,
  { sheet: wanted, kind }: TableOptions,
  limits: Partial<Limits> | undefined,
  notes: string[],
): Promise<Sheet> {
  const sheets = await readWorkbookFile(repacked(parts, limits)).catch((error: Error) => {
    throw new InputError(`the workbook cannot be read: ${error.message}`);
  });
  const names = (some: typeof sheets) =>
    listed(
      some.map(({ sheet }) => quote(sheet)),
      10,
    );
  if (wanted !== undefined) {
    const found = sheets.find(({ sheet }) => sheet.toLowerCase() === wanted.toLowerCase());
    if (found) return sheetOf(found.data);
    throw new InputError(`there is no sheet ${quote(wanted)}, only ${names(sheets)}`, { field: 'sheet' });
  }
  const filled = sheets.filter(({ data }) =>
    data.some((row) => row.some((cell) => cell !== null && cell !== '')),
  );
  const holdsTable = ({ data }: (typeof sheets)[number]) =>
    kind === 'values' ? data.length > 1 && data[0].length > 1 : hasDatedRow([...sheetOf(data).rows]);
  const chosen = filled.length > 1 ? (filled.find(holdsTable) ?? filled[0]) : filled[0];
  if (filled.length > 1) {
    const others = names(filled.filter((sheet) => sheet !== chosen));
    notes.push(`Read the sheet ${quote(chosen.sheet)}. sheet=NAME chooses another: ${others}.`);
  }
  return sheetOf(chosen?.data ?? []);
}
