import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Stack, startStack } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';
import { twoAssets } from './support/problems.js';

let stack: Stack;
beforeAll(async () => {
  stack = await startStack({ workers: 0 });
});
afterAll(() => stack.stop());

const storedRows = () =>
  stack.sql('SELECT id FROM jobs UNION SELECT id FROM sweeps UNION SELECT owner_id FROM documents');

describe('bad input gets a problem document that names its place, and nothing is stored', () => {
  const crossed = { ...pow1, variables: { count: 5, lower: [0, 2, 0, 0, 0], upper: [1, 1, 1, 1, 1] } };
  const unknownData = { ...twoAssets(), data: { dataset: 'nowhere' } };

  test.each([
    ['/v1/jobs', { problem: crossed }, { field: 'problem.variables.lower[1]' }],
    ['/v1/jobs', { problem: pow1, option: {} }, { field: 'option' }],
    ['/v1/jobs', { problem: pow1, options: { tolerance: -1 } }, { field: 'options.tolerance' }],
    ['/v1/jobs', { problem: pow1, priority: 101 }, { field: 'priority' }],
    ['/v1/jobs', { problem: pow1, name: 'a\0b' }, { field: 'name' }],
    ['/v1/jobs', { problem: pow1, labels: { 'a=b': 'c' } }, { field: 'labels' }],
    ['/v1/jobs', { problem: pow1, portfolio: twoAssets() }, { field: 'portfolio' }],
    ['/v1/jobs', { options: {} }, { field: 'problem' }],
    ['/v1/jobs', { portfolio: unknownData }, { field: 'portfolio.data.dataset' }],
    ['/v1/jobs', '{\n"problem": {,}}', { line: 2 }],
    ['/v1/jobs', 'VER\n3\n\nOBJSENSE\nSIDEWAYS\n', { line: 5 }],
    ['/v1/jobs', '', { detail: expect.stringContaining('empty') }],
    ['/v1/jobs', new Uint8Array([0x1f, 0x8b, 1, 2]), { detail: expect.stringContaining('gzip') }],
    ['/v1/jobs?tolerance=tight', pow1, { field: 'tolerance' }],
    ['/v1/jobs?polsh=true', pow1, { field: 'polsh' }],
    ['/v1/sweeps', { ...pow1Sweep(3), grid: { other: [1] } }, { field: 'problem.constraints.lower[0]' }],
    ['/v1/sweeps', { ...pow1Sweep(3), priority: 1e6 }, { field: 'priority' }],
    ['/v1/sweeps', { problem: pow1 }, { field: 'grid' }],
  ])('POST %s, case %#', async (path, body, place) => {
    const before = await storedRows();
    const reply = await stack.http.post(path, body);
    expect(reply.headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(reply).toMatchObject({ status: 400, body: { status: 400, title: 'Bad Request', ...place } });
    expect(await storedRows()).toHaveLength(before.length);
  });

  test.each([
    ['/v1/jobs?state=done', 400],
    ['/v1/jobs?cursor=2', 400],
    ['/v1/jobs?limit=0', 400],
    ['/v1/jobs?name=%00', 400],
    ['/v1/jobs?label=a=%00', 400],
    ['/v1/jobs?createdAfter=0000-01-01', 400],
    ['/v1/jobs/%zz', 400],
    [`/v1/jobs/${randomUUID()}?wait=soon`, 400],
    [`/v1/jobs/${randomUUID()}?wait=30`, 404],
    ['/v1/jobs/7', 404],
    ['/v1/job', 404],
  ])('GET, case %#', async (path, status) => {
    expect(await stack.http.get(path)).toMatchObject({
      status,
      body: { status, detail: expect.any(String) },
    });
  });

  test('a form is refused with the way to send a file', async () => {
    const reply = await stack.http.post('/v1/jobs', '--b--', {
      'content-type': 'multipart/form-data; boundary=b',
    });
    expect(reply).toMatchObject({ status: 415, body: { detail: expect.stringContaining('--data-binary') } });
  });
});

test.each([
  ['UTF-8 with a byte-order mark', (text: string) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('a request saved as %s and sent as curl does is read like any other', async (_, encode) => {
  const body = encode(JSON.stringify({ problem: pow1, name: 'Zürich' }));
  const job = await stack.http.submit('/v1/jobs', body, {
    'content-type': 'application/x-www-form-urlencoded',
  });
  expect(job.name).toBe('Zürich');
  expect(await stack.http.read(`/v1/jobs/${job.id}/problem`)).toEqual(pow1);
});

describe.each([
  ['/v1/jobs', { problem: pow1 }],
  ['/v1/sweeps', pow1Sweep(3)],
])('%s', (path, work) => {
  test('makes one of many submits with the same Idempotency-Key, and refuses the key for another', async () => {
    const headers = { 'idempotency-key': 'night of "12" May' };
    const body = { ...work, name: 'once' };
    const firsts = await Promise.all(Array.from({ length: 8 }, () => stack.http.submit(path, body, headers)));
    const repeat = await stack.http.post(path, body, headers);
    expect(repeat.headers.get('idempotent-replayed')).toBe('true');
    expect(new Set([...firsts, repeat.body].map(({ id }) => id)).size).toBe(1);
    expect((await stack.http.read(`${path}?name=once`)).items).toHaveLength(1);

    expect((await stack.http.post(path, { ...body, priority: 1 }, headers)).status).toBe(422);
    expect((await stack.http.post(`${path}?priority=1`, body, headers)).status).toBe(422);
  });

  test('lists newest first, in pages, by filters that take text as text', async () => {
    const names = ['100% Bonds', '100 bonds', "'); DROP TABLE jobs; --", 'a_b', 'a\\b'];
    const ids = [];
    for (const name of names)
      ids.push((await stack.http.submit(path, { ...work, name, labels: { set: 'x', name } })).id);
    await stack.http.post(`${path}/${ids[1]}/cancel`);
    const list = (query: Record<string, string>) =>
      stack.http.read(`${path}?label=set=x&${new URLSearchParams(query)}`);
    const namesFor = async (query) => (await list(query)).items.map(({ name }) => name);

    const { nextCursor: cursor } = await list({ limit: '3' });
    expect([...(await namesFor({ limit: '3' })), ...(await namesFor({ cursor }))]).toEqual(
      names.toReversed(),
    );
    expect((await list({ cursor, limit: '2' })).nextCursor).toBeNull();
    expect(await namesFor({ name: '% bond' })).toEqual([names[0]]);
    expect(await namesFor({ name: '_' })).toEqual([names[3]]);
    expect(await namesFor({ name: '\\' })).toEqual([names[4]]);
    expect(await namesFor({ label: `name=${names[2]}` })).toEqual([names[2]]);
    expect(await namesFor({ state: 'cancelled' })).toEqual([names[1]]);
    expect(await namesFor({ createdAfter: '2020-01-01T00:00:00+02:00' })).toHaveLength(5);
    expect(await namesFor({ createdBefore: '2020-01-01' })).toEqual([]);
  });
});
