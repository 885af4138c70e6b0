// The two ways to get an answer from a single request. clients/python/tests has MOSEK's own client try the second.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { knapsack } from '../libs/solver/test/integer/random-problems.js';
import {
  removeFolder,
  ROOT,
  scratchFolder,
  startStack,
  startUp,
  until,
  type Stack,
} from './support/index.js';
import { pow1, POW1_OPTIMUM } from './support/pow1.js';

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

describe('with a worker in the same process', () => {
  const folder = scratchFolder();
  let local: Awaited<ReturnType<typeof startUp>>;
  beforeAll(async () => void (local = await startUp(join(folder, 'data'), ['--workers', '1'])));
  afterAll(async () => {
    await local?.up.stop();
    removeFolder(folder);
  });

  const solve = (problem: object, headers = {}) =>
    local.http.submit('/v1/jobs', { problem }, { prefer: 'wait=120', ...headers });

  test('a tiny job is solved before it is stored, and is then a job like any other', async () => {
    let [key, answer] = [0, await solve(pow1)];
    // A thread that is cold or short of CPU needs longer than it is given.
    await until('a job to be stored as completed', async () => {
      answer = await solve(pow1, { 'idempotency-key': `quick ${++key}` });
      return answer.createdAt === answer.finishedAt;
    });
    const { solution, ...job } = answer;
    expect(solution.primalObjective).toBeCloseTo(POW1_OPTIMUM, 6);
    expect(job).toMatchObject({ state: 'completed', status: 'optimal', attempts: 1 });
    expect(job.primalObjective).toBe(solution.primalObjective);
    expect(job).toEqual(await local.http.read(`/v1/jobs/${job.id}`));
    expect(solution).toEqual(await local.http.read(`/v1/jobs/${job.id}/solution`));
    expect(await local.http.read(`/v1/jobs/${job.id}/problem`)).toMatchObject({ variables: pow1.variables });
    expect((await local.http.get(`/v1/jobs/${job.id}/log`)).text).toMatch(/optimal \(converged\)/);
    expect(await solve(pow1, { 'idempotency-key': `quick ${key}` })).toEqual(answer);
  });

  test('a tiny job that takes longer goes through the queue, and is not cut short', async () => {
    const { problem, objective } = knapsack(1, 150);
    const { solution, createdAt, finishedAt } = await solve(problem);
    expect([solution.status, solution.termination]).toEqual(['optimal', 'converged']);
    expect(solution.primalObjective).toBeCloseTo(objective!, 0);
    expect(finishedAt > createdAt).toBe(true);
  });
});
