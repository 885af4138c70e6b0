import { examplePrices } from '@coneyard/portfolio';
import { verify } from '@coneyard/solver';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Stack, startStack } from './support/index.js';

const data = { dataset: 'prices', lookback: 60, periodsPerYear: 252 };
const objective = { type: 'utility', riskAversion: 5 };
const backtest = { from: '2024-03-01', every: 'month' };
const walked = { data, objective, benchmark: 0.1, costs: { linear: 0.001 }, backtest };

let stack: Stack;
beforeAll(async () => {
  stack = await startStack({ workers: 1 });
  await stack.http.request(
    'PUT',
    '/v1/datasets/prices',
    examplePrices({ days: 200, lastDate: '2024-06-28' }),
  );
});
afterAll(() => stack.stop());

async function completed(kind: 'jobs' | 'sweeps', body: object): Promise<string> {
  const path = `/v1/${kind}/${(await stack.http.submit(`/v1/${kind}`, body)).id}`;
  expect(await stack.http.ended(path)).toMatchObject({ state: 'completed' });
  return path;
}
const shown = async (path: string) => (await stack.cli(['status', path.split('/').at(-1)!])).stdout;

test('a backtest is stored whole, as a job and as a point, with the problem that its result solves', async () => {
  const job = await completed('jobs', { portfolio: walked });
  const sweep = await completed('sweeps', {
    portfolio: { ...walked, data: { ...data, lookback: 'days' } },
    grid: { days: [40, 60] },
  });
  const { backtest: alone } = await stack.http.read(`${job}/solution`);
  expect(alone.rebalances.map(({ date }: any) => date)).toEqual([
    '2024-03-01',
    '2024-04-01',
    '2024-05-01',
    '2024-06-03',
  ]);
  for (const path of [job, `${sweep}/points/1`]) {
    const solution = await stack.http.read(`${path}/solution`);
    expect(solution.backtest.values).toEqual(alone.values.map((value: number) => expect.closeTo(value, 5)));
    expect(verify(await stack.http.read(`${path}/problem`), solution, 1e-6).holds).toBe(true);
  }
  const rows = await stack.http.ndjson(`${sweep}/results?include=x`);
  expect(Object.keys(rows[1].backtest)).toEqual(['summary']);
  expect(rows[1].backtest.summary.sharpe).toBeCloseTo(alone.summary.sharpe, 3);
  expect(await shown(job)).toMatch(new RegExp(`Sharpe ratio +${alone.summary.sharpe.toFixed(2)}`));
});

test('the API and the command line give the same reason for an infeasible portfolio', async () => {
  const portfolio = { data, objective: { type: 'min_risk', targetReturn: 9 }, limits: { maxWeight: 0.4 } };
  const job = await completed('jobs', { portfolio });
  const { message } = (await stack.http.read(`${job}/solution`)).infeasibility;
  expect(message).toMatch(/^targetReturn is 900%; with maxWeight 40% the most is [\d.]+%$/);
  expect(await shown(job)).toContain(message);
});

test('a table of accounts is rebalanced, and each row has its id', async () => {
  const table = 'account,cap,cash,AMBR,JETY,GONE\n007,0.4,2500,120,15,\nB-2,0.05,0,,40,\nC-3,0.5,0,1,1,1\n';
  expect((await stack.http.request('PUT', '/v1/datasets/accounts?kind=values', table)).status).toBeLessThan(
    300,
  );
  const portfolio = { data, objective, holdingsUnit: 'shares', limits: { maxWeight: 'cap' } };
  const sweep = await completed('sweeps', { portfolio, accounts: { dataset: 'accounts' } });
  const rows = await stack.http.ndjson(`${sweep}/results`);
  expect(rows).toMatchObject([
    { account: '007', status: 'optimal', portfolio: { holdingsUnit: 'shares' } },
    { account: 'B-2', infeasibility: { message: 'budget is 100%; with maxWeight 5% the most is 50%' } },
    { account: 'C-3', state: 'failed', error: expect.stringContaining('"GONE"') },
  ]);
  expect(Object.values(rows[0].portfolio.trades).every(Number.isInteger)).toBe(true);
  expect(await stack.http.read(`${sweep}/results?format=csv`)).toMatch(
    /^index,account,cap,.*\r?\n0,007,0.4,/,
  );
  expect(Object.keys((await stack.http.read(`${sweep}/plot`)).assets)).toHaveLength(10);
});
