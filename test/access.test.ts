import { request } from 'node:http';
import { examplePrices } from '@coneyard/portfolio';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Http, type Stack, startStack, until } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';

/** In the name of everything that the owner makes. */
const MARK = 'owners-secret';
const PUBLIC_PATHS = ['/healthz', '/metrics', '/openapi.json', '/readyz'];
const QUERIES = { getDueTimes: '?cron=0+3+*+*+*' };

let stack: Stack;
const secrets: string[] = [];
let owner: Http;
let stranger: Http;
/** Every operation that needs a key, aimed at the owner's things. */
let operations: { method: string; path: string; namesThing: boolean }[];
let ownersIds: string[];

async function createKey(...args: string[]) {
  const created = JSON.parse((await stack.cli(['key', 'create', ...args, '--json'])).stdout);
  secrets.push(created.key);
  return { ...created, http: stack.http.withKey(created.key) };
}

async function fillProject(): Promise<Record<string, string>> {
  const job = await owner.submit('/v1/jobs', { problem: pow1, name: MARK }, { 'idempotency-key': 'k' });
  const sweep = await owner.submit('/v1/sweeps', { ...pow1Sweep(2), name: MARK });
  await owner.request('PUT', `/v1/datasets/${MARK}`, examplePrices());
  const schedule = { name: MARK, cron: '0 3 * * *', paused: true, job: { problem: pow1 } };
  const { id } = (await owner.post('/v1/schedules', schedule)).body;
  const { jobId, id: runId } = (await owner.post(`/v1/schedules/${id}/runs`)).body;
  for (const path of [`jobs/${job.id}`, `sweeps/${sweep.id}`, `jobs/${jobId}`])
    await owner.ended(`/v1/${path}`);
  return { jobs: job.id, sweeps: sweep.id, datasets: MARK, schedules: id, runs: runId };
}

beforeAll(async () => {
  stack = await startStack({ env: { CONEYARD_AUTH: undefined, CONEYARD_LOG_LEVEL: 'debug' } });
  [{ http: owner }, { http: stranger }] = await Promise.all([createKey('research'), createKey('trading')]);
  const things = await fillProject();
  ownersIds = Object.values(things);

  const { paths } = await stack.http.read('/openapi.json');
  operations = Object.entries<object>(paths)
    .filter(([template]) => !PUBLIC_PATHS.includes(template))
    .flatMap(([template, methods]) => {
      const thing = things[template.split('/')[2]];
      if (template.includes('{') && !thing) throw new Error(`the owner has nothing to put in ${template}`);
      const path = template
        .replace('{index}', '0')
        .replace('{runId}', things.runs)
        .replace(/\{\w+\}/, thing);
      return Object.entries(methods).map(([method, { operationId }]) => ({
        method: method.toUpperCase(),
        path: path + (QUERIES[operationId] ?? ''),
        namesThing: template.includes('{'),
      }));
    });
});
afterAll(() => stack.stop());

/** What the owner sees. Each read has to succeed, so a stranger's 404 is not for want of a thing to find. */
function ownersView() {
  const reads = operations.filter(({ method, path }) => method === 'GET' && path !== '/v1/workers');
  return Promise.all(reads.map(({ path }) => owner.read(path)));
}

describe('over every route', () => {
  test('a key is needed, by default', async () => {
    expect(operations.length).toBeGreaterThan(40);
    for (const { method, path } of operations) {
      for (const http of [stack.http, stack.http.withKey(`${secrets[0]}0`)]) {
        const { status, headers } = await http.request(method, path);
        expect([status, headers.get('www-authenticate')], `${method} ${path}`).toEqual([401, 'Bearer']);
      }
    }
  });

  test('a read-only key reads all and changes nothing', async () => {
    const { http } = await createKey('research', '--read-only');
    for (const { method, path } of operations) {
      expect((await http.request(method, path)).status, `${method} ${path}`).toBe(
        method === 'GET' ? 200 : 403,
      );
    }
  });

  test("one project can neither see nor change another's jobs, sweeps, datasets and schedules", async () => {
    const before = await ownersView();
    for (const { method, path, namesThing } of operations.filter(({ method }) => method !== 'PUT')) {
      const { status, text } = await stranger.request(
        method,
        path,
        method === 'PATCH' ? { paused: false } : undefined,
      );
      if (namesThing) expect(status, `${method} ${path}`).toBe(404);
      else for (const id of ownersIds) expect(text, `${method} ${path}`).not.toContain(id);
    }
    expect((await stranger.get(`/v1/schedules/${MARK}`)).status).toBe(404);

    const portfolio = { data: { dataset: MARK }, objective: { type: 'min_risk' } };
    for (const [path, body] of [
      ['/v1/jobs', { portfolio }],
      ['/v1/sweeps', { portfolio, grid: { unused: [1] } }],
      ['/v1/schedules', { name: 'theft', cron: '0 3 * * *', job: { portfolio } }],
    ] as const) {
      expect((await stranger.post(path, body)).body.detail, path).toContain('there is no dataset');
    }

    // Names and idempotency keys are each project's own.
    const upload = await stranger.request('PUT', `/v1/datasets/${MARK}`, examplePrices());
    expect([upload.status, upload.body.version]).toEqual([201, 1]);
    await stranger.delete(`/v1/datasets/${MARK}`);
    const job = await stranger.submit('/v1/jobs', { problem: pow1, name: MARK }, { 'idempotency-key': 'k' });
    expect(ownersIds).not.toContain(job.id);
    expect(await ownersView()).toEqual(before);
  });
});

test('a revoked key stops working, and is listed as revoked', async () => {
  const { id, http } = await createKey('research', '--name', 'old laptop');
  expect(await http.read('/v1/overview')).toMatchObject({
    project: 'research',
    readOnly: false,
    auth: 'keys',
  });
  expect(await stack.cli(['key', 'revoke', id])).toMatchObject({ code: 0 });
  await until('the key to be refused', async () => (await http.get('/v1/overview')).status === 401);

  const { stdout } = await stack.cli(['key', 'list', 'research']);
  expect(stdout).toMatch(new RegExp(`^${id} +research +revoked .*"old laptop"$`, 'm'));
  expect(stdout).not.toContain('trading');
});

test('no key or password is stored or logged', async () => {
  await stack.http.get(`/v1/jobs?key=${secrets[0]}`);
  const kept =
    JSON.stringify(await stack.sql('SELECT * FROM api_keys')) + stack.processes.map((p) => p.output);
  expect(kept).toContain('"msg":"request"');
  for (const secret of [...secrets.map((key) => key.slice(-32)), new URL(stack.databaseUrl).password]) {
    expect(kept).not.toContain(secret);
  }
});

test('without keys, a loopback server refuses foreign Host and Origin headers', async () => {
  const { url } = (await stack.startApi({ CONEYARD_AUTH: 'loopback' })).http;
  const { port } = new URL(url);
  // Only the headers vary: every request goes to this test's own server.
  const statusWith = (headers: Record<string, string>) =>
    new Promise((resolve, reject) => {
      request(`${url}/v1/jobs`, { headers }, (reply) => resolve(reply.resume().statusCode))
        .on('error', reject)
        .end();
    });

  for (const host of [`localhost:${port}`, `127.0.0.1:${port}`, `[::1]:${port}`]) {
    expect(await statusWith({ host, origin: `http://${host}` }), host).toBe(200);
  }
  for (const host of ['site.example', `localhost.example:${port}`, `127.0.0.1.example:${port}`]) {
    expect(await statusWith({ host, origin: `http://${host}`, 'sec-fetch-site': 'same-origin' }), host).toBe(
      403,
    );
  }
  for (const origin of ['https://site.example', 'null', 'http://127.0.0.1:1']) {
    expect(await statusWith({ origin }), origin).toBe(403);
  }
});
