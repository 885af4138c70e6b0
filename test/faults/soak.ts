// `npm run soak`: random faults under constant load on loopback, then an audit of every outcome.
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import type { Child } from '../support/child.js';
import { startPrivatePostgres } from '../support/postgres.js';
import { startProxy } from '../support/proxy.js';
import { hasRedis } from '../support/redis.js';
import { startStack } from '../support/stack.js';
import { audit } from './audit.js';
import { openLedger } from './ledger.js';
import { memoryHog } from './memory-hog.js';
import { Workload } from './workload.js';

const POINTS_PER_SWEEP = 20_000;
const LOCK_SECONDS = 5;
const WORKER_MEMORY_MB = 700;
/** Needs about twice a worker's memory. */
const HOG = memoryHog(1_500_000);
const MEAN_CALM_SECONDS = 4;
const MEAN_OUTAGE_SECONDS = 2;

const { values: flags } = parseArgs({
  options: { minutes: { type: 'string', default: '10' }, seed: { type: 'string', default: '1' } },
});
const minutes = Number(flags.minutes);
let seed = Number(flags.seed);
if (!(minutes > 0 && minutes < Infinity && Number.isInteger(seed) && seed > 0)) {
  throw new Error('usage: npm run soak -- [--minutes NUMBER] [--seed WHOLE_NUMBER], both above 0');
}
if (!hasRedis) throw new Error('the soak needs redis-server on the PATH');

const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
const pick = <T>(choices: T[]) => choices[Math.floor(random() * choices.length)];
const pause = (meanSeconds: number) => sleep(2000 * meanSeconds * random());

// Exiting, unlike dying of the signal, stops the servers.
process.once('SIGINT', () => process.exit(1));
const postgres = await startPrivatePostgres({ durable: true });
const proxy = await startProxy(postgres.url);
const stack = await startStack({
  backend: 'redis',
  workers: 2,
  databaseUrl: postgres.url,
  env: {
    DATABASE_URL: proxy.url,
    CONEYARD_LOCK_SECONDS: String(LOCK_SECONDS),
    CONEYARD_RECONCILE_SECONDS: '1',
    CONEYARD_THREADS: '2',
    CONEYARD_WORKER_MEMORY_MB: String(WORKER_MEMORY_MB),
  },
});
const ended = new Set<Child>();
const anyWorker = () => pick(stack.workers.filter((worker) => worker.isRunning));

async function replace(child: Child, signal: NodeJS.Signals, start: () => Promise<unknown>) {
  ended.add(child);
  await child.stop(signal);
  await start();
}

async function interrupt(stop: () => unknown, start: () => unknown, leastSeconds = 0) {
  await stop();
  await sleep(1000 * leastSeconds);
  await pause(MEAN_OUTAGE_SECONDS);
  await start();
}

const setRedisMemory = (limit: string) => stack.redis!.command('CONFIG', 'SET', 'maxmemory', limit);
let hog: string;

/** Reading it takes the API a while, so one job is used every time. With no estimate, it starts beside other work. */
async function queueHogAgain(): Promise<boolean> {
  const queued = await stack.sql(
    `WITH again AS (
       UPDATE jobs SET state = 'queued', attempts = 0, suspect = false, memory_bytes = 0, error = NULL, finished_at = NULL
       WHERE id = $1 AND state = 'failed' RETURNING id)
     DELETE FROM outcome_ledger WHERE owner IN (SELECT id FROM again) RETURNING owner`,
    [hog],
  );
  return queued.length > 0;
}

/** A fault that gives `false` could not be caused just then. */
const FAULTS: Record<string, () => Promise<unknown>> = {
  'worker killed': () => replace(anyWorker(), 'SIGKILL', () => stack.startWorker()),
  'worker sent SIGTERM': () => replace(anyWorker(), 'SIGTERM', () => stack.startWorker()),
  'worker frozen past its lock': (worker = anyWorker()) =>
    interrupt(
      () => worker.signal('SIGSTOP'),
      () => worker.signal('SIGCONT'),
      LOCK_SECONDS,
    ),
  'API killed': () => replace(stack.api, 'SIGKILL', () => stack.startApi()),
  'Redis killed and restarted empty': () => interrupt(stack.redis!.stop, stack.redis!.start),
  'Postgres crashed and restarted': () => interrupt(postgres.crash, postgres.start),
  'Postgres connections silenced': async () => proxy.silence(),
  'Redis full': () =>
    interrupt(
      () => setRedisMemory('1'),
      () => setRedisMemory('0'),
      LOCK_SECONDS,
    ),
  'memory hog queued': queueHogAgain,
};

try {
  await openLedger(postgres.url);
  hog = (await stack.http.submit('/v1/jobs', HOG)).id;
  const workload = new Workload(() => stack.http, POINTS_PER_SWEEP);
  workload.hogs.push(hog);
  const faults = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, 0]));
  const began = Date.now();
  const elapsedSeconds = () => Math.round((Date.now() - began) / 1000);
  while (elapsedSeconds() < 60 * minutes) {
    await pause(MEAN_CALM_SECONDS);
    const name = pick(Object.keys(FAULTS));
    console.log(`${String(elapsedSeconds()).padStart(5)} s  ${name}`);
    if ((await FAULTS[name]()) !== false) faults[name]++;
  }

  console.log('Auditing...');
  const { badReplies, ...findings } = await audit(workload, postgres.url);
  const crashed = stack.processes.filter((child) => !child.isRunning && !ended.has(child));
  const accepted = { jobs: workload.jobs.length, points: workload.sweeps.length * POINTS_PER_SWEEP };
  const trouble = {
    ...findings,
    'unexpected replies': badReplies.length,
    'unprovoked exits': crashed.length,
  };
  console.table({ ...faults, ...accepted, ...trouble });
  for (const text of [...new Set(badReplies), ...crashed.map(({ output }) => output.slice(-2000))])
    console.error(text);
  // Work that was hit on every one of its attempts fails with a reason, and that is its one outcome.
  process.exitCode = Object.entries(trouble).some(([name, count]) => name !== 'failed' && count > 0) ? 1 : 0;
} finally {
  await stack.stop();
  proxy.close();
  await postgres.dispose();
}
