import { isUnfinished, type Client } from '@coneyard/client';
import { ExitCode } from '../exit-codes.js';
import { about, badInput, connect } from './connect.js';
import { endingOf, exitCodeOf, follow, isSweep, type Work } from './outcome.js';
import { checkOutput, rowsQuery, writeOutput, type OutputFlags, type RowFlags } from './output.js';
import { findWork, type WaitFlags } from './work.js';

interface ResultsFlags extends RowFlags, WaitFlags {
  point?: number;
  log?: boolean;
}

const asLine = (value: unknown) => `${JSON.stringify(value)}\n`;

export async function writeResults(client: Client, work: Work, flags: ResultsFlags): Promise<void> {
  const { id } = work;
  const { point, log } = flags;
  if (!isSweep(work)) {
    if (point !== undefined) throw badInput(`${id} is a job, and --point is for sweeps`);
    if (flags.format === 'csv' || /\.csv$/i.test(flags.output ?? ''))
      throw badInput("a job's Result comes only as JSON");
    if (!log) return writeOutput(flags, asLine(await about(id, client.getJobSolution(id))));
    const text = await client.getJobLog(id);
    return writeOutput(flags, flags.json ? asLine({ log: text }) : text);
  }
  if (log) throw badInput(`${id} is a sweep, and only jobs keep a log`);
  if (point !== undefined)
    return writeOutput(flags, asLine(await about(id, client.getPointSolution(id, point))));
  await writeOutput(flags, await client.getSweepResults(id, rowsQuery(flags)));
  if (work.state !== 'completed')
    console.error(endingOf(work) + (isUnfinished(work) ? ' --wait waits for the rest.' : ''));
}

export async function results(id: string, flags: ResultsFlags): Promise<ExitCode> {
  const client = connect(flags);
  await checkOutput(flags);
  const found = await findWork(client, id);
  const work = flags.wait ? await follow(client, found) : found;
  if (flags.wait && !isSweep(work) && work.state !== 'completed' && !flags.log) {
    throw new Error(`the job ${work.error ? `failed: ${work.error}` : 'was cancelled'}`);
  }
  await writeResults(client, work, flags);
  return flags.wait ? exitCodeOf(work) : ExitCode.ok;
}

export async function request(id: string, flags: OutputFlags): Promise<void> {
  const client = connect(flags);
  const method = isSweep(await findWork(client, id)) ? 'getSweepRequest' : 'getJobRequest';
  const asked = await about<object>(id, client[method](id));
  await writeOutput(flags, flags.json ? asLine(asked) : `${JSON.stringify(asked, null, 2)}\n`);
}
