import { allItems } from '@coneyard/client';
import { readProblemDocument, readProblemOrJson } from '@coneyard/formats';
import {
  isSweep,
  NEVER,
  printable,
  type Outcome,
  type ScheduleChange,
  type ScheduleInfo,
  type ScheduleRun,
  type ScheduleSettings,
} from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { CliError } from '../failure.js';
import { bytesOf, concerning } from '../files.js';
import { about, badInput, connect, type ClientFlags } from './connect.js';
import type { RowFlags } from './output.js';
import { clockTime, facts, listing, print } from './print.js';
import { writeResults } from './results.js';
import { findWork, report, type WaitFlags } from './work.js';

interface SettingFlags
  extends
    ClientFlags,
    Partial<Omit<ScheduleSettings, 'name' | 'notify' | 'maxDatasetAgeHours' | 'maxLastRowAgeDays'>> {
  rename?: string;
  notify?: string;
  notifyOn?: Outcome[];
  maxDatasetAge?: number | 'off';
  maxLastRowAge?: number | 'off';
}

const MEANINGS: Record<Outcome, string> = {
  solved: 'solved',
  partial: 'partial: some of its points were not solved',
  unsolved: 'unsolved: nothing in it is optimal',
  failed: 'not solved: it failed',
};

function notifyOf({ notify: url, notifyOn: on }: SettingFlags): ScheduleChange['notify'] {
  if (on && url === undefined) throw badInput('--notify-on needs --notify');
  if (url === undefined) return undefined;
  return url === 'off' ? null : { url, on };
}

function settingsOf(flags: SettingFlags): ScheduleChange {
  const { rename, cron, timeZone, overlap, missedRuns, paused, maxDatasetAge, maxLastRowAge } = flags;
  const { onNewData, staticDatasets, startFrom, startFromPoint } = flags;
  const inputs = { onNewData, staticDatasets, startFrom, startFromPoint };
  const age = (given?: number | 'off') => (given === 'off' ? null : given);
  const guards = { maxDatasetAgeHours: age(maxDatasetAge), maxLastRowAgeDays: age(maxLastRowAge) };
  return {
    name: rename,
    cron,
    timeZone,
    overlap,
    missedRuns,
    paused,
    notify: notifyOf(flags),
    ...guards,
    ...inputs,
  };
}

/** A sweep, a job request, or a problem in any format. */
async function loadWork(file: string): Promise<Pick<ScheduleChange, 'job' | 'sweep'>> {
  const bytes = await bytesOf(file);
  return concerning(file, () => {
    const read = readProblemOrJson(bytes);
    if ('problem' in read) return { job: read };
    const document = read.json;
    if (isSweep(document)) return { sweep: document };
    return {
      job:
        'problem' in document || 'portfolio' in document
          ? document
          : { problem: readProblemDocument(document) },
    };
  });
}

function stateOf({ state, reason }: ScheduleRun): string {
  return reason ? `${state}: ${reason}` : state;
}

function lastRunOf({ lastRun, timeZone }: ScheduleInfo): string {
  return lastRun ? `${clockTime(lastRun.dueAt, timeZone)} ${stateOf(lastRun)}` : 'none';
}

function lastSolvedOf({ lastSolvedRun, timeZone }: ScheduleInfo): string {
  return clockTime(lastSolvedRun?.dueAt, timeZone) ?? 'none';
}

function nextDueOf({ paused, nextDueTimes, timeZone, onNewData }: ScheduleInfo, count?: number): string {
  if (paused) return 'paused';
  const times = nextDueTimes.slice(0, count).map((time) => clockTime(time, timeZone));
  return times.join(', ') || (onNewData === 'off' ? 'never' : 'on new data');
}

function describe(schedule: ScheduleInfo): string {
  const { timeZone, maxDatasetAgeHours, maxLastRowAgeDays, startFromPoint } = schedule;
  return facts({
    schedule: schedule.name,
    runs: `a ${schedule.target}`,
    cron: schedule.cron,
    'time zone': timeZone,
    'on new data': schedule.onNewData === 'off' ? null : schedule.onNewData,
    [schedule.datasets.length > 1 ? 'datasets' : 'dataset']: schedule.datasets.join(', '),
    notifies:
      schedule.notify && `${schedule.notify.url} on ${schedule.notify.on?.join(', ') ?? 'every outcome'}`,
    'static datasets': schedule.staticDatasets.join(', '),
    'starts from':
      schedule.startFrom === 'holdings'
        ? null
        : `the last solved weights${startFromPoint === null ? '' : ` of point ${startFromPoint}`}`,
    overlap: schedule.overlap,
    'missed runs': schedule.missedRuns,
    'max dataset age': maxDatasetAgeHours === null ? null : `${maxDatasetAgeHours} hours`,
    'max last row age': maxLastRowAgeDays === null ? null : `${maxLastRowAgeDays} days`,
    'last run': lastRunOf(schedule),
    outcome: schedule.lastRun?.outcome,
    'last solved': lastSolvedOf(schedule),
    'next due': nextDueOf(schedule),
  });
}

async function change(name: string, changes: ScheduleChange, flags: ClientFlags): Promise<void> {
  print(flags, await about(name, connect(flags).changeSchedule(name, changes)), describe);
}

export async function create(name: string, file: string, flags: SettingFlags): Promise<void> {
  const cron = flags.cron ?? (flags.onNewData && flags.onNewData !== 'off' ? NEVER : undefined);
  if (cron === undefined) throw badInput('say when it runs, with --cron or --on-new-data');
  const request = { ...settingsOf(flags), ...(await loadWork(file)), name, cron };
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
      'NEXT DUE': (schedule) => nextDueOf(schedule, 1),
      OUTCOME: ({ lastRun }) => lastRun?.outcome,
      'LAST RUN': lastRunOf,
    }),
  );
}

export async function run(name: string, flags: WaitFlags): Promise<ExitCode> {
  const client = connect(flags);
  const started = await about(name, client.runSchedule(name));
  const id = started.sweepId ?? started.jobId;
  if (id && flags.wait) {
    const code = await report(client, await findWork(client, id), flags);
    const { outcome } = await client.getScheduleRun(started.scheduleId, started.id);
    if (outcome)
      console.error(
        outcome === 'solved' ? 'The run is solved.' : `Warning: the run is ${MEANINGS[outcome]}.`,
      );
    return code;
  }
  if (id || flags.json) print(flags, started, () => `${id}`);
  if (!id) throw new CliError(`${name}: the run started nothing; ${stateOf(started)}`);
  return ExitCode.ok;
}

export async function runs(name: string, flags: ClientFlags & { limit: number }): Promise<void> {
  const client = connect(flags);
  const { id, timeZone } = await about(name, client.getSchedule(name));
  const { items } = await client.listScheduleRuns(id, { limit: flags.limit });
  print(flags, { items }, () =>
    listing(items, 'No runs yet.', {
      DUE: ({ dueAt }) => clockTime(dueAt, timeZone),
      TRIGGER: ({ trigger }) => trigger,
      'JOB OR SWEEP': ({ jobId, sweepId }) => jobId ?? sweepId,
      DATASETS: ({ datasets }) => datasets.map(({ name, version }) => `${name} v${version}`).join(', '),
      OUTCOME: ({ outcome }) => outcome,
      STATE: stateOf,
    }),
  );
}

/** The latest completed run may have solved nothing, and after a failed night it is an old one. */
function warningsOf(written: ScheduleRun, schedule: ScheduleInfo): string[] {
  const { lastRun, lastSolvedRun, timeZone } = schedule;
  const warnings: string[] = [];
  if (written.outcome && written.outcome !== 'solved') {
    const instead = lastSolvedRun
      ? `--outcome solved gives the run due at ${lastSolvedOf(schedule)}.`
      : 'No run has been solved.';
    warnings.push(`this run is ${MEANINGS[written.outcome]}. ${instead}`);
  }
  if (lastRun && lastRun.id !== written.id && lastRun.outcome !== 'solved') {
    const ending = lastRun.outcome ? `is ${MEANINGS[lastRun.outcome]}` : 'has not ended';
    warnings.push(
      `a later run, due at ${clockTime(lastRun.dueAt, timeZone)}, ${ending}${lastRun.reason ? ` (${lastRun.reason})` : ''}.`,
    );
  }
  return warnings;
}

export async function results(name: string, flags: RowFlags & { outcome?: Outcome }): Promise<void> {
  const client = connect(flags);
  const latest = await about(name, client.getLatestRun(name, { outcome: flags.outcome }));
  const schedule = await client.getSchedule(latest.scheduleId);
  await writeResults(client, await findWork(client, (latest.sweepId ?? latest.jobId) as string), flags);
  console.error(`These are the results of the run due at ${clockTime(latest.dueAt, schedule.timeZone)}.`);
  for (const warning of warningsOf(latest, schedule)) console.error(`Warning: ${printable(warning)}`);
}

export async function remove(name: string, flags: ClientFlags): Promise<void> {
  await about(name, connect(flags).deleteSchedule(name));
  print(flags, { name, deleted: true }, () => `Deleted the schedule ${name}.`);
}
