import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startStack, type Http, type Stack } from './support/index.js';

const CLEAN =
  'date,Nestlé,=B\n2024-01-15,1000.5,\n2024-01-16,1010,20\n2024-01-17,1005,21\n2024-01-18,1020,20.5\n';
const GERMAN =
  'Kurse;;\r\n\r\nDatum;Nestlé;=B\r\n18.01.2024;1.020,00;20,5\r\n17.01.2024;1.005,00;21\r\n' +
  '16.01.2024;1.010,00;20\r\n15.01.2024;1.000,50;\r\n';
const withDay = (day: number) => `${CLEAN}2024-01-${day},1000,22\n`;

let stack: Stack;
let http: Http;
const upload = (path: string, body: string | Uint8Array) => http.request('PUT', `/v1/datasets/${path}`, body);
const leastRisk = (data: object) => ({ portfolio: { data, objective: { type: 'min_risk' } } });

beforeAll(async () => {
  stack = await startStack();
  ({ http } = stack);
});
afterAll(() => stack?.stop());

it('describes an upload, and gives it back as CSV that is safe in a spreadsheet', async () => {
  const { status, headers, body } = await upload('Z%C3%BCrich%20close', CLEAN);
  expect([status, headers.get('location')]).toEqual([201, '/v1/datasets/Z%C3%BCrich%20close?version=1']);
  expect(body).toMatchObject({
    name: 'Zürich close',
    version: 1,
    kind: 'prices',
    assets: ['Nestlé', '=B'],
    rows: 4,
    from: '2024-01-15',
    to: '2024-01-18',
    emptyCells: 1,
    notes: ['Start late: =B (2024-01-16).'],
  });
  expect(await http.read(headers.get('location')!)).toEqual(body);
  expect(await http.read('/v1/datasets/Z%C3%BCrich%20close/content')).toBe(CLEAN.replace('=B', "'=B"));
});

it('takes the same table, however it was saved, for the version that it already has', async () => {
  const first = await upload('same', CLEAN);
  const saved = [iconv.encode(GERMAN, 'utf16'), iconv.encode(GERMAN, 'windows-1252'), gzipSync(CLEAN)];
  for (const bytes of saved)
    expect(await upload('same', bytes)).toMatchObject({ status: 200, body: first.body });
});

it('numbers simultaneous uploads one by one, and never uses a number again', async () => {
  const replies = await Promise.all([19, 20, 21, 22].map((day) => upload('busy', withDay(day))));
  expect(replies.map(({ body }) => body.version).sort()).toEqual([1, 2, 3, 4]);
  expect((await http.delete('/v1/datasets/busy?version=4')).status).toBe(204);

  const page = await http.read('/v1/datasets/busy/versions?limit=2');
  const rest = await http.read(`/v1/datasets/busy/versions?cursor=${page.nextCursor}`);
  expect([...page.items, ...rest.items].map(({ version }) => version)).toEqual([3, 2, 1]);

  const documents = async () => (await stack.sql("SELECT FROM documents WHERE kind = 'table'")).length;
  const before = await documents();
  await http.delete('/v1/datasets/busy');
  expect(await documents()).toBe(before - 3);
  expect((await http.get('/v1/datasets/busy')).status).toBe(404);
  expect((await upload('busy', CLEAN)).body.version).toBe(5);
});

it('lists the newest version of each dataset, a page at a time', async () => {
  for (const [name, day] of [
    ['list2', 19],
    ['list1', 19],
    ['list1', 20],
  ] as const)
    await upload(name, withDay(day));
  const page = await http.read('/v1/datasets?cursor=list&limit=1');
  expect(page).toMatchObject({ items: [{ name: 'list1', version: 2 }], nextCursor: 'list1' });
  expect((await http.read('/v1/datasets?cursor=list1')).items[0]).toMatchObject({
    name: 'list2',
    version: 1,
  });
});

it('refuses what is ambiguous or damaged, names the cause and stores nothing', async () => {
  const ambiguous = 'date,A\n01/02/2024,1\n02/03/2024,2\n';
  const refusal = async (path: string, body: string) => (await upload(path, body)).body;
  expect(await refusal('bad', ambiguous)).toMatchObject({
    status: 400,
    detail: expect.stringMatching(/dateOrder/),
  });
  expect(await refusal('bad', CLEAN.replace('1005', '10o5'))).toMatchObject({ status: 400, line: 4 });
  expect(await refusal('bad', '')).toMatchObject({ status: 400 });
  expect(await refusal('bad?encoding=klingon', CLEAN)).toMatchObject({ status: 400, field: 'encoding' });
  expect(await refusal('a%2Fb', CLEAN)).toMatchObject({ status: 400, field: 'name' });
  for (const name of ['bad', 'nul%00']) expect((await http.get(`/v1/datasets/${name}`)).status).toBe(404);
  expect((await upload('settled?dateOrder=dmy', ambiguous)).body.to).toBe('2024-03-02');
});

it('solves a portfolio on the version that it was submitted with, even once that is deleted', async () => {
  await upload('job', CLEAN);
  await upload('job', withDay(19));
  const newest = await http.submit('/v1/jobs', leastRisk({ dataset: 'job', lookback: 2 }));
  const pinned = await http.submit('/v1/jobs', leastRisk({ dataset: 'job', lookback: 2, version: 1 }));
  await http.delete('/v1/datasets/job');
  expect(newest.dataset).toMatchObject({ name: 'job', version: 2, from: '2024-01-18', to: '2024-01-19' });
  expect(pinned.dataset).toMatchObject({ version: 1, periods: 2, to: '2024-01-18' });

  await http.ended(`/v1/jobs/${pinned.id}`);
  // With two periods, the weights that earn the same in both have no variance.
  const [swingA, swingB] = [1020 / 1005 - 1005 / 1010, 21 / 20 - 20.5 / 21];
  const { portfolio } = await http.read(`/v1/jobs/${pinned.id}/solution`);
  expect(portfolio.weights['Nestlé']).toBeCloseTo(swingB / (swingA + swingB), 4);
});

it('refuses a portfolio whose dataset is missing or has a gap in the window', async () => {
  await upload('gap', CLEAN);
  const detail = async (data: object) => (await http.post('/v1/jobs', leastRisk(data))).body.detail;
  expect(await detail({ dataset: 'none\0' })).toMatch(/portfolio.data.dataset: there is no dataset/);
  expect(await detail({ dataset: 'gap', version: 2 })).toMatch(/with a version 2/);
  expect(await detail({ dataset: 'gap' })).toMatch(
    /"=B" has no value on 2024-01-15. Choose a lookback of at most 2/,
  );
});
