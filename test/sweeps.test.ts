import { verify } from '@coneyard/solver';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { describeBackends, type Stack, startStack, until } from './support/index.js';
import { pow1, pow1Optimum, pow1Sweep, pow1WithBudget } from './support/pow1.js';
import { twoAssets } from './support/problems.js';

const BY_EXPONENT_AND_BUDGET = {
  problem: {
    ...pow1WithBudget('budget'),
    conic: { ...pow1.conic, cones: [{ type: 'power', dim: 3, alpha: ['a', '1 - a'] }, pow1.conic.cones[1]] },
  },
  grid: { a: { from: 0.1, to: 0.9, count: 9 }, budget: [-1, 0.5, 2, 3] },
};

describeBackends('sweeps', (backend) => {
  let stack: Stack;
  let grid: string;
  beforeAll(async () => {
    const workers = backend === 'redis' ? 2 : 1;
    stack = await startStack({ backend, workers, env: { CONEYARD_RUN_SECONDS: '0.05' } });
    grid = await submit(BY_EXPONENT_AND_BUDGET);
    await stack.http.ended(grid);
  });
  afterAll(() => stack.stop());

  const submit = async (sweep: unknown) => `/v1/sweeps/${(await stack.http.submit('/v1/sweeps', sweep)).id}`;
  const finished = async (path: string): Promise<number> => (await stack.http.read(path)).progress.finished;
  const indicesOf = (rows: { index: number }[]) => rows.map(({ index }) => index);

  async function advances(path: string) {
    const before = await finished(path);
    await until('the sweep to advance', async () => (await finished(path)) > before);
  }

  test('a grid gives a row for each point in order, infeasible where the budget is negative', async () => {
    expect(await stack.http.read(grid)).toMatchObject({
      state: 'completed',
      progress: { total: 36, finished: 36, failed: 0 },
      statuses: { optimal: 27, prim_infeas_cer: 9 },
      shape: [9, 4],
    });
    const rows = await stack.http.ndjson(`${grid}/results`);
    expect(indicesOf(rows)).toEqual([...Array(36).keys()]);
    for (const { parameters, status } of rows) {
      expect(status).toBe(parameters.budget < 0 ? 'prim_infeas_cer' : 'optimal');
    }
    expect(rows[7]).toMatchObject({ parameters: { a: 0.2, budget: 3 } });
    expect(rows[7].primalObjective).toBeCloseTo(pow1Optimum(3), 5);
  });

  test.each([4, 7])("point %i has a full Result that holds for the point's Problem", async (index) => {
    const point = `${grid}/points/${index}`;
    const [problem, result] = [
      await stack.http.read(`${point}/problem`),
      await stack.http.read(`${point}/solution`),
    ];
    expect(problem.conic.cones[0].alpha).toEqual([0.2, 0.8]);
    expect(verify(problem, result).holds).toBe(true);

    const { x, duals, dualObjective } = result;
    const rows = await stack.http.ndjson(`${grid}/results?include=x,duals&from=${index}&limit=1`);
    expect(rows).toEqual([{ ...(await stack.http.read(point)), x, duals, dualObjective }]);
    expect((await stack.http.read(`${point}/constraints`)).items[0].dual).toBe(duals.constraints[0]);
    expect((await stack.http.read(`${point}/variables`)).items[4]).toMatchObject({
      name: 't1',
      value: x && x[4],
    });
  });

  test('results are filtered, and written as CSV', async () => {
    expect(indicesOf(await stack.http.ndjson(`${grid}/results?unsolved=true&from=25`))).toEqual([28, 32]);
    const csv = await stack.http.get(`${grid}/results?format=csv&include=x&status=optimal`);
    const lines = csv.text.trimEnd().split(/\r?\n/);
    expect(csv.headers.get('content-type')).toMatch(/^text\/csv/);
    expect(lines).toHaveLength(28);
    expect(lines[0]).toMatch(/^index,a,budget,state,status,.*,x\.t1$/);
    expect(lines[1]).toMatch(/^1,0\.1,0\.5,completed,optimal,/);
  });

  test('a plot is a regular sample that still shows the unsolved points', async () => {
    const plot = await stack.http.read(`${grid}/plot?max=6`);
    expect(plot.axes.map(({ values }) => values)).toEqual([
      [0.1, 0.5, 0.9],
      [-1, 3],
    ]);
    expect(indicesOf(plot.points)).toEqual([0, 3, 16, 19, 32, 35]);
    expect(indicesOf(plot.unsolved)).toEqual([4, 8, 12, 20, 24, 28]);
    const line = await stack.http.read(`${grid}/plot?at=a=1`);
    expect([line.sampled, indicesOf(line.points)]).toEqual([false, [4, 5, 6, 7]]);
  });

  test('a bad point fails alone, and a retry takes only the failed and unknown ones', async () => {
    const points = [{ share: 0.5 }, { share: 0 }, { share: 0.25 }];
    const path = await submit({
      problem: pow1WithBudget('1 / share'),
      points,
      options: { maxIterations: 1 },
    });
    expect(await stack.http.ended(path)).toMatchObject({ progress: { failed: 1 }, statuses: { unknown: 2 } });
    expect(await stack.http.read(`${path}/points/1`)).toMatchObject({
      state: 'failed',
      error: expect.any(String),
    });
    expect((await stack.http.get(`${path}/points/1/solution`)).status).toBe(409);
    expect((await stack.http.get(`${path}/points/3`)).status).toBe(404);

    await stack.http.submit(`${path}/retry`, { options: { maxIterations: 100 } });
    expect((await stack.http.ended(path)).statuses).toEqual({ optimal: 2 });
    const rows = await stack.http.ndjson(`${path}/results`);
    await stack.http.submit(`${path}/retry`, undefined);
    await stack.http.ended(path);
    expect(await stack.http.ndjson(`${path}/results`)).toEqual(rows);
    expect((await stack.http.post(`${grid}/retry`)).status).toBe(409);
  });

  test('a portfolio sweep exports weights by ticker', async () => {
    const portfolio = twoAssets({ type: 'min_risk', targetReturn: 'target' });
    const path = await submit({ portfolio, grid: { target: [0.06, 0.08] } });
    await stack.http.ended(path);
    const rows = await stack.http.ndjson(`${path}/results`);
    expect(rows.map((row) => row.portfolio.weights.BOND)).toEqual([
      expect.closeTo(0.5, 4),
      expect.closeTo(0.25, 4),
    ]);
    expect(await stack.http.read(`${path}/results?format=csv`)).toContain('weight.BOND,weight.=STOCK');
  });

  test('two sweeps of a million points share the workers, let a job past, and can be cancelled', async () => {
    const [first, second] = [await submit(pow1Sweep(1e6)), await submit(pow1Sweep(1e6))];
    for (const path of [second, first, second]) await advances(path);
    const { id } = await stack.http.submit('/v1/jobs', { problem: pow1, priority: -100 });
    expect(await stack.http.ended(`/v1/jobs/${id}`)).toMatchObject({ status: 'optimal' });
    const sweepId = first.split('/').pop();
    await until('every worker to take part', () =>
      stack.workers.every(({ logs }) => logs.some((line) => line.sweepId === sweepId)),
    );
    expect(await stack.http.ndjson(`${first}/results?limit=1`)).toHaveLength(1);
    expect((await stack.http.get(`${first}/points/999999`)).status).toBe(409);

    const { body: cancelled } = await stack.http.post(`${first}/cancel`);
    await advances(second);
    await advances(second);
    expect(await stack.http.read(first)).toEqual({ ...cancelled, state: 'cancelled' });
    expect(await stack.http.ndjson(`${first}/results`)).toHaveLength(cancelled.progress.finished);

    await stack.http.submit(`${first}/retry`, undefined);
    await advances(first);
    for (const path of [first, second]) expect((await stack.http.delete(path)).status).toBe(204);
    expect(await stack.sql('SELECT coneyard_backlog()::int AS backlog')).toEqual([{ backlog: 0 }]);
  });
});
