import { createHmac } from 'node:crypto';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, type Stack, startStack, until } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';

interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  text: string;
  event: any;
}

const received: Received[] = [];
/** The statuses that a path answers with, in turn. After them it answers 200. */
const answers: Record<string, number[]> = { '/flaky': [503], '/moved': [307], '/gone': [410] };
const receiver = createServer(async (request, response) => {
  const { url: path = '', headers } = request;
  const text = await readAll(request);
  received.push({ path, headers, text, event: JSON.parse(text) });
  response.writeHead(answers[path]?.shift() ?? 200, { location: '/elsewhere' }).end();
});
const urlOf = (path: string) => `http://127.0.0.1:${(receiver.address() as AddressInfo).port}${path}`;
const at = (path: string) => received.filter((post) => post.path === path);
const arrivals = (path: string, count = 1) =>
  until(`a post to ${path}`, async () => at(path).length >= count && at(path));

const infeasible = {
  objective: { sense: 'minimize', linear: [1] },
  variables: { count: 1, lower: [2] },
  constraints: { count: 1, matrix: { rows: [0], cols: [0], values: [1] }, upper: [1] },
};

/** As the specification words it, without the library that the server signs with. */
function signatureOf(secret: string, { headers, text }: Received): string {
  const key = Buffer.from(secret.replace('whsec_', ''), 'base64');
  const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${text}`;
  return `v1,${createHmac('sha256', key).update(signed).digest('base64')}`;
}

let stack: Stack;
beforeAll(async () => {
  await new Promise<void>((resolve) => receiver.listen(0, '127.0.0.1', resolve));
  stack = await startStack({ env: { CONEYARD_WEBHOOK_ALLOW: 'loopback' } });
});
afterAll(async () => {
  await stack.stop();
  receiver.close();
});

const deliveries = async (query: string) => (await stack.http.read(`/v1/deliveries?${query}`)).items;

test('a job is reported with a signature, and by both secrets after a rotation', async () => {
  const name = 'Zürich <!channel>\n@here';
  const job = await stack.http.submit('/v1/jobs', { problem: pow1, name, notify: { url: urlOf('/job') } });
  const [post] = await arrivals('/job');
  expect(post.event).toMatchObject({
    type: 'job.ended',
    outcome: 'solved',
    jobId: job.id,
    name,
    status: 'optimal',
  });
  expect(post.event.text).toBe('Coneyard: job "Zürich ‹!channel› ＠here" is solved: objective 1.8073407');
  const { secret } = (await stack.http.post('/v1/webhook-secret')).body;
  expect(post.headers['webhook-signature']).toBe(signatureOf(secret, post));
  expect(Math.abs(Number(post.headers['webhook-timestamp']) - Date.now() / 1000)).toBeLessThan(120);

  const rotated = (await stack.http.post('/v1/webhook-secret/rotate')).body.secret;
  await stack.http.submit(`/v1/jobs?notify=${urlOf('/job')}&notifyOn=unsolved,failed`, infeasible);
  const [, second] = await arrivals('/job', 2);
  expect(second.event.outcome).toBe('unsolved');
  expect(rotated).not.toBe(secret);
  expect(second.headers['webhook-signature']).toBe(
    `${signatureOf(rotated, second)} ${signatureOf(secret, second)}`,
  );
});

test.concurrent('only the outcomes asked for are reported', async () => {
  const notify = { url: urlOf('/bad-only'), on: ['partial', 'unsolved', 'failed'] };
  const good = await stack.http.submit('/v1/sweeps', { ...pow1Sweep(2), notify });
  const problem = { ...infeasible, variables: { count: 1, lower: ['least'] } };
  const mixed = await stack.http.submit('/v1/sweeps', {
    problem,
    grid: { least: [0, 2, 3] },
    name: 'mixed',
    notify,
  });
  await stack.http.ended(`/v1/sweeps/${good.id}`);
  expect(await deliveries(`sweepId=${good.id}`)).toEqual([]);
  expect((await arrivals('/bad-only'))[0].event).toMatchObject({
    sweepId: mixed.id,
    outcome: 'partial',
    text: 'Coneyard: sweep "mixed" is only partly solved: 1 of 3 points optimal, 2 infeasible',
  });
});

test.concurrent('a refused try is repeated as the same message, and listed', async () => {
  const { id } = await stack.http.submit('/v1/jobs', { problem: pow1, notify: { url: urlOf('/flaky') } });
  const [first, second] = await arrivals('/flaky', 2);
  expect([second.text, second.headers['webhook-id']]).toEqual([first.text, first.headers['webhook-id']]);
  const [delivery] = await until('the record', async () => {
    const found = await deliveries(`jobId=${id}&state=delivered`);
    return found.length > 0 && found;
  });
  expect(delivery).toMatchObject({
    id: first.headers['webhook-id'],
    tries: 2,
    responseStatus: 200,
    nextTryAt: null,
    event: first.event,
  });
});

test.concurrent('a redirect is not followed, and 410 ends the tries', async ({ expect }) => {
  await stack.http.submit('/v1/jobs', { problem: pow1, notify: { url: urlOf('/moved') } });
  const { id } = await stack.http.submit('/v1/jobs', { problem: pow1, notify: { url: urlOf('/gone') } });
  await arrivals('/moved', 2);
  expect(at('/elsewhere')).toEqual([]);
  await expect
    .poll(() => deliveries(`jobId=${id}`), { timeout: 20_000 })
    .toMatchObject([{ state: 'failed', tries: 1, responseStatus: 410 }]);
});

test.concurrent(
  "a schedule's runs are reported, also one that could not start, until notify is removed",
  async () => {
    await stack.http.request(
      'PUT',
      '/v1/datasets/old',
      'date,A,B\n2020-01-01,1,2\n2020-01-02,2,3\n2020-01-03,3,2\n',
    );
    const job = { portfolio: { data: { dataset: 'old' }, objective: { type: 'min_risk' } } };
    const schedule = { name: 'nightly', cron: '@yearly', job, notify: { url: urlOf('/runs') } };
    const { id } = (await stack.http.post('/v1/schedules', schedule)).body;
    const run = (await stack.http.post('/v1/schedules/nightly/runs')).body;
    expect((await arrivals('/runs'))[0].event).toMatchObject({
      type: 'run.ended',
      outcome: 'solved',
      schedule: 'nightly',
      runId: run.id,
      jobId: run.jobId,
      dueAt: run.dueAt,
    });

    await stack.http.request('PATCH', '/v1/schedules/nightly', { maxLastRowAgeDays: 5 });
    await stack.http.post('/v1/schedules/nightly/runs');
    const { event } = (await arrivals('/runs', 2))[1];
    expect(event).toMatchObject({ outcome: 'failed', text: expect.stringMatching(/failed: .* is too old/) });

    expect(
      (await stack.http.request('PATCH', '/v1/schedules/nightly', { notify: null })).body.notify,
    ).toBeNull();
    await stack.http.post('/v1/schedules/nightly/runs');
    expect(await deliveries(`scheduleId=${id}`)).toHaveLength(2);
  },
);

test('the command line asks for webhooks, lists them and gives the request back', async () => {
  const flags = ['--notify', urlOf('/cli'), '--notify-on', 'solved,failed'];
  const notify = { url: urlOf('/cli'), on: ['solved', 'failed'] };
  const [job, schedule, secret] = await Promise.all([
    stack.cli(['submit', join(ROOT, 'examples/pow1.json'), '--name', 'by hand', ...flags]),
    stack.cli([
      'schedule',
      'create',
      'yearly',
      join(ROOT, 'examples/pow1.json'),
      '--cron',
      '@yearly',
      '--json',
      ...flags,
    ]),
    stack.cli(['webhook', 'secret']),
  ]);
  expect(JSON.parse(schedule.stdout).notify).toEqual(notify);
  const [post] = await arrivals('/cli');
  expect(post.headers['webhook-signature']).toContain(signatureOf(secret.stdout.trim(), post));
  const [listed, request] = await Promise.all([
    stack.cli(['webhook', 'deliveries']),
    stack.cli(['request', job.stdout.trim()]),
  ]);
  expect(listed.stdout).toContain('job "by hand" is solved');
  expect(JSON.parse(request.stdout)).toMatchObject({ problem: pow1, notify });
});

test('work that ends while no API runs is reported afterwards, if that API allows the target', async () => {
  await stack.workers[0].stop('SIGTERM');
  const { id } = await stack.http.submit('/v1/jobs', { problem: pow1, notify: { url: urlOf('/late') } });
  await stack.api.stop('SIGKILL');
  await stack.startWorker();
  await until(
    'the job to end',
    async () => (await stack.sql('SELECT 1 FROM webhook_deliveries WHERE work_id = $1', [id])).length > 0,
  );

  await stack.startApi({ CONEYARD_WEBHOOK_ALLOW: undefined });
  await expect
    .poll(() => deliveries(`jobId=${id}`), { timeout: 20_000 })
    .toMatchObject([{ state: 'failed', error: expect.stringContaining('CONEYARD_WEBHOOK_ALLOW') }]);
  for (const url of [urlOf('/late'), urlOf('/late').replace('127.0.0.1', 'localhost'), 'ftp://127.0.0.1/']) {
    const { status, body } = await stack.http.post('/v1/jobs', { problem: pow1, notify: { url } });
    expect([status, body.field], url).toEqual([400, 'notify.url']);
  }
  expect(at('/late')).toEqual([]);
});
