import type { SweepInfo } from '@coneyard/models';
import { pow1, pow1Sweep } from '../../test/support/pow1.js';
import { figure } from '../report.js';
import type { Deployment } from './deployment.js';
import { byPart, memoryTrend, sampling, type Row } from './figures.js';
import { peakMb, residentMb } from './processes.js';

const NEWLINE = 10;
/** By then the runs have grown to their full length. */
const JOB_AFTER_SECONDS = 3;

async function countLines(service: Deployment, path: string): Promise<number> {
  let lines = 0;
  for await (const chunk of await service.open(path)) {
    for (let at = chunk.indexOf(NEWLINE); at >= 0; at = chunk.indexOf(NEWLINE, at + 1)) lines++;
  }
  return lines;
}

export async function measureLongSweep(service: Deployment, count: number): Promise<Row[]> {
  await service.addWorker();
  await service.addWorker();
  const submit = await service.timed(() => service.submit('sweeps', JSON.stringify(pow1Sweep(count))));
  const path = submit.value;

  const memory: number[] = [];
  let jobSeconds = NaN;
  const solveAll = async () => {
    await service.json(`${path}?wait=${JOB_AFTER_SECONDS}`);
    const job = async () => service.completed(await service.submit('jobs', JSON.stringify(pow1)));
    jobSeconds = (await service.timed(job)).seconds;
    const { statuses } = await service.completed<SweepInfo>(path);
    if (statuses.optimal !== count) throw new Error(`the sweep ended with ${JSON.stringify(statuses)}`);
  };
  const sample = () => memory.push(residentMb(service.parts.worker[0]));
  const { seconds, cpu } = await sampling(100, sample, () => service.timed(solveAll));

  const download = await service.timed(async () => {
    const rows = (await countLines(service, `${path}/results?format=csv&include=x`)) - 1;
    if (rows !== count) throw new Error(`the results have ${rows} rows`);
  });
  const plot = await service.timed(() => service.json(`${path}/plot`));
  const peaks = Object.entries(service.parts).map(([part, pids]): [string, number] => [
    part,
    Math.max(...pids.map(peakMb)),
  ]);
  return [
    [`A sweep of ${figure(count)} POW1 points: its submit, ms`, figure(1000 * submit.seconds)],
    ['Points a second on two workers', figure(count / seconds)],
    ['CPU for one point, µs', byPart(cpu, 1e6 / count)],
    ['A job submitted behind it, to its end, s', figure(jobSeconds)],
    ['Rows a second as CSV with x', figure(count / download.seconds)],
    ['Its plot, ms', figure(1000 * plot.seconds)],
    ["A worker's memory over the sweep, MB", memoryTrend(memory)],
    ['Peak memory of any process, MB', byPart(peaks)],
  ];
}
