import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { InputError, type Limits } from '@coneyard/models';
import {
  parquetMetadata,
  parquetRead,
  parquetSchema,
  snappyUncompress,
  type Compressors,
  type FileMetaData,
} from 'hyparquet';
import { decompressLz4, decompressLz4Raw } from 'hyparquet-compressors';
import { unzstd } from '../../text/zstd.js';
import { limitCells } from '../cells/grid.js';
import type { Sheet } from '../cells/sheet.js';
import { areFields } from '../series/fields.js';
import { sheetOf } from './typed-cells.js';

/** What pandas records of a DataFrame that it has saved. */
interface PandasMetadata {
  index_columns?: unknown[];
  columns?: { field_name?: string; metadata?: { timezone?: string } | null }[];
}

const UNNAMED_INDEX = /^__index_level_\d+__$/;
/** How pandas writes the two header cells of a column as one name. */
const TUPLE = /^\('(.*)', '(.*)'\)$/;

/** Each page says how large it is, and is charged and held to that before it is unpacked. */
function boundedCompressors(spend: (bytes: number) => void): Compressors {
  const codecs: Compressors = {
    SNAPPY: (input, length) => {
      const output = new Uint8Array(length);
      snappyUncompress(input, output);
      return output;
    },
    GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
    BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
    ZSTD: (input, length) => unzstd(input, length || 1),
    LZ4: decompressLz4,
    LZ4_RAW: decompressLz4Raw,
  };
  return Object.fromEntries(
    Object.entries(codecs).map(([name, decompress]) => [
      name,
      (input: Uint8Array, length: number) => (spend(Math.max(0, length)), decompress(input, length)),
    ]),
  );
}

function pandasMetadataOf(metadata: FileMetaData): PandasMetadata {
  return JSON.parse(metadata.key_value_metadata?.find(({ key }) => key === 'pandas')?.value ?? '{}');
}

/** Parquet keeps instants, but a close belongs to the day on the exchange's own clock. */
function onClockOf(timeZone: string): (cell: unknown) => unknown {
  const offset = /^([+-])(\d\d):(\d\d)$/.exec(timeZone);
  if (offset) {
    const shift = Number(`${offset[1]}60000`) * (60 * Number(offset[2]) + Number(offset[3]));
    return (cell) => (cell instanceof Date ? new Date(cell.getTime() + shift) : cell);
  }
  // Swedish writes dates in ISO order.
  const clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  const known = new Map<number, string>();
  return (cell) => {
    if (!(cell instanceof Date)) return cell;
    if (!known.has(cell.getTime())) known.set(cell.getTime(), clock.format(cell));
    return known.get(cell.getTime());
  };
}

function headerRows(names: string[]): string[][] {
  const pairs = names.map((name) => TUPLE.exec(name));
  if (!pairs.slice(1).every(Boolean) || names.length < 2) return [names];
  const [upper, lower] = [1, 2].map((level) =>
    pairs.map((pair, k) => pair?.[level] || (level === 1 ? names[k] : '')),
  );
  const fieldsFirst = areFields(upper.slice(1));
  return [(fieldsFirst ? lower : upper).with(0, 'Ticker'), (fieldsFirst ? upper : lower).with(0, upper[0])];
}

async function cellsOf(
  bytes: Uint8Array,
  spend: (bytes: number) => void,
  limits: Partial<Limits> | undefined,
  notes: string[],
) {
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  const elements = parquetSchema(metadata).children.map(({ element }) => element);
  const stored = metadata.row_groups.flatMap((group) => group.columns);
  const counted = stored.reduce((sum, chunk) => sum + Number(chunk.meta_data?.num_values ?? 0), 0);
  limitCells(Math.max(counted, Number(metadata.num_rows) * elements.length), limits);
  let rows: unknown[][] = [];
  await parquetRead({
    file,
    metadata,
    compressors: boundedCompressors(spend),
    onComplete: (read) => (rows = read),
  });

  const pandas = pandasMetadataOf(metadata);
  const zones = new Map(pandas.columns?.map((column) => [column.field_name, column.metadata?.timezone]));
  const isIndex = (k: number) => pandas.index_columns?.includes(elements[k].name) ?? false;
  const order = [...elements.keys()].sort((a, b) => Number(isIndex(b)) - Number(isIndex(a)));
  const converters = elements.map(({ name, logical_type: type }) => {
    const zone = zones.get(name);
    if (!zone && type?.type === 'TIMESTAMP' && type.isAdjustedToUTC)
      notes.push('Took the dates as they fall in UTC.');
    return zone ? onClockOf(zone) : (cell: unknown) => cell;
  });
  const names = order.map((k) => elements[k].name.replace(UNNAMED_INDEX, ''));
  return [...headerRows(names), ...rows.map((row) => order.map((k) => converters[k](row[k])))];
}

export async function readParquet(
  bytes: Uint8Array,
  spend: (bytes: number) => void,
  limits: Partial<Limits> | undefined,
  notes: string[],
): Promise<Sheet> {
  try {
    return sheetOf(await cellsOf(bytes, spend, limits, notes));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`the Parquet file cannot be read: ${(error as Error).message}`);
  }
}
