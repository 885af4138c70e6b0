import { setImmediate as nextTurn } from 'node:timers/promises';
import { readTable } from '@coneyard/formats';
import {
  datasetsOf,
  type DatasetContent,
  type PointOutcome,
  type ResultRow,
  type Sweep,
} from '@coneyard/models';
import { parseSweep, rowWriter, toRow, solveSweep } from '@coneyard/sweeps';
import { badInput } from '../remote/connect.js';
import { solveOptionsOf, tableOptionsOf } from '../remote/inputs.js';
import { rowsQuery, writeOutput } from '../remote/output.js';
import { ProgressDisplay, type Progress } from '../remote/progress.js';
import type { SweepFlags } from '../remote/sweep.js';
import { bytesOf, concerning } from './files.js';

/** Rows are written, and the bar is drawn, this often. */
const BATCH_MS = 100;

async function loadDataset(sweep: Sweep, flags: SweepFlags): Promise<DatasetContent | undefined> {
  const { name } = datasetsOf(sweep)[0] ?? {};
  const { dataset: file } = flags;
  if (name === undefined) {
    if (file) throw badInput('--dataset was given, but the sweep reads no dataset');
    return undefined;
  }
  if (!file) throw badInput(`the sweep reads the dataset "${name}"; give its CSV file with --dataset`);
  const bytes = await bytesOf(file);
  const { table, notes } = concerning(file, () => readTable(bytes, tableOptionsOf(flags)));
  for (const note of notes) console.error(`${file}: ${note}`);
  return { name, table };
}

function count({ progress, statuses }: Progress, { result }: PointOutcome): void {
  progress.finished++;
  if (result) statuses[result.status] = (statuses[result.status] ?? 0) + 1;
  else progress.failed++;
}

/** Solves a sweep in this process, writing the same rows as a server would. */
export async function sweepHere(file: string, given: Sweep, flags: SweepFlags): Promise<Progress> {
  const sweep = concerning(file, () => parseSweep(given));
  const dataset = await loadDataset(sweep, flags);
  const options = { ...sweep.options, ...solveOptionsOf(flags) };
  const run = concerning(file, () => solveSweep({ ...sweep, options }, { datasets: dataset && [dataset] }));
  const { format, include = [], unsolved } = rowsQuery(flags);
  const includeX = include.includes('x');
  const writer = rowWriter(run.layout, { format, includeX });
  const tally: Progress = {
    state: 'running',
    progress: { total: run.count, finished: 0, failed: 0 },
    statuses: {},
  };
  // Rows that scroll by on the same terminal would tear the bar.
  const display = flags.output || !process.stdout.isTTY ? new ProgressDisplay() : undefined;

  async function* batches(): AsyncGenerator<string> {
    let [text, startedAt] = [writer.header, Date.now()];
    display?.update(tally);
    for (const outcome of run) {
      count(tally, outcome);
      if (!unsolved || outcome.result?.status !== 'optimal') {
        const row: ResultRow = toRow(outcome, { includeX });
        const { duals = null, dualObjective = null } = outcome.result ?? {};
        text += writer.line(include.includes('duals') ? Object.assign(row, { duals, dualObjective }) : row);
      }
      if (Date.now() - startedAt < BATCH_MS) continue;
      yield text;
      display?.update(tally);
      await nextTurn();
      [text, startedAt] = ['', Date.now()];
    }
    yield text;
  }
  await writeOutput(flags, batches()).finally(() => display?.stop());
  return { ...tally, state: 'completed' };
}
