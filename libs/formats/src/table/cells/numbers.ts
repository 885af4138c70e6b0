import { InputError, quote, type CsvOptions } from '@coneyard/models';
import type { Row } from './sheet.js';

type DecimalMark = '.' | ',';

const PLAIN = /^-?\d+(?:\.\d+)?$/;
const NO_VALUE = /^(?:|[-–—.]|--|#?n\/?a|#n\/a n\/a|n\.a\.|#nv|nan|null|none|nil|<na>|\\n)$/i;
const CURRENCY = /[A-Z]{0,2}\p{Sc}|^[A-Z]{3}(?= ?[-+\d])|(?<=\d ?)[A-Z]{3}$/u;
/** Longer than any number with its signs and separators; keeps the patterns off huge cells. */
const LONGEST_NUMBER = 80;

/** Thousands come in threes, or in India in twos before the last three, and never follow a leading 0. */
function numberPattern(mark: DecimalMark): RegExp {
  const separator = mark === '.' ? "[,' ]" : "[.' ]";
  const grouped = String.raw`[1-9]\d{0,2}(?:${separator}\d{3})+|[1-9]\d?(?:${separator}\d\d)+${separator}\d{3}`;
  return new RegExp(String.raw`^([+-]?)(${grouped}|\d*)(?:[${mark}](\d*))?(?:[eE]([+-]?\d{1,3}))?( ?%)?$`);
}

const PATTERNS = { '.': numberPattern('.'), ',': numberPattern(',') };

export function isMissing(cell: string): boolean {
  return NO_VALUE.test(cell);
}

/** A cell's value if `mark` is the decimal mark, or NaN. */
function numberWith(cell: string, mark: DecimalMark, isPercent = false): number {
  if (cell.length > LONGEST_NUMBER) return NaN;
  if (mark === '.' && PLAIN.test(cell)) return Number(isPercent ? `${cell}e-2` : cell);
  const bare = cell
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replaceAll('’', "'")
    .replace(CURRENCY, '')
    .trim()
    .replace(/^\((.*)\)$|^(.*\d)-$/, '-$1$2')
    .replace(/^([+-]) +| +$/g, '$1');
  const [, sign, whole = '', fraction = '', exponent = 0, percent] = PATTERNS[mark].exec(bare) ?? [];
  if (whole === '' && fraction === '') return NaN;
  // Moving the exponent, rather than dividing by 100, gives exactly the value of the plain spelling.
  const value = Number(
    `${sign}${whole.replace(/\D/g, '')}.${fraction}e${Number(exponent) - (percent || isPercent ? 2 : 0)}`,
  );
  return Number.isFinite(value) ? value : NaN;
}

export function looksLikeNumber(cell: string): boolean {
  return !Number.isNaN(numberWith(cell, '.')) || !Number.isNaN(numberWith(cell, ','));
}

export interface NamedColumn {
  name: string;
  column: number;
}

/** How a file writes its numbers. */
export interface Spelling {
  mark: DecimalMark;
  /** Why that is the decimal mark. */
  reason?: string;
  /** A number without a % sign is a percentage too. */
  isPercent?: boolean;
}

/** Gives a row's values in `columns`, with `null` for an empty cell. */
export function numberReader(
  columns: NamedColumn[],
  { mark, reason, isPercent }: Spelling,
): (row: Row) => (number | null)[] {
  return ({ line, cells }) =>
    columns.map(({ name, column }) => {
      const cell = cells[column] ?? '';
      const value = numberWith(cell, mark, isPercent);
      if (!Number.isNaN(value)) return value;
      if (isMissing(cell)) return null;
      const hint = looksLikeNumber(cell) ? ` with "${mark}" as its decimal mark, ${reason}` : '';
      throw new InputError(`${quote(cell)} in column ${quote(name)} is not a number${hint}`, { line });
    });
}

/** One decimal mark holds for all `rows`. */
export function decimalMarkOf(
  rows: Iterable<Row>,
  columns: NamedColumn[],
  { delimiter, decimal }: CsvOptions,
): Spelling {
  if (decimal) return { mark: decimal, reason: 'as the decimal option says' };
  let ambiguous: { cell: string; line: number } | undefined;
  for (const { line, cells } of rows) {
    for (const { column } of columns) {
      const cell = cells[column] ?? '';
      if (!/[.,]/.test(cell)) continue;
      const [isPoint, isComma] = [!Number.isNaN(numberWith(cell, '.')), !Number.isNaN(numberWith(cell, ','))];
      if (isPoint !== isComma)
        return { mark: isPoint ? '.' : ',', reason: `like ${quote(cell)} on line ${line}` };
      // Where commas part the cells, 1.234 is what it seems.
      if (isPoint && (delimiter !== ',' || cell.includes(','))) ambiguous ??= { cell, line };
    }
  }
  if (!ambiguous) return { mark: '.' };
  const { cell, line } = ambiguous;
  const readings = `${numberWith(cell, '.')} or ${numberWith(cell, ',')}`;
  throw new InputError(`${quote(cell)} could be ${readings}; set decimal=. or decimal=, to say which`, {
    line,
  });
}
