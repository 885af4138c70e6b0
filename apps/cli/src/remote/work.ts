import { ApiError, type Client, type ListQuery } from '@coneyard/client';
import type { SolveOptions } from '@coneyard/models';
import { ExitCode } from '../exit-codes.js';
import { about, badInput, connect, type ClientFlags } from './connect.js';
import { forEachInput, solveOptionsOf, type SolveFlags } from './inputs.js';
import { exitCodeOf, follow, isSweep, pointsOf, printWork, type Work } from './outcome.js';
import { clockTime, listing, print } from './print.js';

export interface WaitFlags extends ClientFlags {
  wait?: boolean;
}

function orNothing(error: unknown): undefined {
  if (!(error instanceof ApiError && error.status === 404)) throw error;
}

export async function findWork(client: Client, id: string): Promise<Work> {
  const work = (await client.getJob(id).catch(orNothing)) ?? (await client.getSweep(id).catch(orNothing));
  if (work) return work;
  // This fails in its own words if the address is not a Coneyard server's.
  await client.getOverview();
  throw badInput(`${id}: there is no such job or sweep`);
}

/** Prints the work as it is now or, with --wait, as it ends. */
export async function report(client: Client, work: Work, flags: WaitFlags): Promise<ExitCode> {
  const shown = flags.wait ? await follow(client, work) : work;
  await printWork(client, shown, flags);
  return flags.wait ? exitCodeOf(shown) : ExitCode.ok;
}

function workList(items: Work[], noun: string): string {
  return listing(items, `No ${noun}s.`, {
    [noun.toUpperCase()]: ({ id }) => id,
    SUBMITTED: ({ createdAt }) => clockTime(createdAt),
    STATE: ({ state }) => state,
    NAME: ({ name }) => name,
    OUTCOME: (work) => work.error ?? (isSweep(work) ? pointsOf(work) : work.status),
  });
}

export async function status(id: string | undefined, flags: WaitFlags & ListQuery): Promise<ExitCode> {
  const client = connect(flags);
  if (id !== undefined) return report(client, await findWork(client, id), flags);
  if (flags.wait) throw badInput('--wait needs the id of a job or a sweep');

  const { state, name, label, limit } = flags;
  const query = { state, name, label, limit };
  const [{ items: jobs }, { items: sweeps }, { items: workers }] = await Promise.all([
    client.listJobs(query),
    client.listSweeps(query),
    client.listWorkers(),
  ]);
  const sum = (key: 'threads' | 'busy') => workers.reduce((total, worker) => total + worker[key], 0);
  const capacity =
    workers.length === 0
      ? 'No worker is running, so queued work waits.'
      : `Workers: ${workers.length}. Busy threads: ${sum('busy')} of ${sum('threads')}.`;
  print(flags, { jobs, sweeps, workers }, () =>
    [workList(jobs, 'job'), workList(sweeps, 'sweep'), capacity].join('\n\n'),
  );
  return ExitCode.ok;
}

export function cancel(ids: string[], flags: ClientFlags): Promise<ExitCode> {
  const client = connect(flags);
  return forEachInput(ids, flags, async (id) => {
    const work = isSweep(await findWork(client, id))
      ? await client.cancelSweep(id)
      : await client.cancelJob(id);
    print(flags, work, ({ state }) =>
      state === 'cancelled' ? `${id} is cancelled.` : `${id} had already ${state}.`,
    );
    return ExitCode.ok;
  });
}

export async function retry(id: string, flags: WaitFlags & SolveFlags): Promise<ExitCode> {
  const client = connect(flags);
  const options: SolveOptions = solveOptionsOf(flags);
  const method = isSweep(await findWork(client, id)) ? 'retrySweep' : 'retryJob';
  return report(client, await about<Work>(id, client[method](id, options)), flags);
}
