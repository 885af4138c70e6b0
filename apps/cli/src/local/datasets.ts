import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { readDataset, type DatasetFile } from '@coneyard/formats';
import {
  datasetsOf,
  InputError,
  printable,
  type DatasetContent,
  type DatasetNeed,
  type TableOptions,
} from '@coneyard/models';
import { bytesOf } from '../files.js';
import { badInput } from '../remote/connect.js';
import { tableOptionsOf } from '../remote/inputs.js';

export interface DatasetFlags extends TableOptions {
  dataset?: string[];
}

/** By dataset. A file with no name before it stands for the first one, which is the prices if there are any. */
function pathsByName(needs: DatasetNeed[], given: string[]): Map<string, string[]> {
  const paths = new Map(needs.map(({ name }): [string, string[]] => [name, []]));
  for (const text of given) {
    const name = [...paths.keys()].find((known) => text.startsWith(`${known}=`));
    const stranger = name === undefined && !existsSync(text) && /^([^=/\\]+)=/.exec(text);
    if (stranger)
      throw badInput(
        `--dataset names "${stranger[1]}", but the portfolio reads only ${[...paths.keys()].join(', ')}`,
      );
    paths.get(name ?? needs[0].name)?.push(name === undefined ? text : text.slice(name.length + 1));
  }
  return paths;
}

/** The flags that choose within a file are for the prices or returns. Tables of values get only those of spelling. */
function optionsFor({ kind }: DatasetNeed, flags: DatasetFlags, isAlone: boolean): TableOptions {
  if (kind === 'series') return tableOptionsOf(flags);
  const { decimal, delimiter, encoding } = flags;
  return { ...(isAlone ? tableOptionsOf(flags) : { decimal, delimiter, encoding }), kind: 'values' };
}

/** Reads the files that stand in for a portfolio's datasets, whichever version it names. */
export async function loadDatasets(
  work: Parameters<typeof datasetsOf>[0],
  flags: DatasetFlags,
): Promise<DatasetContent[]> {
  const needs = datasetsOf(work);
  if (needs.length === 0) {
    if (flags.dataset) throw badInput('--dataset was given, but the file reads no dataset');
    return [];
  }
  const byName = pathsByName(needs, flags.dataset ?? []);
  const datasets: DatasetContent[] = [];
  for (const [name, paths] of byName) {
    if (paths.length === 0)
      throw badInput(
        `the portfolio reads the dataset "${name}"; give its CSV file with --dataset ${name}=FILE`,
      );
    const files: DatasetFile[] = [];
    for (const path of paths) files.push({ name: basename(path), bytes: await bytesOf(path) });
    const label = paths.length === 1 ? paths[0] : name;
    const need = needs.find((found) => found.name === name) as DatasetNeed;
    const { table, notes } = await readDataset(files, optionsFor(need, flags, byName.size === 1)).catch(
      (error) => {
        throw error instanceof InputError ? badInput(`${label}: ${error.message}`) : error;
      },
    );
    for (const note of notes) console.error(printable(`${label}: ${note}`));
    datasets.push({ name, table });
  }
  return datasets;
}
