// A series this long is stored in binary and in several parts, and its portfolio's matrices are never listed.
import { tableToCsv } from '@coneyard/formats';
import type { Portfolio, Table } from '@coneyard/models';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { madeUpPrices } from '../bench/portfolios/markets.js';
import { solve, solvePortfolio, verify } from '../libs/sdk/src/index.js';
import { startStack, type Stack } from './support/index.js';

const PATH = '/v1/datasets/long';
const table = madeUpPrices(700, 800);
table.values[790][3] = null;
const rowsOf = (start: number, end?: number): Table => ({
  ...table,
  dates: table.dates.slice(start, end),
  values: table.values.slice(start, end),
});

let stack: Stack;
beforeAll(async () => {
  stack = await startStack();
  await stack.http.request('PUT', PATH, tableToCsv(rowsOf(0, 795)));
  await stack.http.post(`${PATH}/rows`, tableToCsv(rowsOf(795)));
});
afterAll(() => stack?.stop());

test('it comes back as it was uploaded and appended to', async () => {
  expect(await stack.http.read(PATH)).toMatchObject({ version: 2, rows: 801, emptyCells: 1 });
  expect((await stack.http.read(`${PATH}/content`)) === tableToCsv(table)).toBe(true);
});

test.each([
  ['the returns as factors', { lookback: 150, estimator: 'ledoit_wolf', missing: 'drop_assets' }],
  [
    'a dense covariance of some assets',
    { assets: table.assets.slice(0, 400).reverse(), missing: 'drop_dates' },
  ],
])('a portfolio with %s is that of the table itself, and of its listed problem', async (_, data) => {
  const { http } = stack;
  const portfolio = {
    data: { dataset: 'long', periodsPerYear: 252, ...data },
    objective: { type: 'utility', riskAversion: 5 },
    limits: { maxWeight: 0.05 },
  } as Portfolio;
  const job = `/v1/jobs/${(await http.submit('/v1/jobs', { portfolio })).id}`;
  await http.ended(job);
  const [solution, problem] = [await http.read(`${job}/solution`), await http.read(`${job}/problem`)];
  expect(solution.portfolio.weights).toEqual(
    solvePortfolio(portfolio, { dataset: table }).portfolio?.weights,
  );
  expect(
    problem.objective.quadratic.values.length + problem.constraints.matrix.values.length,
  ).toBeGreaterThan(2 ** 16);
  expect(verify(problem, solution).holds).toBe(true);
  expect(solve(problem).primalObjective).toBeCloseTo(solution.primalObjective, 9);
});

test('its gap is named', async () => {
  const portfolio = { data: { dataset: 'long' }, objective: { type: 'min_risk' } };
  const { body } = await stack.http.post('/v1/jobs', { portfolio });
  expect(body.detail).toContain(`"S3.A" has no value on ${table.dates[790]}`);
});
