import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PointOutcome, ResultRow, Sweep } from '@coneyard/models';
import { parseSweep, rowWriter, toRow, solveSweep } from '@coneyard/sweeps';
import { concerning } from '../files.js';
import { loadDatasets } from '../local/datasets.js';
import { solveOptionsOf } from '../remote/inputs.js';
import { rowsQuery, writeOutput } from '../remote/output.js';
import { ProgressDisplay, type Progress } from '../remote/progress.js';
import type { SweepFlags } from './flags.js';

/** Rows are written, and the bar is drawn, this often. */
const BATCH_MS = 100;

function count({ progress, statuses }: Progress, { result }: PointOutcome): void {
  progress.finished++;
  if (result) statuses[result.status] = (statuses[result.status] ?? 0) + 1;
  else progress.failed++;
}

/** Solves a sweep in this process, writing the same rows as a server would. */
export async function sweepHere(file: string, given: Sweep, flags: SweepFlags): Promise<Progress> {
  const sweep = concerning(file, () => parseSweep(given));
  const datasets = await loadDatasets(sweep, flags);
  const options = { ...sweep.options, ...solveOptionsOf(flags) };
  const run = concerning(file, () => solveSweep({ ...sweep, options }, { datasets }));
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
