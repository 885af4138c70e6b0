import { exampleFrontier, examplePrices } from '@coneyard/portfolio';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startStack, until, type Http, type Stack } from './support/index.js';
import { pow1, POW1_OPTIMUM } from './support/pow1.js';

const EVERY_SECOND = '* * * * * *';
/** Not due while a test runs, unless the test moves its due time. */
const LEAP_DAY = '17 3 29 2 *';
const job = { problem: pow1 };
const frontier = (dataset: string) => ({ ...exampleFrontier(dataset), grid: { aversion: [1, 5] } });

let stack: Stack;
let http: Http;

async function create(name: string, settings: object = { job }) {
  const reply = await http.post('/v1/schedules', { name, cron: LEAP_DAY, ...settings });
  expect(reply.status, reply.text).toBe(201);
  return reply.body;
}
const change = (name: string, changes: object) => http.request('PATCH', `/v1/schedules/${name}`, changes);
const runNow = async (name: string) => (await http.post(`/v1/schedules/${name}/runs`)).body;
/** Oldest first. */
const runsOf = async (name: string) =>
  (await http.read(`/v1/schedules/${name}/runs?limit=1000`)).items.reverse();
const upload = (name: string, options = {}) =>
  http.request('PUT', `/v1/datasets/${name}`, examplePrices({ days: 40, ...options }));

/** As if every API process had been down since just before `dueAt`. Gives the runs once it has caught up. */
async function afterOutage(name: string, dueAt: Date | string) {
  await stack.sql('UPDATE schedules SET next_due_at = $2 WHERE name = $1', [name, dueAt]);
  const caughtUp = 'SELECT FROM schedules WHERE name = $1 AND next_due_at > now()';
  await until('the schedule to catch up', async () => (await stack.sql(caughtUp, [name])).length);
  return runsOf(name);
}

beforeAll(async () => {
  stack = await startStack({ workers: 0, env: { CONEYARD_MAX_QUEUED_POINTS: '100' } });
  ({ http } = stack);
});
afterAll(() => stack?.stop());

describe('a schedule', () => {
  it('is made, found by id or name, changed, paused and deleted', async () => {
    const made = await create('Night run', { job, cron: '30 2 * * *', timeZone: 'Asia/Tokyo' });
    expect(made).toMatchObject({ target: 'job', paused: false, missedRuns: 'run_latest', overlap: 'skip' });
    expect(made.nextDueTimes).toEqual(Array(5).fill(expect.stringMatching(/T17:30:00/)));
    expect(await http.read('/v1/schedules/Night%20run')).toMatchObject({ id: made.id, lastRun: null });
    expect(await http.read(`/v1/schedules/${made.id}/definition`)).toEqual({ job });

    expect((await change(made.id, { timeZone: 'UTC' })).body.nextDueTimes[0]).toMatch(/T02:30/);
    expect((await change(made.id, { paused: true })).body).toMatchObject({ paused: true, nextDueTimes: [] });
    expect((await change(made.id, { cron: '0 4 * * *' })).body).toMatchObject({
      paused: true,
      timeZone: 'UTC',
    });
    expect((await change(made.id, { paused: false })).body.nextDueTimes[0]).toMatch(/T04:00/);
    const sweep = { problem: pow1, grid: { unused: [1] } };
    expect((await change(made.id, { name: 'renamed', sweep })).body.target).toBe('sweep');
    expect(await http.read('/v1/schedules/renamed/definition')).toEqual({ sweep });

    const { sweepId } = await runNow('renamed');
    expect((await http.delete('/v1/schedules/renamed')).status).toBe(204);
    expect((await http.get(`/v1/schedules/${made.id}`)).status).toBe(404);
    expect(await http.read(`/v1/sweeps/${sweepId}`)).toMatchObject({ labels: { schedule: 'renamed' } });
    expect(await stack.sql('SELECT FROM documents WHERE owner_id = $1', [made.id])).toEqual([]);
  });

  it.each([
    [{}, 'job'],
    [{ job, sweep: {} }, 'sweep'],
    [{ job, name: undefined }, 'name'],
    [{ job, cron: '0 25 * * *' }, 'cron'],
    [{ job, timeZone: 'Mars/Olympus' }, 'timeZone'],
    [{ job, timezone: 'UTC' }, 'timezone'],
    [{ job, maxDatasetAgeHours: 24 }, 'maxDatasetAgeHours'],
    [{ job: { problem: { ...pow1, variables: { count: 'five' } } } }, 'job.problem.variables.count'],
    [{ sweep: frontier('absent') }, 'sweep.portfolio.data.dataset'],
  ])('is refused for its fault %#, which is named', async (settings, field) => {
    const { body } = await http.post('/v1/schedules', { name: 'refused', cron: LEAP_DAY, ...settings });
    expect(body).toMatchObject({ status: 400, field });
  });

  it("cannot take another's name, and is left as it was by a refused change", async () => {
    const [, second] = [await create('first'), await create('second')];
    expect((await http.post('/v1/schedules', { name: 'first', cron: LEAP_DAY, job })).status).toBe(409);
    expect((await change('second', { name: 'first', paused: true })).status).toBe(409);
    expect((await change('second', { cron: 'daily', paused: true })).status).toBe(400);
    expect((await http.read('/v1/schedules?cursor=first&limit=1')).items).toEqual([second]);
  });

  it('keeps the data that it needs from being deleted', async () => {
    for (const seed of [1, 2, 3]) await upload('needed', { seed });
    const sweep: any = frontier('needed');
    await create('newest', { sweep });
    sweep.portfolio.data.version = 1;
    await create('pinned', { sweep });
    const remove = async (query: string) => (await http.delete(`/v1/datasets/needed${query}`)).status;
    expect([await remove(''), await remove('?version=1'), await remove('?version=2')]).toEqual([
      409, 409, 204,
    ]);
    expect((await runNow('pinned')).dataset).toEqual({ name: 'needed', version: 1 });
    await http.delete('/v1/schedules/pinned');
    expect([await remove('?version=1'), await remove('?version=3')]).toEqual([204, 409]);
  });
});

describe('while an earlier run is unfinished', () => {
  it.each([
    ['skip', ['queued', 'skipped']],
    ['allow', ['queued', 'queued']],
    ['replace', ['cancelled', 'queued']],
  ])('the policy %s leaves %j', async (overlap, states) => {
    await create(overlap, { job, overlap });
    await Promise.all([runNow(overlap), runNow(overlap)]);
    expect((await runsOf(overlap)).map(({ state }: any) => state).sort()).toEqual(states);
  });
});

describe('after an outage', () => {
  it.each([
    ['run_latest', ['missed', 'missed', 'queued']],
    ['skip', ['missed', 'missed', 'missed']],
  ])('the policy %s leaves %j', async (missedRuns, states) => {
    const first = new Date(Math.floor(Date.now() / 60_000) * 60_000 - 60 * 3_600_000);
    await create(`down ${missedRuns}`, {
      job,
      missedRuns,
      cron: `${first.getUTCMinutes()} ${first.getUTCHours()} * * *`,
    });
    const runs = await afterOutage(`down ${missedRuns}`, first);
    expect(runs.map(({ state, dueAt }: any) => [state, Date.parse(dueAt) - first.getTime()])).toEqual(
      states.map((state, days) => [state, days * 86_400_000]),
    );
  });

  it.each([
    ['spring', ['2025-03-29T01:30', '2025-03-30T01:00', '2025-03-31T00:30']],
    ['autumn', ['2025-10-25T00:30', '2025-10-26T00:30', '2025-10-27T01:30']],
  ])('there is one run a day over the change of the clocks in %s', async (name, times) => {
    const expected = times.map((time) => `${time}:00.000Z`);
    await create(name, { job, cron: '30 2 * * *', timeZone: 'Europe/Oslo' });
    expect((await afterOutage(name, expected[0])).slice(0, 3).map(({ dueAt }: any) => dueAt)).toEqual(
      expected,
    );
    const query = `cron=30+2+*+*+*&timeZone=Europe/Oslo&count=2&after=${expected[0]}`;
    expect(await http.read(`/v1/due-times?${query}`)).toEqual({ items: expected.slice(1) });
  });
});

describe('a run fails, with the reason,', () => {
  const failure = (reason: RegExp) => ({
    state: 'failed',
    sweepId: null,
    reason: expect.stringMatching(reason),
  });

  it('while its dataset was uploaded too long ago, however often the same file is sent', async () => {
    await upload('aged');
    await create('aged', { sweep: frontier('aged'), maxDatasetAgeHours: 24 });
    await stack.sql(
      "UPDATE dataset_versions SET created_at = now() - interval '25 hours' WHERE name = 'aged'",
    );
    await upload('aged');
    expect(await runNow('aged')).toMatchObject({
      ...failure(/uploaded 25 hours ago/),
      dataset: { version: 1 },
    });
    await upload('aged', { seed: 2 });
    expect(await runNow('aged')).toMatchObject({ state: 'queued', dataset: { version: 2 } });
  });

  it("while its dataset's last row is too old", async () => {
    await upload('ended', { lastDate: '2020-01-03' });
    await create('ended', { sweep: frontier('ended'), maxLastRowAgeDays: 4 });
    expect(await runNow('ended')).toMatchObject(failure(/ends on 2020-01-03/));
    await change('ended', { maxLastRowAgeDays: null });
    expect((await runNow('ended')).state).toBe('queued');
  });

  it('when new data no longer suit its portfolio', async () => {
    await upload('broken');
    await create('broken', { sweep: frontier('broken') });
    await http.request('PUT', '/v1/datasets/broken', examplePrices({ days: 40 }).replace(/[\d.]+\n$/, '\n'));
    expect(await runNow('broken')).toMatchObject({
      ...failure(/"JETY" has no value/),
      dataset: { version: 2 },
    });
    expect((await http.read('/metrics')) as string).toMatch(
      /coneyard_schedule_runs_total{outcome="failed"} [1-9]/,
    );
  });

  it('when the project has too much work queued', async () => {
    await create('large', {
      sweep: { problem: pow1, grid: { unused: { from: 0, to: 1, count: 100 } } },
      overlap: 'allow',
    });
    await runNow('large');
    expect(await runNow('large')).toMatchObject(failure(/CONEYARD_MAX_QUEUED_POINTS/));
  });
});

describe('with a worker', { timeout: 180_000 }, () => {
  beforeAll(() => stack.startWorker());

  it('each due time gets exactly one run from three replicas, though one is killed', async () => {
    const [doomed] = await Promise.all([stack.startApi(), stack.startApi()]);
    const { id } = await create('replicas', { job, cron: EVERY_SECOND, overlap: 'allow', paused: true });
    // Replicas take turns at looking. With the turn free at all times, and a backlog, they race for each run.
    await stack.sql(`
      CREATE FUNCTION free_turn() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN NEW.started_at = 'epoch'; RETURN NEW; END $$;
      CREATE TRIGGER free_turn BEFORE UPDATE ON chores FOR EACH ROW WHEN (NEW.name = 'scheduling') EXECUTE FUNCTION free_turn()`);
    const first = Math.floor(Date.now() / 1000) * 1000 - 50_000;
    await stack.sql('UPDATE schedules SET next_due_at = $2 WHERE id = $1', [id, new Date(first)]);
    const hasFired = (count: number) => async () =>
      (await stack.sql('SELECT FROM schedule_runs WHERE schedule_id = $1', [id])).length >= count;
    await until('most of the backlog', hasFired(35));
    await doomed.stop('SIGKILL');
    await until('runs on time', hasFired(53));
    await change(id, { paused: true });

    const runs = await runsOf(id);
    expect(runs.map(({ dueAt }: any) => Date.parse(dueAt))).toEqual(
      runs.map((_: any, k: number) => first + 1000 * k),
    );
    const { items: jobs } = await http.read('/v1/jobs?label=schedule=replicas&limit=1000');
    expect(jobs.map(({ id }: any) => id).sort()).toEqual(runs.map(({ jobId }: any) => jobId).sort());

    await http.ended(`/v1/jobs/${runs.at(-1).jobId}`);
    expect((await http.read('/v1/schedules/replicas/latest/results')).primalObjective).toBeCloseTo(
      POW1_OPTIMUM,
      6,
    );
  });

  it('one address has the latest completed results, from the newest dataset', async () => {
    await upload('nightly');
    await create('nightly', { sweep: frontier('nightly'), maxLastRowAgeDays: 5 });
    const address = '/v1/schedules/nightly/latest';
    expect((await http.get(`${address}/results`)).status).toBe(404);

    await change('nightly', { cron: EVERY_SECOND });
    const completedWith = (version: number) =>
      until(
        `a run with version ${version}`,
        async () => (await http.get(address)).body.dataset?.version === version,
      );
    await completedWith(1);
    await upload('nightly', { seed: 2 });
    await completedWith(2);
    await change('nightly', { paused: true });
    const { sweepId } = (await runsOf('nightly')).findLast((run: any) => run.sweepId);
    await http.ended(`/v1/sweeps/${sweepId}`);
    await upload('nightly', { lastDate: '2020-01-03' });
    expect((await runNow('nightly')).state).toBe('failed');

    const { text, headers } = await http.get(`${address}/results?format=csv`);
    expect(headers.get('content-location')).toBe(`/v1/sweeps/${sweepId}/results`);
    expect(text).toBe(await http.read(`/v1/sweeps/${sweepId}/results?format=csv`));
    expect(text).toMatch(
      /^index,aversion,.*,weight\.AMBR,.*\n0,1,completed,optimal,.*\n1,5,completed,optimal,.*\n$/,
    );

    await http.delete(`/v1/sweeps/${sweepId}`);
    expect((await runsOf('nightly')).map(({ state }: any) => state)).toContain('deleted');
    expect((await http.read(address)).sweepId).not.toBe(sweepId);
  });
});
