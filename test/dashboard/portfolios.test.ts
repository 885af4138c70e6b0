import { examplePrices } from '@coneyard/portfolio';
import { parse } from 'csv-parse/sync';
import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import {
  button,
  cells,
  chart,
  checkAccess,
  Dashboard,
  download,
  drop,
  field,
  firstCells,
  heading,
  link,
  rows,
  sees,
  soon,
} from './browser.js';
import { NAMED_POW1, solveJob, solveSweep } from './fixtures.js';

const dashboard = new Dashboard();
const DATA = { dataset: 'prices', periodsPerYear: 252 };

async function visitWithPrices(path = '/') {
  const visit = await dashboard.visit({ reducedMotion: 'reduce' });
  await visit.client.uploadDataset('prices', examplePrices());
  await visit.page.goto(path);
  return visit;
}

async function vary(page: Page, label: string, way: string): Promise<void> {
  await button(page, `Vary ${label}`).click();
  await page.getByRole('menuitem', { name: way }).click();
}

async function addTicker(page: Page, within: Locator, ticker: string, value: string): Promise<void> {
  await field(within, 'Add a ticker').click();
  await field(within, 'Add a ticker').fill(ticker);
  await page.getByRole('listbox').getByRole('option', { name: ticker }).click();
  await field(within, ticker).fill(value);
}

const showAs = (page: Page, view: string) =>
  page.getByRole('radiogroup', { name: 'Edit as' }).getByText(view).click();
const legend = (page: Page) =>
  page.getByRole('list', { name: 'Legend of Efficient frontier' }).getByRole('listitem').allTextContents();

test('any number becomes an axis, and each frontier gets a line and a name', async () => {
  const { page, client } = await visitWithPrices('/new');
  await page.getByRole('radio', { name: /^Efficient frontier/ }).click();
  await vary(page, 'Maximum weight', 'Sweep over a range');
  const axis = page.getByRole('group', { name: 'Maximum weight' });
  await field(axis, 'To').fill('40');
  await field(axis, 'Steps').fill('3');
  await field(page, 'Holdings').selectOption('The same in each asset');
  await sees(page, 'A sweep of 120 portfolios');
  await checkAccess(page);
  await button(page, 'Run').click();
  await sees(page, '120 of 120 points');
  await soon(() => legend(page)).toEqual([
    'maxWeight 20%',
    'maxWeight 30%',
    'maxWeight 40%',
    'Best Sharpe ratio',
    'Holdings',
    'Assets',
  ]);
  await sees(chart(page, 'Efficient frontier'), 'BYTE');
  for (const name of ['Efficient frontier', 'Weights along the frontier']) {
    const ticks = await chart(page, name).getByText(/%$/).allTextContents();
    expect(ticks.length).toBeGreaterThan(6);
    expect(ticks.filter((tick) => !/^\d+%$/.test(tick))).toEqual([]);
  }

  // Without its axes it is a job again.
  await link(page, 'Edit and run again').click();
  await button(axis, 'Use one value').click();
  await page.getByRole('radio', { name: /^Best Sharpe/ }).click();
  await button(page, 'Run').click();
  await heading(page, 'Portfolio').waitFor();
  const request = await client.getJobRequest((await client.listJobs()).items[0].id);
  expect(request.portfolio).toMatchObject({ objective: { type: 'max_sharpe' }, limits: { maxWeight: 0.2 } });
});

test('mistakes stand beside their fields, and pasted JSON keeps what the form does not show', async () => {
  const { page, client } = await visitWithPrices('/new');
  const errorOf = (label: string) =>
    field(page, label).evaluate((input) =>
      input === document.activeElement ? input.closest('.mantine-InputWrapper-root')!.textContent : '',
    );
  await field(page, 'Maximum weight').fill('forty');
  await button(page, 'Run').click();
  await soon(() => errorOf('Maximum weight')).toContain('Enter a number');
  await field(page, 'Maximum weight').fill('');
  await field(page, 'Look back').fill('5000');
  await button(page, 'Run').click();
  await soon(() => errorOf('Look back')).toMatch(/756/);
  await checkAccess(page);

  await showAs(page, 'JSON');
  const text = field(page, 'Request as JSON');
  expect(JSON.parse(await text.inputValue()).portfolio.data.lookback).toBe(5000);
  await text.fill('{"data": ');
  await sees(page, 'This JSON cannot be read');
  const portfolio = {
    data: { ...DATA, excludedAssets: ['GONE'] },
    objective: { type: 'min_risk' },
    limits: { maxweight: 0.3 },
  };
  await text.fill(JSON.stringify(portfolio));
  await button(page, 'Run').click();
  await sees(page.getByRole('alert'), /did you mean "?maxWeight/);
  await text.fill(JSON.stringify({ ...portfolio, limits: { maxWeight: { '*': 0.3, JETY: 0.07 } } }));
  await showAs(page, 'Form');
  expect(await field(page, 'JETY').inputValue()).toBe('7');
  await addTicker(page, page.getByRole('group', { name: 'Maximum weight' }), 'GRVE', '12.5');
  await button(page, 'Run').click();
  await sees(rows(page, 'Weights').filter({ hasText: 'GRVE' }), '12.50%');
  expect((await client.getJobRequest((await client.listJobs()).items[0].id)).portfolio).toEqual({
    ...portfolio,
    limits: { maxWeight: { '*': 0.3, JETY: 0.07, GRVE: 0.125 } },
  });
  await page.goBack();
  await soon(() => field(page, 'GRVE').inputValue()).toBe('12.5');
});

test('groups, exposures, views, cash and costs reach the server as they were entered', async () => {
  const { page, client } = await visitWithPrices();
  const facts = ['AMBR', 'BYTE', 'CIRQ', 'DUNE', 'EMBR', 'FJRD', 'GRVE', 'HRTH', 'ISLE', 'JETY'].map(
    (ticker, at) => `${ticker},${1.5 - at / 8},${at < 5 ? 'growth' : 'value'}`,
  );
  await client.uploadDataset('facts', ['ticker,beta,style', ...facts].join('\n'), { kind: 'values' });
  await page.goto('/new');
  for (const fold of ['Assets, dates and forecasts', 'Other costs', 'Number of assets, cash and leverage'])
    await page.getByText(fold).click();
  await field(page, 'Estimate').selectOption('Exponentially weighted');
  await page.getByRole('radio', { name: /^Most return/ }).click();
  await field(page, 'Benchmark').selectOption('The same in each asset');
  for (const noun of ['view', 'group', 'exposure']) await button(page, `Add ${noun}`).click();
  await addTicker(page, page.getByRole('group', { name: 'View 1' }), 'GRVE', '100');
  const group = page.getByRole('group', { name: 'Group 1' });
  await field(group, 'Members').selectOption('A group per value of a column');
  await field(group, 'Column').selectOption('style');
  await field(group, 'At most').fill('70');
  const exposure = page.getByRole('group', { name: 'Exposure 1' });
  await button(exposure, 'Use one value').click();
  await vary(page, "Each asset's value", 'Take from a dataset');
  await field(exposure, 'At most').fill('0.8');
  const entries = {
    'Will return': '12',
    'Confidence in the view': '60',
    'Name of the group': 'style',
    'Name of the exposure': 'beta',
    'Minimum weight': '-5',
    'Maximum tracking error': '6',
    'Gross exposure': '130',
    'Most cash': '10',
    'Return on cash': '2',
    'Borrowing fee': '0.5',
    'Market impact': '1',
  };
  for (const [label, text] of Object.entries(entries)) await field(page, label).fill(text);
  await checkAccess(page);
  await button(page, 'Run').click();
  await soon(() => page.getByRole('main').textContent()).toContain('Exposure beta');
  expect((await client.getJobRequest((await client.listJobs()).items[0].id)).portfolio).toEqual({
    data: {
      ...DATA,
      estimator: 'ewma',
      halfLife: 63,
      cashReturn: 0.02,
      blackLitterman: { views: [{ weights: { GRVE: 1 }, return: 0.12, confidence: 0.6 }] },
    },
    objective: { type: 'max_return', riskLimit: 0.15 },
    risk: { type: 'volatility' },
    benchmark: 0.1,
    costs: { borrow: 0.005, impact: 0.01 },
    limits: {
      minWeight: -0.05,
      trackingError: 0.06,
      leverage: 1.3,
      cash: { max: 0.1 },
      groups: [{ name: 'style', by: { dataset: 'facts', column: 'style' }, max: 0.7 }],
      exposures: [{ name: 'beta', values: { dataset: 'facts', column: 'beta' }, max: 0.8 }],
    },
  });
});

test('a backtest shows its value and drawdown against the benchmark', async () => {
  const { page, client } = await visitWithPrices('/new');
  await field(page, 'Benchmark').selectOption('The same in each asset');
  await page.getByRole('switch', { name: 'Backtest' }).check({ force: true });
  await field(page, 'Rebalance').selectOption('Every quarter');
  await button(page, 'Run').click();
  await sees(chart(page, 'Drawdown over time'), /^-\d+%$/);
  const { summary, rebalances } = (await client.getJobSolution((await client.listJobs()).items[0].id))
    .backtest!;
  await sees(page, `Benchmark ${summary.benchmark!.sharpe!.toFixed(2)}`);
  expect((await firstCells(page, 'Rebalances'))[0]).toBe(rebalances.at(-1)!.date);
  await checkAccess(page);
});

test('accounts are listed by their ids, and their trades come in one file', async () => {
  const { page } = await visitWithPrices();
  await drop(
    page,
    'clients.csv',
    'account,ticker,amount\n=Smith,AMBR,50000\n=Smith,JETY,50000\nØstby,BYTE,20000\n',
  );
  await button(page, 'Submit dataset').click();
  await sees(rows(page, 'Values'), '20000');
  await link(page, 'New portfolio').click();
  await field(page, 'Accounts').selectOption('Every account in clients');
  await field(page, 'Holdings are in').selectOption('Money');
  await button(page, 'Run').click();
  await soon(() => firstCells(page, 'Points')).toEqual(['=Smith', 'Østby']);
  const trades: any[] = parse((await download(page, 'Trades of all accounts')).text, {
    columns: true,
    bom: true,
  });
  for (const account of ["'=Smith", 'Østby']) {
    const amounts = trades.filter((trade) => trade.account === account).map(({ trade }) => Number(trade));
    expect(amounts.length).toBeGreaterThan(2);
    expect(amounts.reduce((sum, amount) => sum + amount)).toBeCloseTo(0, 0);
  }

  // All of Østby is in one asset, so a cap of 50% takes a turnover of 100%.
  await link(page, 'Edit and run again').click();
  await field(page, 'Maximum weight').fill('50');
  await field(page, 'Maximum turnover').fill('50');
  await button(page, 'Schedule it').click();
  await button(page, 'Create and run now').click();
  await sees(rows(page, 'Accounts that were not solved').filter({ hasText: 'Østby' }), /the least is 100%/);
  await link(page, 'Overview').click();
  await sees(rows(page, 'Needs attention'), 'Of 2 accounts, 1 could not be solved');
});

test('a limit on the number of assets shows the search, with its bound and gap', async () => {
  const { page } = await visitWithPrices('/new');
  await page.getByText('Number of assets, cash and leverage').click();
  await field(page, 'Most assets held').fill('3');
  await button(page, 'Run').click();
  await soon(() => rows(page, 'Weights').count()).toBe(3);
  await sees(page, 'Gap');
  await page.getByText("The solver's view").click();
  await sees(chart(page, 'Search plot'), 'Bound');
});

test('any two sweeps or jobs are compared, with what was asked differently', async () => {
  const { page, client } = await visitWithPrices();
  const frontier = (name: string, maxWeight: number): any => ({
    name,
    portfolio: {
      data: DATA,
      objective: { type: 'utility', riskAversion: 'aversion' },
      limits: { maxWeight },
    },
    grid: { aversion: [0.01, 2, 8] },
  });
  await solveSweep(client, frontier('loose', 0.5));
  await page.goto(`/sweeps/${(await solveSweep(client, frontier('tight', 0.25))).id}`);
  await link(page, 'Compare').click();
  await field(page, 'Before').fill('loo');
  await page.getByRole('option', { name: /^loose/ }).click();
  await soon(() => cells(page, 'Changes of input')).toEqual([['limits.maxWeight', '0.5', '0.25']]);
  await field(page, 'Point').click();
  await page.getByRole('option', { name: 'aversion 0.01' }).click();
  await sees(rows(page, 'Changes of weight').filter({ hasText: 'BYTE' }), '−25.00%');
  expect(await legend(page)).toEqual(expect.arrayContaining(['Before', 'After']));
  await checkAccess(page);

  const richer = { ...NAMED_POW1, constraints: { ...NAMED_POW1.constraints, lower: [4], upper: [4] } };
  const [before, after] = await Promise.all([NAMED_POW1, richer].map((problem) => solveJob(client, problem)));
  await page.goto(`/compare?before=jobs/${before.id}&after=jobs/${after.id}`);
  const [earlier, later] = await Promise.all(
    [before, after].map(async ({ id }) => (await client.getJobSolution(id)).x!),
  );
  const sizes = later.map((value, index) => Math.abs(value - earlier[index]));
  const mover = NAMED_POW1.variables.names[sizes.indexOf(Math.max(...sizes))];
  await soon(async () => (await firstCells(page, 'Changes of value'))[0]).toBe(mover);
});

test('several files make one dataset, and a refusal names the control that mends it', async () => {
  const { page, client } = await dashboard.visit();
  const quotes = (close: number) =>
    `Date,Open,High,Low,Close,Adj Close,Volume\n2024-03-04,9,12,8,11,${close},500\n2024-03-05,9,12,8,11,${close + 1},700\n`;
  await drop(page, 'AAA.csv', quotes(9), { 'BRK.B.csv': quotes(10) });
  await button(page, 'Submit dataset').click();
  await soon(() => cells(page, 'Latest rows')).toEqual([
    ['2024-03-05', '10', '11'],
    ['2024-03-04', '9', '10'],
  ]);
  expect((await client.getDataset('prices')).assets).toEqual(['AAA', 'BRK.B']);

  await link(page, 'Overview').click();
  await drop(page, 'factors.csv', 'date,A,B\n2024-01-31,2.5,-3.1\n2024-02-29,-1.8,4.2\n2024-03-29,3.3,1.7\n');
  await field(page, 'The file holds').selectOption('Returns');
  await button(page, 'Submit dataset').click();
  await sees(page.getByRole('alert'), /“Unit”.*“Percent”/);
  expect(await page.getByRole('alert').textContent()).not.toMatch(/\w=\w| option/);
  await field(page, 'Unit').selectOption('Percent');
  await button(page, 'Submit dataset').click();
  await soon(async () => (await cells(page, 'Latest rows'))[0]).toEqual(['2024-03-29', '0.033', '0.017']);
});
