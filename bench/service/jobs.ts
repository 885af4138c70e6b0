import { availableParallelism } from 'node:os';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_BULK_JOBS, type JobInfo, type Result } from '@coneyard/models';
import { pow1, POW1_OPTIMUM } from '../../test/support/pow1.js';
import { figure } from '../report.js';
import type { Deployment } from './deployment.js';
import { byPart, memoryTrend, quantile, sampling, type Row } from './figures.js';
import { residentMb } from './processes.js';

const REQUEST = JSON.stringify({ problem: pow1 });
const CLIENTS = 64;
const WARM_UP_JOBS = 2000;
const IDLE_JOBS = 100;
const IDLE_MS = 40;

function requireOptimum(job: string, result?: Result): void {
  if (!(Math.abs(Number(result?.primalObjective) - POW1_OPTIMUM) <= 1e-6)) throw new Error(`${job} is wrong`);
}

/** Submits, waits, and fetches the Result: three requests. */
async function solveOne(service: Deployment): Promise<void> {
  const path = await service.submit('jobs', REQUEST);
  await service.completed(path);
  requireOptimum(path, await service.json<Result>(`${path}/solution`));
}

async function solveInOneRequest(service: Deployment): Promise<void> {
  const reply = await service.open('/v1/jobs', REQUEST, 'POST', { prefer: 'wait=60' });
  const { id, solution } = (await json(reply)) as JobInfo & { solution?: Result };
  requireOptimum(id, solution);
}

async function solveMany(service: Deployment, count: number, solve = solveOne): Promise<void> {
  const client = async () => {
    while (count-- > 0) await solve(service);
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
}

/** Submits them a thousand to a request, and waits for the last of each request. No Result is fetched. */
async function solveInBulk(service: Deployment, count: number): Promise<void> {
  const body = JSON.stringify({ jobs: Array(MAX_BULK_JOBS).fill({ problem: pow1 }) });
  let earlier: Promise<unknown> | undefined;
  for (let sent = 0; sent < count; sent += MAX_BULK_JOBS) {
    const { items } = await service.json<{ items: JobInfo[] }>('/v1/jobs/bulk', body);
    await earlier;
    earlier = service.completed(`/v1/jobs/${items.at(-1)?.id}`);
  }
  await earlier;
}

async function idleLatenciesMs(service: Deployment): Promise<number[]> {
  const latencies = [];
  while (latencies.length < IDLE_JOBS) {
    await sleep(IDLE_MS);
    const started = performance.now();
    await solveOne(service);
    latencies.push(performance.now() - started);
  }
  return latencies;
}

export async function measureJobs(service: Deployment, count: number): Promise<Row[]> {
  await service.addWorker(availableParallelism());
  await solveMany(service, WARM_UP_JOBS);
  const latencies = await idleLatenciesMs(service);

  const memory: number[] = [];
  const sample = () => memory.push(residentMb(service.parts.worker[0]));
  const { seconds, cpu } = await sampling(100, sample, () => service.timed(() => solveMany(service, count)));
  const waited = await service.timed(() => solveMany(service, count, solveInOneRequest));
  const bulkCount = Math.ceil(count / MAX_BULK_JOBS) * MAX_BULK_JOBS;
  const bulk = await service.timed(() => solveInBulk(service, bulkCount));
  const jobs = `${figure(count)} POW1 jobs`;
  return [
    [`${jobs} from ${CLIENTS} clients, a second`, figure(count / seconds)],
    ['CPU for one of them, ms', byPart(cpu, 1000 / count)],
    ["The worker's memory over them, MB", memoryTrend(memory)],
    ['As many, each in one request that waits, a second', figure(count / waited.seconds)],
    ['As many, 1,000 to a request, a second', figure(bulkCount / bulk.seconds)],
    ['CPU for one of those, ms', byPart(bulk.cpu, 1000 / bulkCount)],
    ['Submit to Result when idle, median, ms', figure(quantile(latencies, 0.5))],
    ['The same, 95th percentile, ms', figure(quantile(latencies, 0.95))],
  ];
}
