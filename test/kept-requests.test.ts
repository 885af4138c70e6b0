import { gzipSync } from 'node:zlib';
import { examplePrices } from '@coneyard/portfolio';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Stack, startStack } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';

const portfolio = {
  data: { dataset: 'prices' },
  objective: { type: 'min_risk' },
  limits: { maxWeight: 0.3 },
};
const PLAIN = { priority: 0, labels: {}, options: {} };

let stack: Stack;
beforeAll(async () => {
  stack = await startStack({ workers: 0 });
  await stack.http.request('PUT', '/v1/datasets/prices', examplePrices({ days: 40 }));
});
afterAll(() => stack.stop());

const manyPoints = {
  ...pow1Sweep(1),
  grid: undefined,
  points: Array.from({ length: 900 }, (_, i) => ({ budget: i + 1 })),
};

test.each([
  ['jobs', { problem: pow1 }, JSON.stringify],
  ['jobs', { portfolio }, (body: object) => Buffer.from(`\ufeff${JSON.stringify(body)}`, 'utf16le')],
  ['sweeps', pow1Sweep(3), (body: object) => gzipSync(JSON.stringify(body))],
  ['sweeps', manyPoints, JSON.stringify],
])(
  'a request to /v1/%s comes back with its query, and can be submitted again (%#)',
  async (route, body, encode) => {
    const first = await stack.http.submit(`/v1/${route}?name=first&tolerance=1e-7&label=a=b`, encode(body));
    const request = await stack.http.read(`/v1/${route}/${first.id}/request`);
    expect(request).toEqual({
      ...body,
      ...PLAIN,
      name: 'first',
      labels: { a: 'b' },
      options: { tolerance: 1e-7 },
    });
    const second = await stack.http.submit(`/v1/${route}`, request);
    expect(await stack.http.read(`/v1/${route}/${second.id}/request`)).toEqual(request);
  },
);

test('work whose request was not kept says so', async () => {
  const { id } = await stack.http.submit('/v1/jobs', { portfolio });
  await stack.sql(`DELETE FROM documents WHERE owner_id = $1 AND kind = 'request'`, [id]);
  const { status, body } = await stack.http.get(`/v1/jobs/${id}/request`);
  expect([status, body.detail]).toEqual([404, expect.stringContaining('the request was not kept')]);
});

test.each([
  ['jobs', { problem: pow1 }],
  ['sweeps', pow1Sweep(2)],
])('in /v1/%s, a label named __proto__ is a label like any other', async (route, work) => {
  const labels = JSON.parse('{"__proto__": "kept"}');
  const inBody = await stack.http.submit(`/v1/${route}`, { ...work, labels });
  const inQuery = await stack.http.submit(`/v1/${route}?label=__proto__=kept`, work);
  const read = await stack.http.read(`/v1/${route}/${inBody.id}`);
  const { items } = await stack.http.read(`/v1/${route}?label=__proto__=kept`);
  expect([inBody, inQuery, read, ...items].map((info) => JSON.stringify(info.labels))).toEqual(
    Array(5).fill('{"__proto__":"kept"}'),
  );
});

test('a sweep that is sent as a job is told where to go', async () => {
  expect((await stack.http.post('/v1/jobs', pow1Sweep(2))).body.detail).toContain('send it to /v1/sweeps');
});
