import { InputError, quote, type TableOptions } from '@coneyard/models';
import { listed } from '../cells/listing.js';
import { isMissing, looksLikeNumber } from '../cells/numbers.js';
import type { Row } from '../cells/sheet.js';
import { fieldOf, plainTitle, type Field } from '../cells/titles.js';

/** One of a security's columns, such as its close or its volume. */
export interface FieldColumn {
  title: string;
  column: number;
}

const PRICES: Field[] = ['adjusted', 'close', 'last', 'price'];
const TITLES_LISTED = 10;

/** Whether these are the columns of a security. One or two such words prove nothing: LOW and OPEN are tickers. */
export function areFields(titles: string[]): boolean {
  const fields = titles.flatMap((title) => fieldOf(title) ?? []);
  if ((['open', 'high', 'low'] as const).every((field) => fields.includes(field))) return true;
  const hasValue = fields.some((field) => field === 'return' || PRICES.includes(field));
  if (titles.length === fields.length) return hasValue;
  const isCertain = fields.includes('adjusted') || fields.includes('close');
  return fields.length > 1 && (isCertain || (hasValue && 2 * fields.length >= titles.length));
}

export function findTitled<Column extends FieldColumn>(
  columns: Column[],
  title: string,
  option: string,
): Column {
  const found =
    columns.find((column) => column.title === title) ??
    columns.find((column) => plainTitle(column.title) === plainTitle(title));
  if (found) return found;
  throw new InputError(`there is no column ${quote(title)}, only ${titlesOf(columns)}`, { field: option });
}

export function titlesOf(columns: FieldColumn[]): string {
  return listed(
    columns.map(({ title }) => quote(title)),
    TITLES_LISTED,
  );
}

/** The column that `field` names, or else the best for the kind: an adjusted close before a plain one. */
export function bestField(
  columns: FieldColumn[],
  rows: Row[],
  { field, kind }: TableOptions,
): FieldColumn | undefined {
  if (field !== undefined) return findTitled(columns, field, 'field');
  const preferred: Field[] = kind === 'returns' ? ['return', ...PRICES] : [...PRICES, 'return'];
  const candidates = preferred.flatMap((wanted) => columns.filter(({ title }) => fieldOf(title) === wanted));
  const isFilled = ({ column }: FieldColumn) => rows.some(({ cells }) => !isMissing(cells[column] ?? ''));
  return candidates.find(isFilled) ?? candidates[0];
}

export function chooseField(
  columns: FieldColumn[],
  rows: Row[],
  options: TableOptions,
  header: Row,
): FieldColumn {
  const best = bestField(columns, rows, options);
  if (best) return best;
  const reason = `it is not clear which of ${titlesOf(columns)} to read; name it with field=TITLE`;
  throw new InputError(reason, { line: header.line });
}

export function holdsNumbers(rows: Row[], column: number): boolean {
  return looksLikeNumber(rows.find(({ cells }) => !isMissing(cells[column] ?? ''))?.cells[column] ?? '');
}

export function fieldNote(chosen: FieldColumn[], all: FieldColumn[]): string[] {
  const used = new Set(chosen.map(({ title }) => title));
  const skipped = [...new Set(all.map(({ title }) => title))].filter((title) => title && !used.has(title));
  if (skipped.length === 0) return [];
  const names = (titles: string[]) => listed(titles.map(quote), TITLES_LISTED);
  return [
    `Read ${names([...used])} for each security, and skipped ${names(skipped)}. field=TITLE chooses another.`,
  ];
}
