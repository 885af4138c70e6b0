import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Client } from '@coneyard/client';
import iconv from 'iconv-lite';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ROOT, startStack, type Http, type Stack } from './support/index.js';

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

it('makes one table of the files of a form, and tells which tickers came and went', async () => {
  const client = new Client({ url: http.url });
  const bars = (name: string, close: number) =>
    new File([`Date,Open,Close,Volume\n2024-01-15,1,${close},0\n`], name);
  await client.uploadDataset('form', [bars('KO.csv', 60), bars('Nestlé.csv', 90)]);
  expect(await http.read('/v1/datasets/form/content')).toBe('date,KO,Nestlé\n2024-01-15,60,90\n');
  const { notes } = await client.uploadDataset('form', [bars('KO.csv', 60), bars('PG.csv', 150)]);
  expect(notes.slice(0, 2)).toEqual(['New since version 1: PG.', 'Gone since version 1: Nestlé.']);
  expect((await client.uploadDataset('SPY', bars('any.csv', 470))).assets).toEqual(['SPY']);
});

it.each(['sheets.xlsx', 'zstd.parquet'])('reads %s', async (name) => {
  const { body } = await upload(name, readFileSync(join(ROOT, 'libs/formats/test/fixtures/tables', name)));
  expect(body).toMatchObject({ assets: ['KELP', 'BRK.B'], rows: 3, to: '2024-05-15' });
});

it('loses none of the rows that are appended at once, and takes a repeat for no change', async () => {
  const append = (path: string, day: number) =>
    http.post(`/v1/datasets/${path}`, `date,=B\n2024-01-${day},0.5\n`);
  expect((await append('grown/rows', 19)).status).toBe(404);
  await upload('grown', CLEAN);
  await Promise.all([19, 20, 21].map((day) => append('grown/rows', day)));
  expect(await append('grown/rows', 20)).toMatchObject({ status: 200, body: { version: 4, rows: 7 } });

  await upload('percent?kind=returns&unit=percent&table=1', 'date,=B\n2024-01-18,-1.5\n');
  expect((await append('percent/rows', 19)).body).toMatchObject({ status: 400, field: 'unit' });
  await append('percent/rows?unit=percent', 19);
  expect(await http.read('/v1/datasets/percent/content')).toContain('2024-01-18,-0.015\n2024-01-19,0.005\n');
});

it('stores values by ticker, and serves them as text for a spreadsheet', async () => {
  const { body } = await upload('book?kind=values', 'Symbol;Shares;Note\nBRK.B;1.200,5;=1+1\nKO;;\n');
  expect(body).toMatchObject({
    kind: 'values',
    assets: ['BRK.B', 'KO'],
    columns: ['Shares', 'Note'],
    emptyCells: 2,
  });
  const csv = await http.read('/v1/datasets/book/content');
  expect(csv).toBe("ticker,Shares,Note\nBRK.B,1200.5,'=1+1\nKO,,\n");
  expect(await upload('book', csv)).toMatchObject({ status: 200, body: { version: 1 } });
});
