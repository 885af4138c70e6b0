import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readProblem, writeProblem } from '@coneyard/formats';
import { verify } from '@coneyard/solver';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ENDLESS, slowProblem } from './faults/slow-problem.js';
import { describeBackends, type Stack, startStack, until } from './support/index.js';
import { pow1, POW1_OPTIMUM } from './support/pow1.js';
import { INFEASIBLE, twoAssets, UNBOUNDED } from './support/problems.js';

const HMCR = join(process.env.CONEYARD_CORPUS ?? '', 'cblib/HMCR-n20-m400.cbf.gz');

describeBackends('jobs', (backend) => {
  let stack: Stack;
  beforeAll(async () => {
    stack = await startStack({ backend, workers: backend === 'redis' ? 2 : 1 });
  });
  afterAll(() => stack.stop());

  const submit = async (body: unknown, query = '') =>
    `/v1/jobs/${(await stack.http.submit(`/v1/jobs${query}`, body)).id}`;

  async function solve(body: unknown, query = '') {
    const path = await submit(body, query);
    return { path, job: await stack.http.ended(path), result: await stack.http.read(`${path}/solution`) };
  }

  async function occupyWorkers() {
    const paths = await Promise.all(stack.workers.filter((w) => w.isRunning).map(() => submit(ENDLESS)));
    for (const path of paths)
      await until('a start', async () => (await stack.http.read(path)).state === 'running');
    return paths;
  }

  test('POW1 is accepted, solved, and served with its log, iterations and problem', async () => {
    const accepted = await stack.http.post('/v1/jobs', { problem: pow1, options: { polish: true } });
    const path = accepted.headers.get('location')!;
    expect([accepted.status, path]).toEqual([202, `/v1/jobs/${accepted.body.id}`]);
    expect(accepted.body).toMatchObject({ name: 'POW1', state: 'queued', size: { variables: 5, cones: 2 } });

    const job = await stack.http.read(`${path}?wait=50`);
    expect(job).toMatchObject({ state: 'completed', status: 'optimal', attempts: 1 });
    expect(job.primalObjective).toBeCloseTo(POW1_OPTIMUM, 6);
    const result = await stack.http.read(`${path}/solution`);
    expect(result.x.slice(0, 3).map((x) => x.toFixed(4))).toEqual(['0.0639', '0.7834', '2.3054']);
    expect(verify(pow1, result).holds).toBe(true);

    expect(await stack.http.read(`${path}/problem`)).toEqual(pow1);
    expect(await stack.http.read(`${path}/problem?format=cbf`)).toBe(writeProblem(pow1, 'cbf'));
    const { items } = await stack.http.read(`${path}/iterations`);
    expect(items.at(-1).primalObjective).toBeCloseTo(POW1_OPTIMUM, 5);
    expect((await stack.http.read(`${path}/log`)).split('\n').length).toBeGreaterThan(items.length);
    expect(stack.workers.flatMap(({ logs }) => logs)).toContainEqual(
      expect.objectContaining({ jobId: job.id }),
    );
  });

  test('a solution is served by name', async () => {
    const { path, result } = await solve(pow1);
    const largest = await stack.http.read(`${path}/variables?search=X&sort=magnitude&limit=2`);
    expect(largest).toMatchObject({ total: 3, items: [{ name: 'x2', value: result.x[2] }, { name: 'x1' }] });
    const { items } = await stack.http.read(`${path}/constraints`);
    const dual = result.duals.constraints[0];
    expect(items).toEqual([
      { index: 0, name: 'budget', value: expect.closeTo(2, 6), dual, lower: 2, upper: 2 },
    ]);
  });

  test.each([
    ['prim_infeas_cer', INFEASIBLE],
    ['dual_infeas_cer', UNBOUNDED],
  ])('a job completes with %s and a certificate that holds', async (status, problem) => {
    const { job, result } = await solve({ problem });
    expect(job).toMatchObject({ state: 'completed', status, primalObjective: null });
    expect(verify(problem, result).holds).toBe(true);
  });

  test('an iteration limit gives unknown, and a retry with more iterations the optimum', async () => {
    const { path, job } = await solve({ problem: pow1, options: { maxIterations: 2 } });
    expect(job).toMatchObject({ state: 'completed', status: 'unknown', termination: 'iteration_limit' });
    await stack.http.submit(`${path}/retry`, { options: { maxIterations: 100 } });
    expect(await stack.http.ended(path)).toMatchObject({ status: 'optimal' });
    expect((await stack.http.post(`${path}/retry`)).status).toBe(409);
  });

  async function expectOutOfTime(body: unknown) {
    const { job, result } = await solve(body, '?timeLimitSeconds=0.001');
    expect(job).toMatchObject({ state: 'completed', status: 'unknown', termination: 'time_limit' });
    expect(result).toMatchObject({ status: 'unknown', termination: 'time_limit' });
  }

  test('a time limit gives unknown', () => expectOutOfTime(slowProblem(500)));

  // The queue has no part in this, and it takes seconds.
  if (backend === 'postgres') test('even if one step outlasts it', () => expectOutOfTime(ENDLESS));

  test('a gzip file is read by its content, with its particulars in the query', async () => {
    const query = '?name=caf%C3%A9&priority=-3&label=desk=a=b&tolerance=1e-7&polish';
    const { job } = await solve(gzipSync(writeProblem(pow1, 'cbf')), query);
    expect(job).toMatchObject({ name: 'café', priority: -3, labels: { desk: 'a=b' } });
    expect(job.options).toEqual({ tolerance: 1e-7, polish: true });
    expect(job.primalObjective).toBeCloseTo(POW1_OPTIMUM, 5);
  });

  test.skipIf(!existsSync(HMCR))(
    'a CBLIB portfolio with 400 power cones agrees with coneyard solve',
    async () => {
      const { result } = await solve(readFileSync(HMCR));
      expect(result.primalObjective).toBeCloseTo(0.0345743, 6);
      expect(verify(readProblem(readFileSync(HMCR)), result).holds).toBe(true);
      const local = JSON.parse((await stack.cli(['solve', HMCR, '--json'])).stdout);
      expect(local.primalObjective).toBe(result.primalObjective);
    },
  );

  test('a portfolio answers with weights by ticker, and serves the problem built from it', async () => {
    const { path, job, result } = await solve({ portfolio: twoAssets() });
    expect(job.kind).toBe('portfolio');
    expect(result.portfolio.weights).toEqual({
      BOND: expect.closeTo(0.8, 4),
      '=STOCK': expect.closeTo(0.2, 4),
    });
    expect(verify(await stack.http.read(`${path}/problem`), result).holds).toBe(true);
  });

  test('a problem that is not convex fails at once, with the reason', async () => {
    const quadratic = { rows: [0], cols: [0], values: [-1] };
    const problem = { objective: { sense: 'minimize', linear: [0], quadratic }, variables: { count: 1 } };
    const path = await submit({ problem });
    const error = expect.stringMatching(/convex/);
    expect(await stack.http.ended(path)).toMatchObject({ state: 'failed', attempts: 1, error });
    expect(await stack.http.get(`${path}/solution`)).toMatchObject({ status: 409, body: { detail: error } });
  });

  test('queued and running jobs can be cancelled, and the others then run by priority', async () => {
    const running = await occupyWorkers();
    const waiting = [];
    for (const priority of [0, -5, 7, 0, 100]) waiting.push(await submit({ problem: pow1, priority }));
    const dropped = waiting.pop()!;
    expect(await stack.http.read(`${dropped}?wait=0.05`)).toMatchObject({ state: 'queued' });
    const poll = stack.http.read(`${dropped}?wait=200`);
    await stack.http.post(`${dropped}/cancel`);
    expect(await poll).toMatchObject({ state: 'cancelled' });

    // With one thread free, the order of starting is the order of the queue.
    expect((await stack.http.post(`${running[0]}/cancel`)).body).toMatchObject({ state: 'cancelled' });
    const ended = await Promise.all(waiting.map((path) => stack.http.ended(path)));
    const starts = [2, 0, 3, 1].map((place) => ended[place].startedAt);
    expect(starts).toEqual(starts.toSorted());
    expect(await stack.http.read(dropped)).toMatchObject({ state: 'cancelled', attempts: 0 });
    expect(await stack.http.read(running[0])).toMatchObject({ state: 'cancelled', status: null });

    for (const path of running) {
      expect((await stack.http.delete(path)).status).toBe(204);
      expect((await stack.http.get(path)).status).toBe(404);
    }
  });

  test('results and waiting jobs are still there after a restart', async () => {
    const { path, job, result } = await solve(pow1);
    await Promise.all(stack.workers.map((worker) => worker.stop()));
    const waiting = await submit(pow1);
    const poll = stack.http.read(`${waiting}?wait=200`);
    await stack.http.read(`${waiting}?wait=0.2`);
    expect(await stack.api.stop()).toMatchObject({ code: 0 });
    expect(await poll).toMatchObject({ state: 'queued' });

    await Promise.all([stack.startApi(), stack.startWorker()]);
    expect(await stack.http.read(path)).toEqual(job);
    expect(await stack.http.read(`${path}/solution`)).toEqual(result);
    expect(await stack.http.ended(waiting)).toMatchObject({ status: 'optimal' });
  });
});
