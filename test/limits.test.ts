import { existsSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Stack, startStack } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';

const MIB = 2 ** 20;
const HEAP_MB = 128;
const MOST_RESIDENT_MB = 450;

let stack: Stack;
beforeAll(async () => {
  const env = {
    NODE_OPTIONS: `--max-old-space-size=${HEAP_MB}`,
    CONEYARD_THREAD_MEMORY_MB: String(HEAP_MB),
    CONEYARD_MAX_BODY_BYTES: String(32 * MIB),
    CONEYARD_MAX_UNZIPPED_BYTES: String(48 * MIB),
    CONEYARD_MAX_SOLVE_SECONDS: '60',
    CONEYARD_MAX_QUEUED_JOBS: '3',
    CONEYARD_MAX_QUEUED_POINTS: '100',
  };
  stack = await startStack({ workers: 0, env });
});
afterAll(() => stack.stop());

const cbf = (rest: string) => `VER\n3\n\nOBJSENSE\nMIN\n\n${rest}\n`;
const axis = { from: 0, to: 1, count: 1e6 };
/** Gzip files may be joined, so this inflates to 4 GiB. */
const bomb = () => Buffer.concat(Array(512).fill(gzipSync(Buffer.alloc(8 * MIB, ' '))));
const padded = (bytes: number) => Buffer.from(JSON.stringify(pow1).padEnd(bytes));

function postInChunks(bytes: Buffer) {
  const request = { method: 'POST', body: new Blob([bytes]).stream(), duplex: 'half' };
  return fetch(`${stack.http.url}/v1/jobs`, request as RequestInit);
}

test.each([
  ['MAX_BODY_BYTES', '/v1/jobs', () => padded(32 * MIB + 1)],
  ['MAX_UNZIPPED_BYTES', '/v1/jobs', bomb],
  ['MAX_JSON_DEPTH', '/v1/jobs', () => '['.repeat(1e6)],
  ['MAX_JSON_DEPTH', '/v1/sweeps', () => '{"a":'.repeat(1e5)],
  ['MAX_VARIABLES', '/v1/jobs', () => cbf('VAR\n2000000000 1\nF 2000000000')],
  ['MAX_ROWS', '/v1/jobs', () => cbf('VAR\n1 1\nF 1\n\nCON\n2000000000 1\nL+ 2000000000')],
  [
    'MAX_ROWS',
    '/v1/jobs',
    () => ({ ...pow1, conic: { ...pow1.conic, cones: [{ type: 'quadratic', dim: 2e9 }] } }),
  ],
  ['MAX_NONZEROS', '/v1/jobs', () => cbf('VAR\n1 1\nF 1\n\nCON\n1 1\nL+ 1\n\nACOORD\n2000000000')],
  ['MAX_SWEEP_POINTS', '/v1/sweeps', () => ({ problem: pow1, grid: { a: axis, b: axis } })],
  ['MAX_QUEUED_POINTS', '/v1/sweeps', () => pow1Sweep(101)],
  ['THREAD_MEMORY_MB', '/v1/jobs', () => gzipSync(`[${'{},'.repeat(5e6)}{}]`)],
])('past CONEYARD_%s, %s answers 413 and names it', async (setting, path, body) => {
  const limit = `CONEYARD_${setting}`;
  const { status, body: problem } = await stack.http.post(path, body());
  expect({ status, ...problem }).toMatchObject({
    status: 413,
    limit,
    detail: expect.stringContaining(limit),
  });
});

test('a body of undeclared length is held to the same limit', async () => {
  expect(await (await postInChunks(padded(33 * MIB))).json()).toMatchObject({
    limit: 'CONEYARD_MAX_BODY_BYTES',
  });
  const { id } = await (await postInChunks(padded(3 * MIB))).json();
  expect((await stack.http.delete(`/v1/jobs/${id}`)).status).toBe(204);
});

test('a time limit above the longest allowed is refused', async () => {
  const { status, body } = await stack.http.post('/v1/jobs?timeLimitSeconds=61', pow1);
  expect([status, body.limit]).toEqual([400, 'CONEYARD_MAX_SOLVE_SECONDS']);
});

test('a large problem is stored whole, while small submits and polls go on', async () => {
  const count = 1_000_000;
  const linear = Array.from({ length: count }, (_, index) => Math.sin(index));
  const text = JSON.stringify({ objective: { sense: 'minimize', linear }, variables: { count } });
  let large;
  const upload = stack.http.submit('/v1/jobs', gzipSync(text, { level: 1 })).then((job) => (large = job));
  let rounds = 0;
  for (; !large; rounds++) {
    const { id } = await Promise.race([
      stack.http.submit('/v1/jobs', pow1),
      upload.then(() => new Promise(() => {})),
    ]);
    await stack.http.read(`/v1/jobs/${id}`);
    await stack.http.delete(`/v1/jobs/${id}`);
  }
  // Parsing on the event loop, or ahead of the small submits, would let through one or two.
  expect(rounds).toBeGreaterThan(5);
  expect((await stack.http.get(`/v1/jobs/${large.id}/problem`)).text === text).toBe(true);
  await stack.http.delete(`/v1/jobs/${large.id}`);
});

test.each([
  ['JOBS', '/v1/jobs', pow1],
  ['POINTS', '/v1/sweeps', pow1Sweep(30)],
])('at CONEYARD_MAX_QUEUED_%s, %s answers 429 until there is room', async (unit, path, body) => {
  const once = { 'idempotency-key': 'first' };
  const { id } = await stack.http.submit(path, body, once);
  await stack.http.submit(path, body);
  await stack.http.submit(path, body);
  const refused = await stack.http.post(path, body);
  expect([refused.status, refused.body.limit]).toEqual([429, `CONEYARD_MAX_QUEUED_${unit}`]);
  expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
  expect(await stack.http.submit(path, body, once)).toMatchObject({ id });

  await stack.http.post(`${path}/${id}/cancel`);
  await stack.http.submit(path, body);
  expect((await stack.http.post(`${path}/${id}/retry`)).status).toBe(429);
});

test.skipIf(!existsSync('/proc/self/status'))('none of this made the API large', () => {
  const [, peakKb] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${stack.api.pid}/status`, 'utf8'))!;
  expect(Number(peakKb) / 1024).toBeLessThan(MOST_RESIDENT_MB);
});

test('past the request rate the answer is 429, but not for probes, and not for long', async () => {
  const { http } = await stack.startApi({ CONEYARD_MAX_REQUESTS_PER_SECOND: '2' });
  const burst = (path: string) => Promise.all(Array.from({ length: 30 }, () => http.get(path)));
  const refused = (await burst('/v1/workers')).find(({ status }) => status === 429)!;
  expect([refused.body.limit, refused.headers.get('retry-after')]).toEqual([
    'CONEYARD_MAX_REQUESTS_PER_SECOND',
    '1',
  ]);
  expect((await burst('/healthz')).every(({ status }) => status === 200)).toBe(true);
  await expect
    .poll(async () => (await http.get('/v1/workers')).status, { interval: 600, timeout: 20_000 })
    .toBe(200);
});
