import {
  InputError,
  parseWith,
  quote,
  requireLength,
  scalarList,
  textList,
  isPossibleValue,
  TABLE_KINDS,
  type Table,
} from '@coneyard/models';
import { z } from 'zod';

const isCell = (cell: unknown): boolean => cell === null || Number.isFinite(cell);

const tableSchema = z.strictObject({
  kind: z.enum(TABLE_KINDS),
  dates: z.array(
    z.union([z.iso.date(), z.iso.datetime({ local: true })], { error: 'expected a date like 2024-01-31' }),
  ),
  assets: textList,
  values: z.array(scalarList<number | null>({ type: ['number', 'null'] }, 'a finite number or null', isCell)),
}) satisfies z.ZodType<Table>;

/** Holds a table that a program has made to what `readTable` guarantees. `root` names it in messages. */
export function parseTable(value: unknown, root: string): Table {
  const table = parseWith(tableSchema, value, root);
  const { kind, dates, assets, values } = table;
  const refuse = (field: string, reason: string): never => {
    throw new InputError(reason, { field: `${root}.${field}` });
  };
  if (new Set(assets).size < assets.length) refuse('assets', 'lists an asset twice');
  requireLength(values, dates.length, 'date', `${root}.values`);
  values.forEach((row, k) => {
    if (dates[k] <= dates[k - 1]) refuse(`dates[${k}]`, `${dates[k]} is not after ${dates[k - 1]}`);
    requireLength(row, assets.length, 'asset', `${root}.values[${k}]`);
    const j = row.findIndex((cell) => !isPossibleValue(kind, cell));
    if (j >= 0) refuse(`values[${k}][${j}]`, `${row[j]} cannot be among the ${kind} of ${quote(assets[j])}`);
  });
  return table;
}
