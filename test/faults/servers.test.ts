import { describe, expect, onTestFinished, test } from 'vitest';
import { hasRedis, startPrivatePostgres, until } from '../support/index.js';
import { pow1, pow1Sweep } from '../support/pow1.js';
import { startScene, workerSolving } from './scene.js';
import { slowProblem } from './slow-problem.js';

describe.skipIf(!hasRedis)('every job and point gets one outcome when', () => {
  test('Redis restarts empty, with work waiting in it and work running', async () => {
    const { stack, workload, expectOneOutcomeEach } = await startScene({ workers: 1 });
    const running = await workload.submitJob({ problem: slowProblem(3000) });
    await workerSolving(stack, running);
    await workload.submitJob({ problem: pow1 }, 2);
    await stack.redis!.stop();
    await stack.redis!.start();

    await expectOneOutcomeEach();
    expect(await stack.http.read(`/v1/jobs/${running}`)).toMatchObject({ attempts: 1 });
    expect(stack.processes.every((child) => child.isRunning)).toBe(true);
  });

  test('Redis is down during a submit', async () => {
    const { stack, workload, expectOneOutcomeEach } = await startScene();
    await stack.redis!.stop();
    workload.jobs.push({ id: (await stack.http.submit('/v1/jobs', { problem: pow1 })).id, budget: 2 });
    workload.sweeps.push({ id: (await stack.http.submit('/v1/sweeps', pow1Sweep(50))).id, count: 50 });
    await expect.poll(() => stack.http.read('/readyz'), { timeout: 20_000 }).toMatchObject({ queue: 'down' });

    await stack.redis!.start();
    await expectOneOutcomeEach();
  });

  test('the API is killed between commit and enqueue, and the client repeats its submit', async () => {
    const { stack, workload, expectOneOutcomeEach } = await startScene();
    const submit = () => stack.http.submit('/v1/jobs', { problem: pow1 }, { 'idempotency-key': 'once' });
    // With Redis away, the API is held at the point where it has committed and not enqueued.
    await stack.redis!.stop();
    const { id } = await submit();
    workload.jobs.push({ id, budget: 2 });
    await stack.api.stop('SIGKILL');
    await stack.redis!.start();

    const isDone = async () =>
      (await stack.sql(`SELECT FROM jobs WHERE id = $1 AND state = 'completed'`, [id])).length;
    await until('the workers to find the job with no API running', isDone);
    await stack.startApi();
    expect(await submit()).toMatchObject({ id });
    await expectOneOutcomeEach();
  });

  test.each([
    ['is shut down', 'stop', 'redis'],
    ['crashes', 'crash', 'redis'],
    ['crashes while it also holds the queue', 'crash', 'postgres'],
  ] as const)('Postgres %s and comes back', async (_, end, backend) => {
    const postgres = await startPrivatePostgres();
    onTestFinished(() => postgres.dispose());
    const { stack, workload, expectOneOutcomeEach } = await startScene({
      backend,
      databaseUrl: postgres.url,
    });
    const id = await workload.submitJob({ problem: slowProblem(3000) });
    await workerSolving(stack, id);
    await postgres[end]();

    const { http } = stack;
    for (const reply of [await http.post('/v1/jobs', { problem: pow1 }), await http.get(`/v1/jobs/${id}`)]) {
      expect(reply.status).toBe(503);
      expect(Number(reply.headers.get('retry-after'))).toBeGreaterThan(0);
    }
    expect((await http.get('/readyz')).status).toBe(503);
    for (const probed of [http, ...stack.workers.map(({ probe }) => probe)]) {
      expect((await probed.get('/healthz')).status).toBe(200);
    }

    await postgres.start();
    await expectOneOutcomeEach();
    expect(stack.processes.every((child) => child.isRunning)).toBe(true);
    const password = new URL(postgres.url).password;
    expect(stack.processes.some(({ output }) => output.includes(password))).toBe(false);
  });
});
