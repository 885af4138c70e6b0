// A job that reads most of a long series shares the dataset's table, and must be as safe as one that has a copy.
import { tableToCsv } from '@coneyard/formats';
import type { Portfolio } from '@coneyard/models';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { madeUpPrices } from '../../bench/portfolios/markets.js';
import { solvePortfolio, verify } from '../../libs/sdk/src/index.js';
import { startStack, type Stack } from '../support/index.js';
import { until } from '../support/until.js';

const table = madeUpPrices(110, 700);
const portfolioOf = (data: object) =>
  ({ data, objective: { type: 'utility', riskAversion: 5 }, limits: { maxWeight: 0.1 } }) as Portfolio;

let stack: Stack;
beforeAll(async () => {
  stack = await startStack({ workers: 0, env: { CONEYARD_RECONCILE_SECONDS: '0.05' } });
});
afterAll(() => stack?.stop());

const upload = (name: string) => stack.http.request('PUT', `/v1/datasets/${name}`, tableToCsv(table));
const countOf = async (from: string) => (await stack.sql(`SELECT count(*)::int FROM ${from}`))[0].count;

test('jobs outlive their dataset, whose table goes with the last of them', async () => {
  const { http } = stack;
  await upload('prices');
  const { datasets: tableBytes } = await http.read('/v1/storage');
  const [whole, most, little] = [
    {},
    { lookback: 600, asOf: table.dates[650], assets: table.assets.slice(10).reverse() },
    { lookback: 200 },
  ].map((data) => portfolioOf({ dataset: 'prices', ...data }));
  const jobs = [
    await http.submit('/v1/jobs', { portfolio: whole }),
    ...(await http.submit('/v1/jobs/bulk', { jobs: [{ portfolio: most }, { portfolio: little }] })).items,
  ].map(({ id }) => `/v1/jobs/${id}`);
  expect(await countOf('table_readers')).toBe(2);
  expect((await http.delete('/v1/datasets/prices')).status).toBe(204);
  expect((await http.get('/v1/datasets/prices')).status).toBe(404);

  await stack.startWorker();
  for (const [k, portfolio] of [whole, most, little].entries()) {
    await http.ended(jobs[k]);
    const solution = await http.read(`${jobs[k]}/solution`);
    expect(solution.portfolio).toEqual(solvePortfolio(portfolio, { dataset: table }).portfolio);
    expect(verify(await http.read(`${jobs[k]}/problem`), solution).holds).toBe(true);
  }

  await http.delete(jobs[0]);
  const cleanups = async () =>
    (await stack.sql(`SELECT started_at FROM chores WHERE name = 'cleanup'`))[0].started_at;
  for (let round = 0; round < 2; round++) {
    const last = await cleanups();
    await until('a clean-up', async () => (await cleanups()) > last);
  }
  expect((await http.get(`${jobs[1]}/problem`)).status).toBe(200);
  expect((await http.read('/v1/storage')).datasets).toBe(tableBytes);

  await http.delete(jobs[1]);
  expect((await http.read('/v1/storage')).datasets).toBe(0);
  await until('the table to go', async () => (await countOf(`documents WHERE kind = 'table'`)) === 0);
  expect(await countOf('discarded_tables')).toBe(0);
  expect((await http.get(`${jobs[2]}/problem`)).status).toBe(200);
});

test('a job whose version is deleted during its submit is refused, and leaves nothing', async () => {
  await upload('brief');
  const before = await countOf('jobs');
  const deleter = new pg.Client(stack.databaseUrl);
  await deleter.connect();
  try {
    await deleter.query(`BEGIN; DELETE FROM dataset_versions WHERE name = 'brief'`);
    const reply = stack.http.post('/v1/jobs', { portfolio: portfolioOf({ dataset: 'brief' }) });
    const waiters = `pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await until('the submit to wait for the deletion', async () => (await countOf(waiters)) > 0);
    await deleter.query('COMMIT');
    const { status, body } = await reply;
    expect([status, body.detail]).toEqual([400, expect.stringContaining('has just been deleted')]);
  } finally {
    await deleter.end();
  }
  expect(await countOf('jobs')).toBe(before);
});

test("a schedule's run shares the table too", async () => {
  const { http } = stack;
  await upload('nightly');
  const portfolio = portfolioOf({ dataset: 'nightly' });
  await http.post('/v1/schedules', { name: 'night', cron: '0 3 1 1 *', job: { portfolio } });
  const { jobId } = (await http.post('/v1/schedules/night/runs')).body;
  await stack.startWorker();
  expect(await http.ended(`/v1/jobs/${jobId}`)).toMatchObject({ status: 'optimal' });
  expect(await countOf(`table_readers WHERE job_id = '${jobId}'`)).toBe(1);
});

test('a dataset is deleted only after a bulk submit that reads its versions in any order', async () => {
  const { http } = stack;
  await upload('revised');
  await http.request('PUT', '/v1/datasets/revised', tableToCsv(madeUpPrices(110, 701)));
  const jobs = [2, 1].map((version) => ({ portfolio: portfolioOf({ dataset: 'revised', version }) }));
  const waiting = async (count: number) =>
    (await countOf(`pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`)) ===
    count;

  // The submit is held between its two jobs, until the deletion has begun.
  await stack.sql(`
    CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS $$
      BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END $$;
    CREATE TRIGGER hold AFTER INSERT ON table_readers FOR EACH ROW EXECUTE FUNCTION hold()`);
  const holder = new pg.Client(stack.databaseUrl);
  await holder.connect();
  await holder.query('SELECT pg_advisory_lock(1)');
  const submitted = http.post('/v1/jobs/bulk', { jobs });
  await until('the submit to wait', () => waiting(1));
  const deleted = http.delete('/v1/datasets/revised');
  await until('the deletion to wait', () => waiting(2));
  await holder.end();

  expect([(await submitted).body.items?.length, (await deleted).status]).toEqual([2, 204]);
});
