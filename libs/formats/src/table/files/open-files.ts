import { enforceLimit, InputError, resolveLimits, type Limits, type TableOptions } from '@coneyard/models';
import { unpack } from '../../text/decode.js';
import { containerOf, readSheet, type Sheet } from '../cells/sheet.js';

export interface DatasetFile {
  /** Names a security that the file itself does not, as AAPL.csv does. */
  name?: string;
  bytes: Uint8Array;
}

export interface OpenFile {
  name?: string;
  /** Parses the file, and tells of what it chose. */
  sheet(notes: string[]): Promise<Sheet>;
}

/** Puts a file's name in front of a refusal. */
export async function about<T>(name: string | undefined, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (name !== undefined && error instanceof InputError) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

/** Recognises each file by its content, and a zip archive as the files in it. Together they may unpack to `maxBytes`. */
export async function openFiles(
  files: DatasetFile[],
  options: TableOptions,
  limits?: Partial<Limits>,
): Promise<OpenFile[]> {
  let spent = 0;
  const spend = (bytes: number) => enforceLimit(resolveLimits(limits), 'maxBytes', (spent += bytes));

  // The libraries are loaded only for the files that need them.
  async function open({ name, bytes: packed }: DatasetFile, isInArchive: boolean): Promise<OpenFile[]> {
    const bytes = containerOf(packed) ? packed : unpack(packed, limits);
    const container = containerOf(bytes);
    if (bytes !== packed || (!isInArchive && !container)) spend(bytes.length);
    if (container === 'parquet') {
      const { readParquet } = await import('./parquet.js');
      return [{ name, sheet: (notes) => readParquet(bytes, spend, limits, notes) }];
    }
    if (container !== 'zip') return [{ name, sheet: async () => readSheet(bytes, options, limits) }];

    const parts = await (await import('./zip.js')).unzip(bytes, spend);
    if (parts.has('xl/workbook.xml')) {
      const { readWorkbook } = await import('./workbook.js');
      return [{ name, sheet: (notes) => readWorkbook(parts, options, limits, notes) }];
    }
    if (parts.has('[Content_Types].xml') || parts.has('mimetype')) {
      throw new InputError('this kind of document is not read; save the sheet as CSV or xlsx');
    }
    if (isInArchive) throw new InputError('a zip file inside another is not read');
    return openAll(
      [...parts].map(([path, content]) => ({ name: path, bytes: content })),
      true,
    );
  }

  async function openAll(some: DatasetFile[], isInArchive: boolean): Promise<OpenFile[]> {
    const opened: OpenFile[] = [];
    for (const file of some) {
      opened.push(...(await about(some.length > 1 ? file.name : undefined, () => open(file, isInArchive))));
    }
    return opened;
  }
  return openAll(files, false);
}
