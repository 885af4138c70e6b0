import {
  InputError,
  quote,
  type DatasetTable,
  type Limits,
  type Table,
  type TableOptions,
  type ValuesTable,
} from '@coneyard/models';
import type { Clash } from './cells/grid.js';
import { listed } from './cells/listing.js';
import { about, openFiles, type DatasetFile } from './files/open-files.js';
import { parseTableOptions, tableIn, withFindings, type TableReading } from './read-table.js';
import { joinSeries } from './series/join.js';
import { joinValues } from './values/join.js';

export interface DatasetSettings {
  /** For a security that neither its file nor the file's name names. */
  defaultAsset?: string;
  /** The version that the files' rows are added to. */
  base?: DatasetTable;
  limits?: Partial<Limits>;
}

const MOST_NOTES = 30;

/** AAPL of prices/AAPL.csv.gz, and BRK.B of BRK.B.csv. */
function stemOf(path?: string): string | undefined {
  const name = path
    ?.replace(/^.*[/\\]/, '')
    .replace(/(?:\.(?:csv|tsv|txt|xlsx|xlsm|parquet|pq))?(?:\.(?:gz|zst))?$/i, '');
  return name?.normalize('NFC').trim() || undefined;
}

function join(
  tables: DatasetTable[],
  onClash: (clash: Clash<number | string>) => void,
  limits?: Partial<Limits>,
): DatasetTable {
  return tables[0].kind === 'values'
    ? joinValues(tables as ValuesTable[], onClash, limits)
    : joinSeries(tables as Table[], onClash, limits);
}

/** A file for each account has the same one column in each, and that takes the file's name. */
function withOwnColumns(tables: DatasetTable[], stems: (string | undefined)[]): DatasetTable[] {
  const titles = tables.map((table) =>
    table.kind === 'values' && table.columns.length === 1 ? table.columns[0] : undefined,
  );
  const isShared = (title?: string) =>
    title !== undefined && titles.indexOf(title) !== titles.lastIndexOf(title);
  return tables.map((table, k) =>
    isShared(titles[k]) && stems[k] ? { ...table, columns: [stems[k]] } : table,
  );
}

/** Each note once, with the files that it is about unless it is about all. */
function combinedNotes(notes: string[][], names: string[]): string[] {
  const files = new Map<string, string[]>();
  notes.forEach((some, k) =>
    new Set(some).forEach((note) => files.get(note)?.push(names[k]) ?? files.set(note, [names[k]])),
  );
  const lines = [...files].map(([note, some]) =>
    some.length === names.length ? note : `${listed(some)}: ${note}`,
  );
  return lines.length > MOST_NOTES
    ? [...lines.slice(0, MOST_NOTES), `There are ${lines.length - MOST_NOTES} more notes.`]
    : lines;
}

function appended(
  base: DatasetTable,
  { table: added, notes }: TableReading,
  limits?: Partial<Limits>,
): TableReading {
  const changed: string[] = [];
  const table = join(
    [base, added],
    ({ row, column, earlier, later }) => changed.push(`${column} ${row} (${earlier} to ${later})`),
    limits,
  );
  const count = table.values.length - base.values.length;
  const told = [`Added ${count} ${count === 1 ? 'row' : 'rows'} to the ${base.values.length} before.`];
  if (changed.length > 0) {
    const warning =
      base.kind === 'prices'
        ? ' If prices were adjusted for a split or a dividend, upload the whole history again.'
        : '';
    told.push(`Replaced values: ${listed(changed)}.${warning}`);
  }
  return { table, notes: [...notes, ...told] };
}

/** Reads CSV, xlsx and Parquet files, and zip archives of them, as one table. */
export async function readDataset(
  files: DatasetFile[],
  given: TableOptions = {},
  { defaultAsset, base, limits }: DatasetSettings = {},
): Promise<TableReading> {
  const options = parseTableOptions({ ...given, kind: given.kind ?? base?.kind });
  if (base && options.kind !== base.kind)
    throw new InputError(`the dataset holds ${base.kind}`, { field: 'kind' });
  const opened = await openFiles(files, options, limits);
  if (opened.length === 0) throw new InputError('there is no file');
  const isSeveral = opened.length > 1;
  if (isSeveral && options.asset !== undefined)
    throw new InputError('cannot name several files', { field: 'asset' });

  const names = opened.map(({ name }, k) => name ?? `file ${k + 1}`);
  const stems = opened.map(({ name }) => stemOf(name));
  const notes = opened.map((): string[] => []);
  const tables: DatasetTable[] = [];
  for (const [k, file] of opened.entries()) {
    // Rows for a lone column such as "Close" go on under that name.
    const isPart = isSeveral || (base !== undefined && base.assets.includes(stems[k] ?? ''));
    const source = { defaultAsset: stems[k] ?? (isSeveral ? names[k] : defaultAsset), isPart, limits };
    const read = async () => tableIn(await file.sheet(notes[k]), options, source, notes[k]);
    tables.push(await about(isSeveral ? names[k] : undefined, read));
  }
  const refuse = ({ grid, row, column, earlier, later }: Clash<number | string>): never => {
    throw new InputError(
      `${names[grid]}: ${quote(column)} is ${quote(later)} for ${row}, but ${quote(earlier)} in an earlier file`,
    );
  };
  const reading = {
    table: join(withOwnColumns(tables, stems), refuse, limits),
    notes: combinedNotes(notes, names),
  };
  return withFindings(base ? appended(base, reading, limits) : reading);
}
