import { describeCounts, formatSeconds, type Client } from '@coneyard/client';
import { printable, type JobInfo, type SweepInfo } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { describeSearch } from '../search-display.js';
import type { ClientFlags } from './connect.js';
import { solutionText } from './portfolio-text.js';
import { clockTime, facts } from './print.js';
import { ProgressDisplay, type Progress } from './progress.js';
import { followJob, latestSearch } from './search-progress.js';

export type Work = JobInfo | SweepInfo;

const WORST_FIRST = [ExitCode.failed, ExitCode.badInput, ExitCode.unsolved];

export function isSweep<Counted extends Progress>(work: JobInfo | Counted): work is Counted {
  return 'progress' in work;
}

/** For work that has ended. */
export function exitCodeOf(work: JobInfo | Progress): ExitCode {
  if (work.state !== 'completed' || (isSweep(work) && work.progress.failed > 0)) return ExitCode.failed;
  const isUnsolved = isSweep(work) ? work.statuses.unknown : work.status === 'unknown';
  return isUnsolved ? ExitCode.unsolved : ExitCode.ok;
}

export function worstOf(codes: ExitCode[]): ExitCode {
  return WORST_FIRST.find((code) => codes.includes(code)) ?? ExitCode.ok;
}

/** Such as "36 of 36 points: 28 optimal, 8 infeasible". */
export function pointsOf(sweep: Progress): string {
  const [finished, total] = [sweep.progress.finished, sweep.progress.total].map((n) =>
    n.toLocaleString('en'),
  );
  return [`${finished} of ${total} points`, describeCounts(sweep)].filter(Boolean).join(': ');
}

export function endingOf(sweep: Progress & { error?: string | null }): string {
  return printable(`Sweep ${sweep.state}${sweep.error ? ` (${sweep.error})` : ''}, ${pointsOf(sweep)}.`);
}

export async function followSweep(client: Client, id: string): Promise<SweepInfo> {
  const display = new ProgressDisplay();
  return client
    .waitForSweep(id, { onProgress: (sweep) => display.update(sweep) })
    .finally(() => display.stop());
}

export function follow(client: Client, work: Work): Promise<Work> {
  return isSweep(work) ? followSweep(client, work.id) : followJob(client, work.id);
}

/** Prints all that a person would ask of a job or a sweep. */
export async function printWork(client: Client, work: Work, { json }: ClientFlags): Promise<void> {
  if (json) return console.log(JSON.stringify(work));
  const { dataset, startedAt, finishedAt } = work;
  const seconds =
    startedAt && finishedAt ? (Date.parse(finishedAt) - Date.parse(startedAt)) / 1000 : undefined;
  const search = !isSweep(work) && work.state === 'running' ? await latestSearch(client, work.id) : undefined;
  const head = facts({
    [isSweep(work) ? 'sweep' : 'job']: work.id,
    name: work.name,
    state: work.state,
    error: work.error,
    progress: isSweep(work) ? pointsOf(work) : search && describeSearch(search),
    labels: Object.entries(work.labels)
      .map((pair) => pair.join('='))
      .join(', '),
    dataset: dataset && `${dataset.name}, version ${dataset.version}, ${dataset.from} to ${dataset.to}`,
    [dataset ? 'other datasets' : 'datasets']: work.datasets
      .filter(({ name, version }) => name !== dataset?.name || version !== dataset.version)
      .map(({ name, version }) => `${name} v${version}`)
      .join(', '),
    submitted: clockTime(work.createdAt),
    took: seconds === undefined ? undefined : formatSeconds(seconds),
  });
  console.log(
    !isSweep(work) && work.state === 'completed'
      ? `${head}\n\n${solutionText(await client.getJobSolution(work.id))}`
      : head,
  );
}
