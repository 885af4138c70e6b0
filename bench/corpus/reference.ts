import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { readProblem } from '@coneyard/formats';
import type { Problem, Status } from '@coneyard/models';
import { parse } from 'csv-parse/sync';

/** A problem file with its published answer, where there is one. */
export interface CorpusEntry {
  /** The path within the corpus, except that a problem that keeps its integers is under `integer/`. */
  name: string;
  path: string;
  /** The top folder, except that the power-cone portfolios are counted apart. */
  group: string;
  bytes: number;
  /** The total order of its semidefinite matrices; 0 if it has none. */
  order: number;
  relax: boolean;
  status?: Status;
  objective?: number;
  /** Allowed |difference| / (1 + |objective|). */
  tolerance: number;
}

export const POWER_CONE_GROUP = 'cblib/HMCR';
export const SEMIDEFINITE_GROUP = 'sdplib';
export const INTEGER_GROUP = 'integer';
const DEFAULT_TOLERANCE = 1e-6;

export function corpusFolder(): string {
  return resolve(process.env.CONEYARD_CORPUS ?? '../shared/corpus');
}

export function readReference(folder = corpusFolder()): CorpusEntry[] {
  const table = join(folder, 'reference.csv');
  if (!existsSync(table))
    throw new Error(`${table} does not exist; set CONEYARD_CORPUS to the corpus's folder`);
  return ['reference.csv', 'semidefinite.csv', 'integer.csv']
    .filter((name) => existsSync(join(folder, name)))
    .flatMap((name) => readTable(folder, name));
}

/** The files of integer.csv are also in reference.csv, relaxed. */
function readTable(folder: string, table: string): CorpusEntry[] {
  const rows = parse<Record<string, string>>(readFileSync(join(folder, table)), {
    columns: true,
    bom: true,
    skip_empty_lines: true,
  });
  const isInteger = table === 'integer.csv';
  return rows.map(({ file, order, relax, status, objective, tolerance }) => ({
    name: isInteger ? `${INTEGER_GROUP}/${basename(file)}` : file,
    path: join(folder, file),
    group: isInteger
      ? INTEGER_GROUP
      : file.startsWith(POWER_CONE_GROUP)
        ? POWER_CONE_GROUP
        : file.split('/')[0],
    bytes: statSync(join(folder, file)).size,
    order: Number(order ?? 0),
    relax: relax === 'yes',
    status: status ? (status as Status) : undefined,
    objective: objective ? Number(objective) : undefined,
    tolerance: tolerance ? Number(tolerance) : DEFAULT_TOLERANCE,
  }));
}

export function loadEntry({ path, relax }: CorpusEntry): Problem {
  return readProblem(readFileSync(path), { relax });
}
