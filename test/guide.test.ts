import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, it } from 'vitest';
import {
  removeFolder,
  ROOT,
  runCli,
  scratchFolder,
  startUp,
  until,
  type Child,
  type Http,
} from './support/index.js';

const guide = readFileSync(join(ROOT, 'docs/nightly-frontier.md'), 'utf8');
const STOCK_PRICES = resolve(process.env.CONEYARD_CORPUS ?? '../shared/corpus', 'portfolio/stock_prices.csv');

const blocks = (language: string) =>
  [...guide.matchAll(new RegExp(`^\`\`\`${language}\\r?\\n([^]*?)^\`\`\``, 'gm'))].map(([, text]) =>
    text.trim(),
  );
const [startCommand, ...commands] = blocks('sh').flatMap((block) => block.split(/\r?\n/));
const [frontier] = blocks('json');
const rowsOf = (csv: string) => parse<Record<string, any>>(csv, { columns: true, cast: true });

const folder = scratchFolder();
let up: Child;
let http: Http;

async function run(command: string): Promise<void> {
  const [program, ...args] = command.match(/'[^']*'|\S+/g)!.map((word) => word.replaceAll("'", ''));
  const { code, stderr } = await runCli(args, { cwd: folder, env: { CONEYARD_URL: http.url } });
  expect([program, code], `${command}\n${stderr}`).toEqual(['coneyard', 0]);
}

beforeAll(async () => void ({ up, http } = await startUp(join(folder, 'data'), ['--workers', '1'])));
afterAll(async () => {
  await up?.stop();
  removeFolder(folder);
});

it("the guide's commands lead to the results that it shows", { timeout: 180_000 }, async () => {
  expect(startCommand).toBe('coneyard up');
  writeFileSync(join(folder, 'frontier.json'), frontier);
  for (const command of commands) await run(command);

  const textOf = (name: string) => readFileSync(join(folder, name), 'utf8');
  const [titles, , ...shown] = guide.match(/^\|.*\|/gm)!.map((line) => line.match(/[^|\s]+/g)!);
  expect(shown.length).toBeGreaterThan(2);
  for (const name of ['frontier.csv', 'local.csv', 'latest.csv']) {
    const rows = rowsOf(textOf(name));
    expect(rows.map(({ status }) => status)).toEqual(Array(63).fill('optimal'));
    for (const cells of shown) {
      const found = titles.map((title) => rows[Number(cells[0])][title]);
      expect(found, name).toEqual(cells.map((cell) => expect.closeTo(Number(cell), 3)));
    }
  }
  expect(await http.read(/`(\/v1\/schedules\/.*?)`/.exec(guide)![1])).toBe(textOf('latest.csv'));
});

it.skipIf(!existsSync(STOCK_PRICES))(
  'its sweep fires by itself on real prices, and exports weights by ticker',
  async () => {
    const prices = readFileSync(STOCK_PRICES, 'utf8');
    expect((await http.request('PUT', '/v1/datasets/stocks', prices)).status).toBe(201);
    const sweep = JSON.parse(frontier);
    sweep.portfolio.data.dataset = 'stocks';
    sweep.portfolio.holdings = 0.05;
    expect((await http.post('/v1/schedules', { name: 'stocks', cron: '* * * * * *', sweep })).status).toBe(
      201,
    );
    await until(
      'a completed run',
      async () => (await http.get('/v1/schedules/stocks/latest')).status === 200,
    );
    await http.request('PATCH', '/v1/schedules/stocks', { paused: true });
    expect(await http.read('/v1/schedules/stocks/latest')).toMatchObject({
      trigger: 'cron',
      dataset: { version: 1 },
    });

    const rows = rowsOf(await http.read('/v1/schedules/stocks/latest/results?format=csv'));
    const [, ...tickers] = prices.split(/\r?\n/, 1)[0].split(',');
    const totals = rows.map((row) => tickers.reduce((total, ticker) => total + row[`weight.${ticker}`], 0));
    expect(totals).toEqual(Array(63).fill(expect.closeTo(1, 6)));
    // From the reference formulation in CVXPY.
    expect(rows[52]).toMatchObject({
      impact: 0.1,
      aversion: 5,
      primalObjective: expect.closeTo(0.1503106, 6),
      'weight.AMZN': expect.closeTo(0.33591, 4),
    });
  },
);
