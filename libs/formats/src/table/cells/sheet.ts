import { isUtf8 } from 'node:buffer';
import { InputError, type Limits, quote, type CsvOptions } from '@coneyard/models';
import { CsvError, parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { decodeText, unpack } from '../../text/decode.js';

export interface Row {
  line: number;
  cells: string[];
}

/** The rows of a CSV file that are not blank, with their cells trimmed. */
export interface Sheet {
  /** Parsed anew by each loop over them, so that a long file need not be held as cells. */
  rows: Iterable<Row>;
  delimiter: string;
  /** The bytes are not Unicode and no encoding was given, so they were taken for Windows-1252. */
  guessedEncoding: boolean;
}

/** Commas come last because they also stand inside numbers. */
const DELIMITERS = ['\t', ';', '|', ','];
/** Lines that decide the delimiter; enough to outvote any title. */
const SAMPLE_LINES = 200;
/** The table must start within this many rows, which bounds the search in a file that has none. */
export const ROWS_SEARCHED = 500;
const PIECE_LENGTH = 16_384;
const CONTAINERS: Record<string, 'zip' | 'xls' | 'parquet' | undefined> = {
  '504b0304': 'zip',
  d0cf11e0: 'xls',
  '50415231': 'parquet',
};
const NOT_TEXT = {
  zip: 'this is a workbook or a zip file, which only a dataset can be read from, with readDataset; or save the sheet as CSV',
  xls: 'this is an xls workbook, or one with a password; save the sheet as CSV or xlsx',
  parquet:
    'this is a Parquet file, which only a dataset can be read from, with readDataset; or save it as CSV',
};
const EXCEL_DELIMITER_LINE = /^"?sep=(.)"?[^\S\r\n]*(?=[\r\n])/i;
/** Marks of no width, and the end-of-file character of DOS. */
const INVISIBLE = new RegExp(`[\u200b\u200e\u200f\u2060\ufeff${String.fromCharCode(0x1a)}]`, 'g');
/** How spreadsheets are told that a cell is text: ="007" or '=A1. */
const FORCED_TEXT = /^="(.*)"$|^'([=+\-@\d].*)$/;
/** Accented letters that stand alone or in pairs inside Latin words, which other code pages seldom yield. */
const WESTERN_WORD = /^(?=.*[A-Za-z])(?!.*\P{ASCII}{3})[\p{ASCII}À-ÖØ-öø-ÿ’]*$|^\p{ASCII}*[€£–]?\p{ASCII}?$/u;

/** The kind of a file that is not text, by its first bytes. An xlsx workbook is a zip file. */
export function containerOf(file: Uint8Array): (typeof CONTAINERS)[string] {
  return CONTAINERS[Buffer.from(file.subarray(0, 4)).toString('hex')];
}

export function isComment({ cells }: Row): boolean {
  return /^#(?!\S)|^# ?\p{L}/u.test(cells[0]);
}

export function readSheet(file: Uint8Array, options: CsvOptions, limits?: Partial<Limits>): Sheet {
  const container = containerOf(file);
  if (container) throw new InputError(NOT_TEXT[container]);
  const bytes = unpack(file, limits);
  const decoded = options.encoding ? decodeAs(bytes, options.encoding) : decodeText(bytes);
  if (decoded.includes('\0')) throw new InputError('this is not a text file, or not in the encoding given');
  const visible = decoded.replace(INVISIBLE, '');
  const text = visible.replace(EXCEL_DELIMITER_LINE, '').replace(/\r\n?/g, '\n');
  const delimiter =
    options.delimiter?.replace(/^(?:tab|\\t)$/, '\t') ??
    EXCEL_DELIMITER_LINE.exec(visible)?.[1] ??
    detectDelimiter(text);
  const rows = { [Symbol.iterator]: () => splitRows(text, delimiter) };
  if (!findRow(rows, () => true)) throw new InputError('the file is empty');
  // Only UTF-16 has zero bytes.
  return { rows, delimiter, guessedEncoding: !options.encoding && !isUtf8(bytes) && !bytes.includes(0) };
}

export function findRow(rows: Iterable<Row>, matches: (row: Row, index: number) => unknown): Row | undefined {
  let index = 0;
  for (const row of rows) if (matches(row, index++)) return row;
  return undefined;
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { field: 'encoding' });
  };
  const quoted = quote(encoding);
  if (!iconv.encodingExists(encoding)) return refuse(`${quoted} is not a known encoding`);
  const text = iconv.decode(bytes, encoding);
  return text.includes('\ufffd') ? refuse(`the file is not valid ${quoted}`) : text;
}

function detectDelimiter(text: string): string {
  const lines = text
    .split('\n', SAMPLE_LINES)
    .filter((line) => line.trim() !== '' && !line.startsWith('#'))
    .map((line) => line.replace(/"[^"]*"/g, (cell) => (/\d/.test(cell) ? '0x' : 'x')));
  const withDigits = lines.filter((line) => /\d/.test(line));
  const splitBy = (delimiter: string, among: string[]): string[] =>
    among.filter((line) => line.trim().includes(delimiter));
  // Commas that stand only between digits are the decimal marks of a single column.
  const candidates = DELIMITERS.filter((delimiter) =>
    splitBy(delimiter, lines).some((line) => delimiter !== ',' || !/^\s*-?[\d.]+,\d+\s*$/.test(line)),
  );
  return (
    candidates.find((delimiter) => 2 * splitBy(delimiter, withDigits).length > withDigits.length) ??
    // A long title can outvote a short table.
    candidates.find((delimiter) => splitBy(delimiter, lines).length > 1) ??
    ';'
  );
}

/** The records of whole lines, up to a quotation mark that they leave open. */
function recordsOf(lines: string, delimiter: string): { records: string[][]; fault?: string } {
  const options = {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
  };
  try {
    return { records: parse(lines, options) };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const before = Number(error.records);
    return {
      records: before > 0 ? parse(lines, { ...options, to: before }) : [],
      fault: error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quotation mark is never closed' : error.message,
    };
  }
}

/** Counts the lines itself, since asking the parser for each record's line doubles the time. */
function* splitRows(text: string, delimiter: string): Generator<Row> {
  for (let start = 0, length = PIECE_LENGTH, line = 1; start < text.length;) {
    const end = text.indexOf('\n', start + length) + 1 || text.length;
    const { records, fault } = recordsOf(text.slice(start, end), delimiter);
    if (fault && end < text.length) {
      // The piece may end inside a quoted cell.
      length *= 2;
      continue;
    }
    for (const record of records) {
      const cells = record.map(cleanCell);
      if (cells.some((cell) => cell !== '')) yield { line, cells };
      line++;
      for (const cell of record) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    }
    if (fault) throw new InputError(fault, { line });
    [start, length] = [end, PIECE_LENGTH];
  }
}

function cleanCell(cell: string): string {
  const text = cell.trim();
  // The parser keeps the quotation marks of a cell that is padded after them.
  if (text.startsWith('"') && cell !== text) return text.replace(/^"(.*)"$/, '$1');
  return text.startsWith('=') || text.startsWith("'") ? text.replace(FORCED_TEXT, '$1$2') : text;
}

/** A column's name. Under a guessed encoding it is accepted, with a note, only if it reads as Western text. */
export function nameIn(sheet: Sheet, header: Row, column: number, notes: string[]): string {
  const name = (header.cells[column] ?? '').normalize('NFC').replace(/\s+/g, ' ');
  if (!sheet.guessedEncoding || !/\P{ASCII}/u.test(name)) return name;
  if (!name.split(' ').every((word) => WESTERN_WORD.test(word))) {
    const fix =
      'save it as UTF-8, or set the encoding option, such as encoding=windows-1250 or encoding=shift_jis';
    const reason = `the file is not UTF-8, and as Windows-1252 a name would be ${quote(name)}; ${fix}`;
    throw new InputError(reason, { line: header.line });
  }
  notes.push(`Read ${quote(name)} as Windows-1252; set the encoding option if that is not its spelling.`);
  return name;
}
