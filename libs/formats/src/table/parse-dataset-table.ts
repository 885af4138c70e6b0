import {
  InputError,
  parseWith,
  requireLength,
  scalarList,
  textList,
  type DatasetTable,
  type ValuesTable,
} from '@coneyard/models';
import { z } from 'zod';
import { parseTable } from './parse-table.js';

const valuesTableSchema = z.strictObject({
  kind: z.literal('values'),
  assets: textList,
  columns: textList,
  values: z.array(
    scalarList<number | string | null>(
      { type: ['number', 'string', 'null'] },
      'a finite number, text or null',
      (cell) => cell === null || typeof cell === 'string' || Number.isFinite(cell),
    ),
  ),
}) satisfies z.ZodType<ValuesTable>;

/** Checks a table of any kind that a program has made. `root` names it in messages. */
export function parseDatasetTable(value: unknown, root: string): DatasetTable {
  if ((value as Partial<DatasetTable> | null)?.kind !== 'values') return parseTable(value, root);
  const table = parseWith(valuesTableSchema, value, root);
  for (const side of ['assets', 'columns'] as const) {
    if (new Set(table[side]).size < table[side].length)
      throw new InputError('lists a name twice', { field: `${root}.${side}` });
  }
  requireLength(table.values, table.assets.length, 'asset', `${root}.values`);
  table.values.forEach((row, k) =>
    requireLength(row, table.columns.length, 'column', `${root}.values[${k}]`),
  );
  return table;
}
