import {
  InputError,
  parseWith,
  quote,
  tableOptionsSchema,
  type DatasetTable,
  type Limits,
  type Table,
  type TableOptions,
  type ValuesTable,
} from '@coneyard/models';
import { listed } from './cells/listing.js';
import { readSheet, type Sheet } from './cells/sheet.js';
import type { Source } from './series/block.js';
import { gapNotes } from './series/gaps.js';
import { readSeries } from './series/read-series.js';
import { readValues } from './values/read-values.js';

/** Nothing is filled in, and `notes` tells of all that was chosen, skipped or assumed. */
export interface TableReading<Kind extends DatasetTable = DatasetTable> {
  table: Kind;
  notes: string[];
}

/** The table that these options give. */
export type TableFor<Options extends TableOptions> = Options extends { kind: 'values' }
  ? ValuesTable
  : Options extends { kind?: Table['kind'] }
    ? Table
    : 'kind' extends keyof Options
      ? DatasetTable
      : Table;

export function parseTableOptions(given: TableOptions): TableOptions {
  const options = parseWith(tableOptionsSchema, given);
  if (options.unit !== 'percent') return options;
  if (options.kind === 'prices')
    throw new InputError('is for kind=returns or kind=values', { field: 'unit' });
  return { ...options, kind: options.kind ?? 'returns' };
}

export function tableIn(sheet: Sheet, options: TableOptions, source: Source, notes: string[]): DatasetTable {
  return options.kind === 'values'
    ? readValues(sheet, options, source.limits, notes)
    : readSeries(sheet, options, source, notes);
}

/** A typing slip in a long table makes a new asset. */
function lookAlikeNotes({ assets }: DatasetTable): string[] {
  const known = new Map<string, string>();
  const pairs = assets.flatMap((asset) => {
    const plain = asset.normalize('NFKC').toUpperCase().replace(/[.-]$/, '');
    const other = known.get(plain);
    known.set(plain, asset);
    return other === undefined ? [] : `${quote(other)} and ${quote(asset)}`;
  });
  return pairs.length > 0 ? [`These look alike, and were kept apart: ${listed(pairs)}.`] : [];
}

export function withFindings({ table, notes }: TableReading): TableReading {
  return {
    table,
    notes: [...new Set(notes), ...lookAlikeNotes(table), ...(table.kind === 'values' ? [] : gapNotes(table))],
  };
}

/** Reads one text file, such as a CSV file. `readDataset` also takes workbooks, Parquet and several files. */
export function readTable<const Options extends TableOptions = { kind?: 'prices' }>(
  bytes: Uint8Array,
  given?: Options,
  limits?: Partial<Limits>,
): TableReading<TableFor<Options>> {
  const options = parseTableOptions(given ?? {});
  const notes: string[] = [];
  const table = tableIn(readSheet(bytes, options, limits), options, { limits }, notes);
  return withFindings({ table, notes }) as TableReading<TableFor<Options>>;
}
