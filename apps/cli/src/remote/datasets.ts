import { basename } from 'node:path';
import { allItems } from '@coneyard/client';
import { printable, type DatasetInfo, type TableOptions } from '@coneyard/models';
import { examplePrices } from '@coneyard/portfolio';
import { bytesOf } from '../files.js';
import { about, connect, type ClientFlags } from './connect.js';
import { tableOptionsOf } from './inputs.js';
import { goesToFile, writeOutput, type OutputFlags } from './output.js';
import { clockTime, facts, listing, print } from './print.js';

const SHOWN_ASSETS = 12;

function describe(dataset: DatasetInfo): string {
  const { assets, columns, notes } = dataset;
  const counted = (names: string[]) =>
    `${names.length}: ${names.slice(0, SHOWN_ASSETS).join(', ')}${names.length > SHOWN_ASSETS ? ', ...' : ''}`;
  const head = facts({
    dataset: dataset.name,
    version: dataset.version,
    kind: dataset.kind,
    assets: counted(assets),
    columns: columns && counted(columns),
    rows: columns ? null : `${dataset.rows}, from ${dataset.from} to ${dataset.to}`,
    'empty cells': dataset.emptyCells || null,
    uploaded: clockTime(dataset.createdAt),
  });
  return [head, ...notes.map((note) => `Note: ${printable(note)}`)].join('\n');
}

function printList(flags: ClientFlags, items: DatasetInfo[]): void {
  print(flags, { items }, () =>
    listing(items, 'No datasets.', {
      NAME: ({ name }) => name,
      VERSION: ({ version }) => version,
      KIND: ({ kind }) => kind,
      ASSETS: ({ assets }) => assets.length,
      ROWS: ({ rows }) => rows,
      DATES: ({ from, to }) => from && `${from} to ${to}`,
      UPLOADED: ({ createdAt }) => clockTime(createdAt),
    }),
  );
}

async function send(
  method: 'uploadDataset' | 'appendToDataset',
  name: string,
  paths: string[],
  flags: ClientFlags & TableOptions,
): Promise<void> {
  const files: File[] = [];
  for (const path of paths) {
    // Standard input has no name of its own to give to a security.
    files.push(
      new File([(await bytesOf(path)) as Uint8Array<ArrayBuffer>], path === '-' ? name : basename(path)),
    );
  }
  const request = connect(flags)[method](name, files, tableOptionsOf(flags));
  print(flags, await about(paths.length === 1 ? paths[0] : name, request), describe);
}

export function upload(name: string, paths: string[], flags: ClientFlags & TableOptions): Promise<void> {
  return send('uploadDataset', name, paths, flags);
}

export function append(name: string, paths: string[], flags: ClientFlags & TableOptions): Promise<void> {
  return send('appendToDataset', name, paths, flags);
}

export async function list(flags: ClientFlags): Promise<void> {
  const client = connect(flags);
  printList(flags, await allItems((cursor) => client.listDatasets({ cursor })));
}

export async function versions(name: string, flags: ClientFlags): Promise<void> {
  const client = connect(flags);
  printList(
    flags,
    await about(
      name,
      allItems((cursor) => client.listDatasetVersions(name, { cursor })),
    ),
  );
}

export async function show(name: string, version: number | undefined, flags: ClientFlags): Promise<void> {
  print(flags, await about(name, connect(flags).getDataset(name, { version })), describe);
}

export async function download(name: string, asked: number | undefined, flags: OutputFlags): Promise<void> {
  const client = connect(flags);
  const dataset = await about(name, client.getDataset(name, { version: asked }));
  const content = await client.getDatasetContent(name, { version: dataset.version });
  if (flags.json && !goesToFile(flags)) {
    return console.log(JSON.stringify({ ...dataset, csv: await new Response(content).text() }));
  }
  await writeOutput(flags, content);
  if (flags.json) console.log(JSON.stringify(dataset));
}

export async function remove(name: string, version: number | undefined, flags: ClientFlags): Promise<void> {
  await about(name, connect(flags).deleteDataset(name, { version }));
  print(
    flags,
    { name, version, deleted: true },
    () => `Deleted ${version ? `version ${version} of ` : ''}the dataset ${name}.`,
  );
}

export async function example(flags: OutputFlags): Promise<void> {
  const csv = examplePrices();
  if (!flags.json || goesToFile(flags)) await writeOutput(flags, csv);
  if (flags.json) console.log(JSON.stringify(goesToFile(flags) ? { file: flags.output } : { csv }));
}
