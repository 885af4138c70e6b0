import { allItems } from '@coneyard/client';
import { readProblemDocument, readProblemOrJson } from '@coneyard/formats';
import type { ScheduleChange, ScheduleInfo, ScheduleRun, ScheduleSettings } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { CliError } from '../failure.js';
import { bytesOf, concerning } from '../local/files.js';
import { about, badInput, connect, type ClientFlags } from './connect.js';
import type { RowFlags } from './output.js';
import { clockTime, facts, listing, print } from './print.js';
import { writeResults } from './results.js';
import { findWork, report, type WaitFlags } from './work.js';

interface SettingFlags
  extends
    ClientFlags,
    Partial<Pick<ScheduleSettings, 'cron' | 'timeZone' | 'overlap' | 'missedRuns' | 'paused'>> {
  rename?: string;
  maxDatasetAge?: number | 'off';
  maxLastRowAge?: number | 'off';
}

function settingsOf(flags: SettingFlags): ScheduleChange {
  const { rename, cron, timeZone, overlap, missedRuns, paused, maxDatasetAge, maxLastRowAge } = flags;
  const age = (given?: number | 'off') => (given === 'off' ? null : given);
  const guards = { maxDatasetAgeHours: age(maxDatasetAge), maxLastRowAgeDays: age(maxLastRowAge) };
  return { name: rename, cron, timeZone, overlap, missedRuns, paused, ...guards };
}

/** A sweep, a job request, or a problem in any format. */
async function loadWork(file: string): Promise<Pick<ScheduleChange, 'job' | 'sweep'>> {
  const bytes = await bytesOf(file);
  return concerning(file, () => {
    const read = readProblemOrJson(bytes);
    if ('problem' in read) return { job: read };
    const document = read.json;
    if ('grid' in document || 'points' in document) return { sweep: document };
    return {
      job:
        'problem' in document || 'portfolio' in document
          ? document
          : { problem: readProblemDocument(document) },
    };
  });
}

function outcomeOf({ state, reason }: ScheduleRun): string {
  return reason ? `${state}: ${reason}` : state;
}

function lastRunOf({ lastRun, timeZone }: ScheduleInfo): string {
  return lastRun ? `${clockTime(lastRun.dueAt, timeZone)} ${outcomeOf(lastRun)}` : 'none';
}

function describe(schedule: ScheduleInfo): string {
  const { timeZone, maxDatasetAgeHours, maxLastRowAgeDays } = schedule;
  return facts({
    schedule: schedule.name,
    runs: `a ${schedule.target}`,
    cron: schedule.cron,
    'time zone': timeZone,
    dataset: schedule.dataset,
    overlap: schedule.overlap,
    'missed runs': schedule.missedRuns,
    'max dataset age': maxDatasetAgeHours === null ? null : `${maxDatasetAgeHours} hours`,
    'max last row age': maxLastRowAgeDays === null ? null : `${maxLastRowAgeDays} days`,
    'last run': lastRunOf(schedule),
    'next due': schedule.paused
      ? 'paused'
      : schedule.nextDueTimes.map((time) => clockTime(time, timeZone)).join(', '),
  });
}

async function change(name: string, changes: ScheduleChange, flags: ClientFlags): Promise<void> {
  print(flags, await about(name, connect(flags).changeSchedule(name, changes)), describe);
}

export async function create(
  name: string,
  file: string,
  flags: SettingFlags & { cron: string },
): Promise<void> {
  const request = { ...settingsOf(flags), ...(await loadWork(file)), name, cron: flags.cron };
  print(flags, await connect(flags).createSchedule(request), describe);
}

export async function update(name: string, file: string | undefined, flags: SettingFlags): Promise<void> {
  const changes = { ...settingsOf(flags), ...(file !== undefined && (await loadWork(file))) };
  if (Object.values(changes).every((value) => value === undefined))
    throw badInput('give a file or a setting to change');
  await change(name, changes, flags);
}

export function pause(name: string, flags: ClientFlags): Promise<void> {
  return change(name, { paused: true }, flags);
}

export function resume(name: string, flags: ClientFlags): Promise<void> {
  return change(name, { paused: false }, flags);
}

export async function show(name: string, flags: ClientFlags): Promise<void> {
  print(flags, await about(name, connect(flags).getSchedule(name)), describe);
}

export async function list(flags: ClientFlags): Promise<void> {
  const client = connect(flags);
  const items = await allItems((cursor) => client.listSchedules({ cursor }));
  print(flags, { items }, () =>
    listing(items, 'No schedules.', {
      NAME: ({ name }) => name,
      CRON: ({ cron }) => cron,
      'TIME ZONE': ({ timeZone }) => timeZone,
      'NEXT DUE': ({ paused, nextDueTimes, timeZone }) =>
        paused ? 'paused' : clockTime(nextDueTimes[0], timeZone),
      'LAST RUN': lastRunOf,
    }),
  );
}

export async function run(name: string, flags: WaitFlags): Promise<ExitCode> {
  const client = connect(flags);
  const started = await about(name, client.runSchedule(name));
  const id = started.sweepId ?? started.jobId;
  if (id && flags.wait) return report(client, await findWork(client, id), flags);
  if (id || flags.json) print(flags, started, () => `${id}`);
  if (!id) throw new CliError(`${name}: the run started nothing; ${outcomeOf(started)}`);
  return ExitCode.ok;
}

export async function runs(name: string, flags: ClientFlags & { limit: number }): Promise<void> {
  const { items } = await about(name, connect(flags).listScheduleRuns(name, { limit: flags.limit }));
  print(flags, { items }, () =>
    listing(items, 'No runs yet.', {
      DUE: ({ dueAt }) => clockTime(dueAt),
      TRIGGER: ({ trigger }) => trigger,
      'JOB OR SWEEP': ({ jobId, sweepId }) => jobId ?? sweepId,
      DATASET: ({ dataset }) => dataset && `${dataset.name} v${dataset.version}`,
      STATE: outcomeOf,
    }),
  );
}

export async function results(name: string, flags: RowFlags): Promise<void> {
  const client = connect(flags);
  const latest = await about(name, client.getLatestRun(name));
  await writeResults(client, await findWork(client, (latest.sweepId ?? latest.jobId) as string), flags);
  // After a failed night the latest completed run is an old one.
  console.error(`These are the results of the run due at ${clockTime(latest.dueAt)}.`);
}

export async function remove(name: string, flags: ClientFlags): Promise<void> {
  await about(name, connect(flags).deleteSchedule(name));
  print(flags, { name, deleted: true }, () => `Deleted the schedule ${name}.`);
}
