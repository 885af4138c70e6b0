import { allItems } from '@coneyard/client';
import { printable, type DatasetInfo, type TableOptions } from '@coneyard/models';
import { examplePrices } from '@coneyard/portfolio';
import { bytesOf } from '../local/files.js';
import { about, connect, type ClientFlags } from './connect.js';
import { tableOptionsOf } from './inputs.js';
import { goesToFile, writeOutput, type OutputFlags } from './output.js';
import { clockTime, facts, listing, print } from './print.js';

const SHOWN_ASSETS = 12;

function describe(dataset: DatasetInfo): string {
  const { assets, notes } = dataset;
  const more = assets.length > SHOWN_ASSETS ? ', ...' : '';
  const head = facts({
    dataset: dataset.name,
    version: dataset.version,
    kind: dataset.kind,
    assets: `${assets.length}: ${assets.slice(0, SHOWN_ASSETS).join(', ')}${more}`,
    rows: `${dataset.rows}, from ${dataset.from} to ${dataset.to}`,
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
      DATES: ({ from, to }) => `${from} to ${to}`,
      UPLOADED: ({ createdAt }) => clockTime(createdAt),
    }),
  );
}

export async function upload(name: string, file: string, flags: ClientFlags & TableOptions): Promise<void> {
  const request = connect(flags).uploadDataset(name, await bytesOf(file), tableOptionsOf(flags));
  print(flags, await about(file, request), describe);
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
