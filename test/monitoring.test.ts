import { validate } from '@readme/openapi-parser';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Http, runCli, type Stack, startStack, until } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';

let stack: Stack;
beforeAll(async () => {
  stack = await startStack({ workers: 0, env: { CONEYARD_RECONCILE_SECONDS: '0.1' } });
});
afterAll(() => stack.stop());

async function metricsOf(http: Http): Promise<Record<string, number>> {
  const samples = (await http.read('/metrics')).matchAll(/^(\w\S*) (\S+)$/gm);
  return Object.fromEntries([...samples].map(([, name, value]) => [name, Number(value)]));
}

test('metrics, probes and the worker list follow the work from backlog to outcome', async () => {
  await stack.http.submit('/v1/jobs', pow1);
  await stack.http.submit('/v1/jobs?priority=5', pow1);
  const sweep = await stack.http.submit('/v1/sweeps', pow1Sweep(4));
  const waiting = await metricsOf(stack.http);
  expect(waiting).toMatchObject({
    coneyard_backlog: 3,
    'coneyard_jobs{state="queued"}': 2,
    coneyard_unfinished_points: 4,
    coneyard_workers: 0,
    'coneyard_accepted_total{kind="job"}': 2,
    'coneyard_http_request_seconds_count{operation="submitJob",status="202"}': 2,
  });
  expect(waiting.coneyard_oldest_wait_seconds).toBeGreaterThan(0);
  expect(await stack.http.read('/v1/overview')).toMatchObject({
    jobs: { queued: 2, running: 0 },
    queuedPoints: 4,
  });

  const worker = await stack.startWorker({ CONEYARD_THREADS: '3' });
  await stack.http.ended(`/v1/sweeps/${sweep.id}`);
  const patiently = { timeout: 30_000 };
  await expect
    .poll(() => metricsOf(stack.http), patiently)
    .toMatchObject({ coneyard_backlog: 0, coneyard_oldest_wait_seconds: 0, coneyard_threads: 3 });
  await expect
    .poll(() => metricsOf(worker.probe), patiently)
    .toMatchObject({
      'coneyard_outcomes_total{kind="job",status="optimal"}': 2,
      'coneyard_outcomes_total{kind="point",status="optimal"}': 4,
      'coneyard_solve_seconds_count{kind="point"}': 4,
    });
  expect(await worker.probe.read('/readyz')).toEqual({ status: 'ok', database: 'up', queue: 'up' });
  expect((await stack.http.read('/v1/workers')).items).toMatchObject([{ id: worker.id, threads: 3 }]);

  await worker.stop();
  expect((await stack.http.read('/v1/workers')).items).toEqual([]);
});

test('old work is deleted only once a retention is set', async () => {
  const { id } = await stack.http.submit('/v1/jobs', pow1);
  await stack.sql(
    `UPDATE jobs SET state = 'failed', finished_at = now() - interval '9 years' WHERE id = $1`,
    [id],
  );
  const isCleanedUp = `SELECT FROM chores WHERE name = 'cleanup' AND started_at > $1`;
  const since = new Date();
  await until('a round of cleaning', async () => (await stack.sql(isCleanedUp, [since])).length);
  expect((await stack.http.get(`/v1/jobs/${id}`)).status).toBe(200);

  await stack.startWorker({ CONEYARD_RETENTION_DAYS: '30' });
  await until('the job to go', async () => (await stack.http.get(`/v1/jobs/${id}`)).status === 404);
});

test('the OpenAPI document is valid, and gives each operation a typed answer', async () => {
  const document = await stack.http.read('/openapi.json');
  expect(await validate(structuredClone(document))).toMatchObject({ valid: true });
  for (const operation of Object.values<object>(document.paths).flatMap(Object.values)) {
    const [[status, { content }]] = Object.entries<any>(operation.responses);
    expect(status === '204' || Object.keys(content).length > 0, operation.operationId).toBe(true);
  }

  const { schemas } = document.components;
  const job = await stack.http.submit('/v1/jobs', pow1);
  expect(Object.keys(job).sort()).toEqual(schemas.Job.required.toSorted());
  expect(schemas.JobRequest.properties.problem).toEqual({ $ref: '#/components/schemas/Problem' });
  const { parameters } = document.paths['/v1/jobs/{id}'].get;
  expect(parameters[1]).toMatchObject({ name: 'wait', required: false, schema: { type: 'number' } });
});

test('/docs loads everything from this server, and forbids the browser anything else', async () => {
  const page = await stack.http.get('/docs');
  expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
  const addresses = [...page.text.matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map(([, address]) => address);
  expect(addresses).toHaveLength(3);
  for (const address of addresses) expect(await stack.http.read(address)).not.toBe(page.text);
});

test('bad settings stop a process at once, all named and none quoted', async () => {
  const env = { DATABASE_URL: 'mysql://me:hunter2@127.0.0.1/db', CONEYARD_THREADS: 'many' };
  const { code, stderr } = await runCli(['worker'], { env });
  expect(code).toBe(2);
  expect(stderr).toMatch(/DATABASE_URL must be .*CONEYARD_THREADS must be/);
  expect(stderr).not.toContain('hunter2');
});
