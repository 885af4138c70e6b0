import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { type Stack, startStack, until, type WorkerProcess } from '../support/index.js';
import { pow1 } from '../support/pow1.js';
import { memoryHog } from './memory-hog.js';
import { QUICK_RECOVERY, workerSolving } from './scene.js';
import { ENDLESS, slowProblem } from './slow-problem.js';

const LIMIT_MB = 700;
/** Needs about twice the limit. */
const HOG = memoryHog(1_500_000);

function statusMb({ pid }: WorkerProcess, field: 'VmRSS' | 'VmHWM'): number {
  return (
    Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024
  );
}

async function stackWithoutWorkers(env = {}): Promise<Stack> {
  const stack = await startStack({ workers: 0, env: { CONEYARD_THREADS: '2', ...env } });
  onTestFinished(() => stack.stop());
  return stack;
}

const submit = async ({ http }: Stack, body: unknown): Promise<string> =>
  (await http.submit('/v1/jobs', body)).id;
const ended = ({ http }: Stack, id: string) => http.ended(`/v1/jobs/${id}`, 200_000);
const read = ({ http }: Stack, id: string) => http.read(`/v1/jobs/${id}`);

describe.skipIf(process.platform !== 'linux')('a job that needs more memory than its worker has', () => {
  test('waits to run alone while small jobs pass, then fails with the reason, and the worker stays within its limit', async () => {
    const stack = await stackWithoutWorkers({ CONEYARD_WORKER_MEMORY_MB: String(LIMIT_MB) });
    const [long, hog] = [await submit(stack, ENDLESS), await submit(stack, HOG)];
    const worker = await stack.startWorker();
    await workerSolving(stack, long);
    expect(await ended(stack, await submit(stack, pow1))).toMatchObject({ status: 'optimal' });
    expect(await read(stack, hog)).toMatchObject({ state: 'queued' });

    await stack.http.post(`/v1/jobs/${long}/cancel`);
    const error = expect.stringMatching(/too large/);
    expect(await ended(stack, hog)).toMatchObject({ state: 'failed', attempts: 1, error });
    expect(await ended(stack, await submit(stack, pow1))).toMatchObject({ status: 'optimal' });
    expect(statusMb(worker, 'VmHWM')).toBeLessThan(LIMIT_MB);
  });

  test('and was not expected to is stopped in time, and the job beside it goes on', async () => {
    const stack = await stackWithoutWorkers({ CONEYARD_WORKER_MEMORY_MB: String(LIMIT_MB) });
    const [innocent, hog] = [await submit(stack, ENDLESS), await submit(stack, HOG)];
    await stack.sql('UPDATE jobs SET memory_bytes = 0');
    const worker = await stack.startWorker();
    const isSuspect = `SELECT FROM jobs WHERE id = $1 AND suspect AND state = 'queued' AND attempts = 0`;
    await until('the hog to be stopped', async () => (await stack.sql(isSuspect, [hog])).length);
    expect(await read(stack, innocent)).toMatchObject({ attempts: 1, error: null });

    await stack.http.post(`/v1/jobs/${innocent}/cancel`);
    expect(await ended(stack, hog)).toMatchObject({
      state: 'failed',
      error: expect.stringMatching(/too large/),
    });
    expect(statusMb(worker, 'VmHWM')).toBeLessThan(LIMIT_MB);
  });

  test('and gets the worker killed fails alone, even when one attempt is all that is allowed', async () => {
    const stack = await stackWithoutWorkers({ ...QUICK_RECOVERY, CONEYARD_MAX_ATTEMPTS: '1' });
    const [innocent, hog] = [await submit(stack, { problem: slowProblem(3000) }), await submit(stack, HOG)];
    // The kernel's part, under a limit that the worker does not know of. The first kill comes while both are running.
    const count = async (states: string) =>
      (await stack.sql(`SELECT FROM jobs WHERE state IN (${states})`)).length;
    let worker = await stack.startWorker();
    await until('both to start', async () => (await count(`'running'`)) === 2);
    await worker.stop('SIGKILL');
    worker = await stack.startWorker();
    let kills = 0;
    const killIfOver = async () => {
      if (statusMb(worker, 'VmRSS') < LIMIT_MB) return (await count(`'queued', 'running'`)) === 0;
      kills++;
      await worker.stop('SIGKILL');
      worker = await stack.startWorker();
    };
    await until('both to end', killIfOver, 200_000);

    expect(await read(stack, innocent)).toMatchObject({ state: 'completed' });
    expect(await read(stack, hog)).toMatchObject({
      state: 'failed',
      error: expect.stringMatching(/worker died/),
    });
    expect(kills).toBe(1);
  });
});
