import { createHash } from 'node:crypto';
import * as formats from '@coneyard/formats';
import {
  InputError,
  quote,
  type DatasetInfo,
  type DatasetTable,
  type Limits,
  type TableOptions,
} from '@coneyard/models';
import type { NewDatasetVersion } from '@coneyard/store';
import { packTable, storable, unpackTable } from '@coneyard/store/codec';

export interface DatasetUpload {
  name: string;
  bytes: Uint8Array;
  /** The request's Content-Type, if the bytes are a form of files and not one file. */
  formType?: string;
  options: TableOptions;
  /** The newest version so far. */
  before?: DatasetInfo;
  /** That version's table, if rows are being added to it. */
  base?: Uint8Array;
}

async function filesOf({ bytes, formType }: DatasetUpload): Promise<formats.DatasetFile[]> {
  if (formType === undefined) return [{ bytes }];
  const body = new Response(bytes as Uint8Array<ArrayBuffer>, { headers: { 'content-type': formType } });
  const form = await body.formData().catch(() => {
    throw new InputError('the body is not the multipart form that its Content-Type says');
  });
  const files: formats.DatasetFile[] = [];
  for (const [field, file] of form) {
    if (typeof file === 'string')
      throw new InputError(`${quote(field)} is not a file; options go in the query`);
    files.push({ name: storable(file.name), bytes: new Uint8Array(await file.arrayBuffer()) });
  }
  return files;
}

function shapeOf(table: DatasetTable) {
  const { kind, assets, values } = table;
  const span =
    table.kind === 'values'
      ? { columns: table.columns, from: '', to: '' }
      : { from: table.dates[0], to: table.dates[table.dates.length - 1] };
  let emptyCells = 0;
  for (const row of values) for (const value of row) if (value === null) emptyCells++;
  return { kind, assets, rows: values.length, ...span, emptyCells };
}

export async function readDataset(upload: DatasetUpload, limits: Limits): Promise<NewDatasetVersion> {
  const { name, before } = upload;
  // No file of values could be read as prices, so its kind need not be repeated.
  const kind = upload.options.kind ?? (before?.kind === 'values' ? 'values' : undefined);
  const base = upload.base && unpackTable(upload.base);
  const defaultAsset = base?.assets.length === 1 ? base.assets[0] : name;
  const options = { ...upload.options, kind };
  const { table, notes } = await formats.readDataset(await filesOf(upload), options, {
    defaultAsset,
    base,
    limits,
  });
  const shape = shapeOf(table);
  const unstorable = [...shape.assets, ...(shape.columns ?? [])].find((text) =>
    /[\0\p{Surrogate}]/u.test(text),
  );
  if (unstorable !== undefined) throw new InputError(`the name ${quote(unstorable)} is not valid text`);
  const changes = before ? formats.changeNotes(shape, before) : [];
  return {
    summary: { ...shape, unit: options.unit, notes: [...changes, ...notes].map((note) => storable(note)) },
    hash: createHash('sha256').update(JSON.stringify(table)).digest('hex'),
    table: packTable(table),
  };
}

export function datasetText({ table }: { table: Uint8Array }): Uint8Array {
  return Buffer.from(formats.tableToCsv(unpackTable(table)));
}
