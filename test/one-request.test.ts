// The two ways to get an answer from a single request. clients/python/tests has MOSEK's own client try the second.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT, startStack, until, type Stack } from './support/index.js';
import { pow1 } from './support/pow1.js';

const TASK = readFileSync(join(ROOT, 'libs/formats/test/fixtures/sample.task.zst'));
const SOLVE = '/api/v1/submit+solve';

let stack: Stack;
beforeAll(
  async () => void (stack = await startStack({ workers: 0, env: { CONEYARD_MAX_QUEUED_JOBS: '2' } })),
);
afterAll(() => stack?.stop());

const queuedJobs = async () => (await stack.http.read('/v1/jobs?state=queued')).items;

describe('while no worker runs', () => {
  test('a wait that runs out gives the job as it is, and one that cannot be read is ignored', async () => {
    for (const prefer of ['respond-async, wait=1', 'wait=soon']) {
      const job = await stack.http.submit('/v1/jobs', { problem: pow1 }, { prefer });
      expect([job.state, 'solution' in job]).toEqual(['queued', false]);
    }
  });

  test("MOSEK's clients meet the same limits as others", async () => {
    expect((await stack.http.post(SOLVE, TASK)).status).toBe(429);
    for (const { id } of await queuedJobs()) await stack.http.delete(`/v1/jobs/${id}`);
  });

  test('their routes take only binary tasks, and only tokens that name one', async () => {
    expect((await stack.http.post(SOLVE, pow1)).body.detail).toMatch(/binary MOSEK task/);
    expect((await stack.http.get('/api/v1/solution')).status).toBe(404);
    const { id } = await stack.http.submit('/v1/jobs', { problem: pow1 });
    await stack.http.post(`/v1/jobs/${id}/cancel`);
    expect((await stack.http.get('/api/v1/solution', { 'x-mosek-job-token': id })).status).toBe(409);
  });

  test('a client that waits is told when the API stops, and does not hold it up', async () => {
    const reply = stack.http.post(SOLVE, TASK);
    await until('the job to be queued', async () => (await queuedJobs()).length === 1);
    await stack.api.stop();
    expect((await reply).text).toMatch(/fail\nres:MSK_RES_ERR_SERVER_STATUS\n\n.*shutting down/);
    await stack.startApi();
  });
});

describe('with a worker', () => {
  beforeAll(async () => void (await stack.startWorker()));

  test.each([5, 30_000])('the solution of %d variables comes with the job', async (count) => {
    const lower = Array.from({ length: count }, (_, j) => j / 7);
    const problem = {
      objective: { sense: 'minimize', linear: lower.map(() => 1) },
      variables: { count, lower },
    };
    const { solution, ...job } = await stack.http.submit('/v1/jobs', { problem }, { prefer: 'wait=120' });
    expect(job).toEqual(await stack.http.read(`/v1/jobs/${job.id}`));
    expect(solution).toEqual(await stack.http.read(`/v1/jobs/${job.id}/solution`));
    expect(solution.x).toHaveLength(count);
  });
});
