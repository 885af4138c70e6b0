import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '@coneyard/store';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import {
  createDatabase,
  query,
  removeFolder,
  ROOT,
  scratchFolder,
  startStack,
  until,
  type Http,
  type Stack,
} from './support/index.js';

const PRICES = 'date,A,B\n2024-05-13,10,20\n2024-05-14,11,19\n2024-05-15,10.5,21\n2024-05-16,10,20\n';
const book = (a: number, b: number) => `ticker,weight,cap\nA,${a},0.9\nB,${b},0.9\n`;

/** Minimises x subject to 1 <= x <= upper. */
const bounded = (upper: number | string) => ({
  objective: { sense: 'minimize', linear: [1] },
  variables: { count: 1, lower: [1] },
  constraints: { count: 1, matrix: { rows: [0], cols: [0], values: [1] }, upper: [upper] },
});
/** Minimises x + 2y subject to x + y >= 1, which presolve alone does not solve, with no iterations. */
const STOPPED_EARLY = {
  problem: {
    objective: { sense: 'minimize', linear: [1, 2] },
    variables: { count: 2, lower: [0, 0] },
    constraints: { count: 1, matrix: { rows: [0, 0], cols: [0, 1], values: [1, 1] }, lower: [1] },
  },
  options: { maxIterations: 0 },
};
const sweepTo = (...uppers: number[]) => ({
  problem: bounded('1 / u'),
  grid: { u: uppers.map((upper) => upper && 1 / upper) },
});
const rebalance = (name: string) => ({
  data: { dataset: `${name} prices` },
  objective: { type: 'min_risk' },
  holdings: { dataset: `${name} book`, column: 'weight' },
  limits: { maxWeight: { dataset: `${name} book`, column: 'cap' } },
});

let stack: Stack;
let http: Http;

async function accepted(reply: ReturnType<Http['post']>) {
  const { status, text, body } = await reply;
  expect(status, text).toBeLessThan(300);
  return body;
}
const upload = (path: string, csv: string) => accepted(http.request('PUT', `/v1/datasets/${path}`, csv));
const append = (name: string, csv: string) => accepted(http.post(`/v1/datasets/${name}/rows`, csv));
const create = (name: string, settings: object) =>
  accepted(http.post('/v1/schedules', { name, cron: '@never', ...settings }));
const change = (name: string, changes: object) =>
  accepted(http.request('PATCH', `/v1/schedules/${name}`, changes));
const runsOf = async (name: string) => (await http.read(`/v1/schedules/${name}/runs`)).items.reverse();
const solutionOf = async ({ jobId }: any) => (await http.read(`/v1/jobs/${jobId}/solution`)).portfolio;

async function ended({ scheduleId, id, jobId, sweepId }: any) {
  if (jobId || sweepId) await http.ended(jobId ? `/v1/jobs/${jobId}` : `/v1/sweeps/${sweepId}`);
  return http.read(`/v1/schedules/${scheduleId}/runs/${id}`);
}
const night = async (name: string) => ended(await accepted(http.post(`/v1/schedules/${name}/runs`)));

async function desk(name: string, settings: object = {}) {
  await upload(`${name} prices`, PRICES);
  await upload(`${name} book?kind=values`, book(0.7, 0.3));
  return create(name, { job: { portfolio: rebalance(name) }, ...settings });
}

beforeAll(async () => {
  stack = await startStack({ env: { CONEYARD_RETENTION_DAYS: '30', CONEYARD_RECONCILE_SECONDS: '0.2' } });
  ({ http } = stack);
});
afterAll(() => stack?.stop());

describe("a run's outcome", () => {
  it.each(
    [
      ['solved', { job: { problem: bounded(2) } }],
      ['unsolved', { job: { problem: bounded(0.5) } }],
      ['unsolved', { job: STOPPED_EARLY }],
      ['solved', { sweep: sweepTo(2, 4) }],
      ['partial', { sweep: sweepTo(2, 0.5) }],
      ['partial', { sweep: sweepTo(2, 0) }],
      ['unsolved', { sweep: sweepTo(0.5, 0) }],
      ['failed', { sweep: sweepTo(0, 0) }],
    ].map(([outcome, work], k) => [outcome, `case ${k}`, work] as [string, string, object]),
  )('is %s in %s', async (outcome, name, work) => {
    await create(name, work);
    expect(await night(name)).toMatchObject({ state: 'completed', outcome });
  });

  it('shows a bad night, keeps the last good one within reach, and spares it from retention', async () => {
    const gauge = async (name: string, more = '') =>
      Number(
        new RegExp(`^coneyard_schedule_${name}{project="default",schedule="week"${more}} (.*)`, 'm').exec(
          await http.read('/metrics'),
        )?.[1],
      );
    await create('week', { sweep: sweepTo(2) });
    expect((await http.get('/v1/schedules/week/latest?outcome=solved')).status).toBe(404);
    await until('the gauge', async () => (await gauge('last_solved_timestamp_seconds')) === 0);
    const [older, good] = [await night('week'), await night('week')];
    await change('week', { sweep: sweepTo(0.5) });
    const bad = await night('week');

    expect(await http.read('/v1/schedules/week')).toMatchObject({ lastRun: bad, lastSolvedRun: good });
    expect(await http.read('/v1/schedules/week/latest')).toEqual(bad);
    expect(await http.read(`/v1/schedules/week/runs/${good.sweepId}`)).toEqual(good);
    expect((await http.get('/v1/schedules/week/latest/results')).headers.get('coneyard-outcome')).toBe(
      'unsolved',
    );
    await until('the gauge', async () => (await gauge('last_outcome', ',outcome="unsolved"')) === 1);
    expect(await gauge('last_outcome', ',outcome="solved"')).toBe(0);
    expect(await gauge('last_solved_timestamp_seconds')).toBe(Date.parse(good.finishedAt) / 1000);
    const { stdout, stderr } = await stack.cli(['schedule', 'results', 'week', '--url', http.url]);
    expect(stdout).toContain('prim_infeas_cer');
    expect(stderr).toMatch(
      /Warning: this run is unsolved.*--outcome solved gives the run due at \S+ \S+ UTC\./,
    );

    await stack.sql(`
      UPDATE sweeps SET finished_at = now() - interval '40 days' WHERE labels->>'schedule' = 'week';
      UPDATE schedule_runs SET created_at = now() - interval '40 days' WHERE schedule_id = '${good.scheduleId}'`);
    await until('retention', async () => (await runsOf('week')).length === 2);
    expect((await http.get(`/v1/sweeps/${older.sweepId}`)).status).toBe(404);
    expect(await runsOf('week')).toMatchObject([
      { id: good.id, state: 'completed' },
      { state: 'deleted', outcome: 'unsolved' },
    ]);
    expect(await http.read('/v1/schedules/week/latest/results?outcome=solved&format=csv')).toContain(
      ',optimal,',
    );
  });

  it('follows a retry', async () => {
    await create('retried', { job: STOPPED_EARLY });
    const run = await night('retried');
    await accepted(http.post(`/v1/jobs/${run.jobId}/retry`, { options: { maxIterations: 50 } }));
    expect([run.outcome, (await ended(run)).outcome]).toEqual(['unsolved', 'solved']);
  });
});

describe('live inputs', () => {
  it('are read anew by each run, recorded by version, and kept from being deleted', async () => {
    expect(await desk('live')).toMatchObject({
      dataset: 'live prices',
      datasets: ['live prices', 'live book'],
    });
    const first = await night('live');
    await upload('live book', book(0.2, 0.8));
    const second = await night('live');
    expect(second.datasets).toEqual([
      { name: 'live prices', version: 1 },
      { name: 'live book', version: 2 },
    ]);
    expect((await http.read(`/v1/jobs/${second.jobId}`)).datasets).toEqual(second.datasets);
    for (const [run, held] of [
      [first, 0.7],
      [second, 0.2],
    ]) {
      const { weights, trades } = await solutionOf(run);
      expect(weights.A - trades.A).toBeCloseTo(held, 9);
    }
    expect((await http.delete('/v1/datasets/live book')).status).toBe(409);

    const pinned = { ...rebalance('live'), holdings: { dataset: 'live book', column: 'weight', version: 1 } };
    const job = await accepted(http.post('/v1/jobs', { portfolio: pinned }));
    expect(job.datasets.map(({ version }: any) => version)).toEqual([1, 1, 2]);
    const absent = await http.post('/v1/jobs', {
      portfolio: { ...pinned, benchmark: { dataset: 'index', column: 'w' } },
    });
    expect(absent.body).toMatchObject({ status: 400, field: 'portfolio.benchmark.dataset' });
  });

  it('are all held to the age guard, but for static ones', async () => {
    await desk('aged', { maxDatasetAgeHours: 24 });
    await stack.sql(
      "UPDATE dataset_versions SET created_at = now() - interval '2 days' WHERE name = 'aged book'",
    );
    expect(await night('aged')).toMatchObject({
      outcome: 'failed',
      reason: expect.stringMatching(/"aged book" is too old/),
    });
    await change('aged', { staticDatasets: ['aged book'] });
    expect((await night('aged')).outcome).toBe('solved');
  });

  it('fail the run by name when a held asset has left the prices', async () => {
    await desk('left');
    await upload('left prices', PRICES.replace('B', 'C'));
    await upload('left book', `${book(0.7, 0.3)}C,0,0.9\n`);
    expect(await night('left')).toMatchObject({ outcome: 'failed', reason: expect.stringContaining('"B"') });
  });
});

describe('a schedule that starts from its last solved weights', () => {
  it('holds them as the prices have moved them, across a bad night', async () => {
    await desk('carry', { startFrom: 'last_solved' });
    const first = await night('carry');
    const { weights } = await solutionOf(first);
    await append('carry prices', 'date,A,B\n2024-05-17,11,20\n');
    await upload('carry book', book(0.7, 0.3).replaceAll('0.9', '0.1'));
    expect((await night('carry')).outcome).toBe('unsolved');
    await append('carry prices', 'date,A,B\n2024-05-20,12,18\n');
    await upload('carry book', book(0.7, 0.3));

    const third = await night('carry');
    expect([first.startedFrom, third.startedFrom]).toEqual([null, first.id]);
    const now = await solutionOf(third);
    expect(now.weights.A - now.trades.A).toBeCloseTo(
      (1.2 * weights.A) / (1.2 * weights.A + 0.9 * weights.B),
      8,
    );

    await http.delete(`/v1/jobs/${third.jobId}`);
    expect(await night('carry')).toMatchObject({
      outcome: 'failed',
      reason: expect.stringMatching(/its weights are not there/),
    });
  });

  it("takes one point's from a sweep, though others are infeasible", async () => {
    const sweep = {
      portfolio: { ...rebalance('point'), limits: { maxWeight: 'cap' } },
      grid: { cap: [0.1, 0.5, 1] },
    };
    await desk('point', { job: undefined, sweep, startFrom: 'last_solved', startFromPoint: 1 });
    const [first, second] = [await night('point'), await night('point')];
    expect(second).toMatchObject({ outcome: 'partial', startedFrom: first.id });
    const { weights, trades } = (await http.read(`/v1/sweeps/${second.sweepId}/points/2`)).portfolio;
    expect(weights.A - trades.A).toBeCloseTo(0.5, 6);
  });
});

it('refuses settings that could never work, and names them', async () => {
  await desk('refused');
  const portfolio = rebalance('refused');
  const refusals: [object, string][] = [
    [{ job: { problem: bounded(2) }, onNewData: 'any' }, 'onNewData'],
    [{ job: { problem: bounded(2) }, startFrom: 'last_solved' }, 'job.problem'],
    [{ sweep: { portfolio, grid: { unused: [1, 2] } }, startFrom: 'last_solved' }, 'startFromPoint'],
    [{ staticDatasets: ['sectors'] }, 'staticDatasets'],
    [{ staticDatasets: ['refused prices'], maxLastRowAgeDays: 3 }, 'maxLastRowAgeDays'],
  ];
  for (const [changes, field] of refusals) {
    expect((await http.request('PATCH', '/v1/schedules/refused', changes)).body).toMatchObject({
      status: 400,
      field,
    });
  }
});

it('runs on new data: once for any, and for all only when the last has come', async () => {
  await desk('fed', { onNewData: 'any' });
  const job = { portfolio: rebalance('fed') };
  await create('fed all', { job, onNewData: 'all' });
  await create('fed paused', { job, onNewData: 'any', paused: true });
  const versionsOf = async (name: string) =>
    (await runsOf(name)).map(({ datasets }: any) => datasets.map(({ version }: any) => version));
  const hasRun = (name: string, count: number) =>
    until(`run ${count} of ${name}`, async () => (await runsOf(name))[count - 1]?.outcome);

  await append('fed prices', 'date,A,B\n2024-05-17,11,20\n');
  await hasRun('fed', 1);
  await change('fed paused', { paused: false });
  expect(await versionsOf('fed all')).toEqual([]);
  await upload('fed book', book(0.5, 0.5));
  await Promise.all([hasRun('fed', 2), hasRun('fed all', 1), hasRun('fed paused', 1)]);
  expect(await Promise.all(['fed', 'fed all', 'fed paused'].map(versionsOf))).toEqual([
    [
      [2, 1],
      [2, 2],
    ],
    [[2, 2]],
    [[2, 2]],
  ]);
  expect((await runsOf('fed all'))[0]).toMatchObject({ trigger: 'data', outcome: 'solved' });
});

it("gives outcomes to the first release's runs, and keeps its schedules' datasets", async () => {
  const [url, folder] = [await createDatabase(), scratchFolder()];
  onTestFinished(() => removeFolder(folder));
  for (const name of ['20261220000000_jobs', '20261220000100_schedules']) {
    cpSync(join(ROOT, 'prisma/migrations', name), join(folder, name), { recursive: true });
  }
  await migrate(url, folder);
  const id = (k: string) => `('00000000-0000-7000-8000-00000000000' || ${k})::uuid`;
  await query(
    url,
    `
    INSERT INTO schedules (id, project_id, name, cron, time_zone, missed_runs, overlap, target, dataset_name, dataset_version)
    VALUES (${id('0')}, 'default', 'old', '@daily', 'UTC', 'skip', 'skip', 'sweep', 'prices', 3);
    INSERT INTO jobs (id, project_id, kind, labels, priority, options, size, state, status)
    SELECT ${id('k')}, 'default', 'problem', '{"schedule": "old"}', 0, '{}', '{}', state::state, status
    FROM (VALUES (1, 'completed', 'optimal'), (2, 'completed', 'unknown'), (3, 'queued', NULL)) AS given(k, state, status);
    INSERT INTO sweeps (id, project_id, kind, labels, priority, options, parameters, state, total, optimal, failed)
    SELECT ${id('k')}, 'default', 'problem', '{"schedule": "old"}', 0, '{}', '[]', 'completed', 2, optimal, failed
    FROM (VALUES (4, 1, 0), (5, 0, 2)) AS given(k, optimal, failed);
    INSERT INTO schedule_runs (id, schedule_id, trigger, due_at, outcome, work_id)
    SELECT ${id('k')}, ${id('0')}, 'manual', now(), CASE k WHEN 6 THEN 'missed' ELSE 'started' END, CASE WHEN k < 6 THEN ${id('k')} END
    FROM generate_series(1, 6) AS k`,
  );
  await migrate(url);
  const outcomes = async () =>
    (await query(url, 'SELECT final_outcome FROM schedule_runs ORDER BY id')).map((row) => row.final_outcome);
  expect(await outcomes()).toEqual(['solved', 'unsolved', null, 'partial', 'failed', 'failed']);
  await query(url, "UPDATE jobs SET state = 'cancelled' WHERE state = 'queued'");
  expect((await outcomes())[2]).toBe('failed');
  expect(await query(url, 'SELECT datasets FROM schedules')).toEqual([
    { datasets: [{ name: 'prices', version: 3 }] },
  ]);
});
