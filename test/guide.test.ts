import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Child, CLI, removeFolder, ROOT, scratchFolder, startUp, until, type Http } from './support/index.js';

const guide = readFileSync(join(ROOT, 'docs/nightly-frontier.md'), 'utf8');
const STOCK_PRICES = resolve(process.env.CONEYARD_CORPUS ?? '../shared/corpus', 'portfolio/stock_prices.csv');

const blocks = (language: string) =>
  [...guide.matchAll(new RegExp(`^\`\`\`${language}\\r?\\n([^]*?)^\`\`\``, 'gm'))].map(([, text]) =>
    text.trim(),
  );
const [startCommand, ...commands] = blocks('sh').flatMap((block) => block.split(/\r?\n/));
const tables = guide.match(/(?:^\|.*\r?\n)+/gm)!.map((table) =>
  table
    .trim()
    .split('\n')
    .map((line) => line.match(/[^|\s]+/g)!),
);
const rowsOf = (csv: string) => parse<Record<string, any>>(csv, { columns: true, cast: true });

const folder = scratchFolder();
let up: Child;
let http: Http;

/** Gives all that the command printed. */
async function run(command: string): Promise<string> {
  const script = `coneyard() { "${process.execPath}" "${CLI}" "$@"; }; ${command}`;
  const { code, stdout, stderr } = await new Child('sh', ['-c', script], {
    cwd: folder,
    env: { CONEYARD_URL: http.url },
  }).finished;
  expect(code, `${command}\n${stderr}`).toBe(0);
  return stdout + stderr;
}

beforeAll(async () => void ({ up, http } = await startUp(join(folder, 'data'), ['--workers', '1'])));
afterAll(async () => {
  await up?.stop();
  removeFolder(folder);
});

it("the guide's commands lead to the results that it shows", { timeout: 600_000 }, async () => {
  expect(startCommand).toBe('coneyard up');
  const saved = [...guide.matchAll(/Save [^`]*`([^`]+)`[^]*?^```\w+\r?\n([^]*?)^```/gm)];
  expect(saved).toHaveLength(4);
  for (const [, name, content] of saved) writeFileSync(join(folder, name), content);
  let printed = '';
  for (const command of commands) printed += await run(command);

  const textOf = (name: string) => readFileSync(join(folder, name), 'utf8');
  ['first.json', 'second.json'].forEach((name, night) => {
    const { portfolio } = JSON.parse(textOf(name));
    const [[, ...tickers], , ...rows] = tables[night];
    for (const [field, ...shown] of rows) {
      // Rounding to whole shares may go either way.
      const errors = tickers.map((ticker, k) => Math.abs(portfolio[field][ticker] - Number(shown[k])));
      expect(Math.max(...errors), `${field} in ${name}`).toBeLessThanOrEqual(1);
    }
  });
  expect(printed).toMatch(/"KILN".*\nThe night failed|The night failed[^]*"KILN"/);
  expect(printed).toMatch(
    /UTC-0[45]:00 .* prices v2, book v3 +failed .*\n.* prices v2, book v2 +solved .*\n.* prices v1, book v1 +solved /,
  );
  expect(printed).toMatch(/Warning: a later run, .* it failed/);
  expect(textOf('latest.json')).toBe(textOf('second.json'));
  expect(await http.read(/`(\/v1\/schedules\/.*?)`/.exec(guide)![1])).toEqual(
    JSON.parse(textOf('second.json')),
  );

  const [titles, , ...shown] = tables[2];
  for (const name of ['frontier.csv', 'local.csv']) {
    const rows = rowsOf(textOf(name));
    expect(rows.map(({ status }) => status)).toEqual(Array(21).fill('optimal'));
    for (const cells of shown) {
      const found = titles.map((title) => rows[Number(cells[0])][title]);
      expect(found, name).toEqual(cells.map((cell) => expect.closeTo(Number(cell), 3)));
    }
  }
});

it.skipIf(!existsSync(STOCK_PRICES))(
  'a frontier fires by itself on real prices, and exports weights by ticker',
  async () => {
    const prices = readFileSync(STOCK_PRICES, 'utf8');
    expect((await http.request('PUT', '/v1/datasets/stocks', prices)).status).toBe(201);
    const sweep = {
      portfolio: {
        data: { dataset: 'stocks', lookback: 756, estimator: 'ledoit_wolf', periodsPerYear: 252 },
        objective: { type: 'utility', riskAversion: 'aversion' },
        holdings: 0.05,
        costs: { linear: 0.001, impact: 'impact' },
        limits: { maxWeight: 0.4 },
      },
      grid: { impact: [0, 0.02, 0.1], aversion: { from: 0.5, to: 50, count: 21, scale: 'log' } },
    };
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
