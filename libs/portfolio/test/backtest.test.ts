import type { Table } from '@coneyard/models';
import { verify } from '@coneyard/solver';
import { expect, it } from 'vitest';
import { parsePortfolio, planPortfolio, portfolioProblem, solvePortfolio } from '../src/index.js';
import { inputsOf, solved, STOCKS, total } from './solving.js';

const data = { dataset: 'stocks', lookback: 60, periodsPerYear: 252 };
const MANAGED = {
  data,
  objective: { type: 'utility', riskAversion: 8 },
  benchmark: 0.1,
  costs: { linear: 0.002, impact: 0.01 },
  limits: { maxWeight: 0.4, turnover: 0.6 },
  backtest: { from: '2022-02-05', every: 'month' },
};
const rowOf = (date: string) => STOCKS.dates.indexOf(date);
const priced = (row: number) => STOCKS.values[row] as number[];

it('follows the value of the shares that each rebalance buys, less its costs', () => {
  const { rebalances, dates, values, benchmarkValues, summary } = solved(MANAGED).backtest!;
  let [shares, index, cash] = [STOCKS.assets.map(() => 0), STOCKS.assets.map(() => 0), 1];
  dates.forEach((date, k) => {
    const prices = priced(rowOf(date));
    const worth = (counts: number[]) => cash + total(counts.map((count, j) => count * prices[j]));
    let value = worth(shares);
    const indexValue = worth(index);
    const rebalance = rebalances.find((each) => each.date === date);
    if (rebalance) {
      const weights = Object.values(rebalance.weights);
      const trades = weights.map((weight, j) => Math.abs(weight - (shares[j] * prices[j]) / value));
      expect(rebalance.turnover).toBeCloseTo(total(trades), 7);
      expect(rebalance.turnover).toBeLessThan((k === 0 ? 1 : 0.6) + 1e-6);
      value *= 1 - total(trades.map((trade) => 0.002 * trade + 0.01 * trade ** 1.5));
      shares = weights.map((weight, j) => (weight * value) / prices[j]);
      [index, cash] = [prices.map((price) => (0.1 * indexValue) / price), 0];
    }
    expect(values[k]).toBeCloseTo(value, 7);
    expect(benchmarkValues![k]).toBeCloseTo(indexValue, 9);
  });

  const path = [1, ...values.slice(1)];
  const returns = path.slice(1).map((value, k) => value / path[k] - 1);
  const mean = total(returns) / returns.length;
  const volatility = Math.sqrt(
    (252 * total(returns.map((each) => (each - mean) ** 2))) / (returns.length - 1),
  );
  expect(summary).toMatchObject({
    totalReturn: expect.closeTo(values.at(-1)! - 1, 12),
    annualReturn: expect.closeTo(values.at(-1)! ** (252 / returns.length) - 1, 12),
    volatility: expect.closeTo(volatility, 12),
    sharpe: expect.closeTo((252 * mean) / volatility, 10),
    maxDrawdown: expect.closeTo(
      Math.max(...values.map((value, k) => 1 - value / Math.max(1, ...values.slice(0, k)))),
      12,
    ),
    benchmark: { totalReturn: expect.closeTo(benchmarkValues!.at(-1)! - 1, 12) },
    rebalances: 11,
    unsolved: 0,
  });
});

it('decides as a single portfolio does on that date', () => {
  const portfolio = { data, objective: { type: 'min_risk' }, risk: { type: 'cvar' } };
  for (const { date, weights } of solved({ ...portfolio, backtest: { from: '2022-03-01', every: 'quarter' } })
    .backtest!.rebalances) {
    const alone = solved({ ...portfolio, data: { ...data, asOf: date } }).portfolio!.weights;
    for (const ticker of STOCKS.assets) expect(weights[ticker]).toBeCloseTo(alone[ticker], 5);
  }
});

it.each([
  [{ type: 'min_risk' }, 0.95],
  [{ type: 'utility', riskAversion: 20 }, 0.9],
  [{ type: 'max_return', riskLimit: 0.025 }, 0.95],
  [{ type: 'max_sharpe' }, 0.97],
])('for %j, leaving out the scenarios beyond the tail changes no decision', (objective, confidence) => {
  const expectedReturns = Object.fromEntries(STOCKS.assets.map((ticker, j) => [ticker, 0.05 + 0.01 * j]));
  const portfolio = {
    data: { ...data, lookback: 150, expectedReturns },
    objective,
    risk: { type: 'cvar', confidence },
  };
  const { rebalances } = solved({ ...portfolio, backtest: { from: STOCKS.dates[151], every: 7 } }).backtest!;
  expect(rebalances.length).toBeGreaterThan(10);
  for (const { date, weights } of rebalances) {
    const alone = solved({ ...portfolio, data: { ...portfolio.data, asOf: date } }).portfolio!.weights;
    for (const ticker of STOCKS.assets) expect(weights[ticker]).toBeCloseTo(alone[ticker], 5);
  }
});

it.each(['sample', 'ledoit_wolf'])(
  'changes no decision when later prices change, with the estimator %s',
  (estimator) => {
    const portfolio = { ...MANAGED, data: { ...data, estimator, missing: 'drop_assets' } };
    const cut = rowOf('2022-07-01');
    const values = STOCKS.values.map((row, t) =>
      t > cut ? row.map((price, j) => (j === 0 ? null : price! * (1 + 0.1 * Math.sin(t * j)))) : row,
    );
    const [before, after] = [STOCKS, { ...STOCKS, values }].map(
      (stocks) => solved(portfolio, { stocks }).backtest!,
    );
    expect(before.rebalances[5].date).toBe('2022-07-01');
    expect(after.rebalances.slice(0, 6)).toEqual(before.rebalances.slice(0, 6));
    expect(after.rebalances[6].weights).not.toEqual(before.rebalances[6].weights);
  },
);

it.each([
  ['week', '2022-04-20', ['2022-03-30', '2022-04-04', '2022-04-11', '2022-04-18']],
  ['month', '2022-06-01', ['2022-03-30', '2022-04-01', '2022-05-02']],
  ['quarter', undefined, ['2022-03-30', '2022-04-01', '2022-07-01', '2022-10-03']],
  [3, '2022-04-08', ['2022-03-30', '2022-04-04', '2022-04-07']],
])('rebalances every %s', (every, to, dates) => {
  const { backtest } = solved({
    data,
    objective: { type: 'min_risk' },
    backtest: { from: '2022-03-30', to, every },
  });
  expect(backtest!.rebalances.map(({ date }) => date)).toEqual(dates);
  expect(backtest!.dates.at(-1)).toBe(to ?? STOCKS.dates.at(-1));
});

it('keeps the drifted holdings on an infeasible date, and says why', () => {
  const { backtest, notes } = solved({
    data,
    objective: { type: 'min_risk', targetReturn: 0.6 },
    backtest: MANAGED.backtest,
  });
  const k = backtest!.rebalances.findIndex(({ status }) => status !== 'optimal');
  const [before, kept] = backtest!.rebalances.slice(k - 1);
  expect(kept).toMatchObject({
    status: 'prim_infeas_cer',
    turnover: 0,
    cost: 0,
    note: expect.stringMatching(/kept: targetReturn is 60%; the most is/),
  });
  const grown = Object.values(before.weights).map(
    (weight, j) => (weight * priced(rowOf(kept.date))[j]) / priced(rowOf(before.date))[j],
  );
  expect(Object.values(kept.weights)).toEqual(
    grown.map((amount) => expect.closeTo(amount / total(grown), 8)),
  );
  expect(notes).toEqual([expect.stringContaining(`kept at ${backtest!.summary.unsolved} of 11 rebalances`)]);
});

it('sells an asset whose prices stop, and buys one once it has a whole window', () => {
  const values = STOCKS.values.map((row, t) =>
    row.map((price, j) => ((j === 0 && t > 150) || (j === 1 && t < 100) ? null : price)),
  );
  const portfolio = {
    data: { ...data, missing: 'drop_assets' },
    objective: { type: 'risk_parity' },
    costs: { linear: 0.01 },
    backtest: MANAGED.backtest,
  };
  const { rebalances } = solved(portfolio, { stocks: { ...STOCKS, values } }).backtest!;
  for (const { date, weights } of rebalances) {
    expect(['AAPL' in weights, 'BAC' in weights]).toEqual([rowOf(date) <= 150, rowOf(date) >= 160]);
  }
  const sale = rebalances.find(({ note }) => note)!;
  expect(sale).toMatchObject({
    note: expect.stringMatching(/Sold.*AAPL/),
    cost: expect.closeTo(0.01 * sale.turnover, 12),
  });
});

it('accrues interest on cash and the fees for borrowing', () => {
  const dates = ['2024-01-31', '2024-02-29', '2024-03-31', '2024-04-30'];
  const flat: Table = {
    kind: 'returns',
    dates,
    assets: ['A', 'B'],
    values: [
      [0.1, 0],
      [0, 0.1],
      [0, 0],
      [0, 0],
    ],
  };
  const fixed = { A: 1.7, B: -0.5 };
  const { backtest } = solved(
    {
      data: { dataset: 'flat', periodsPerYear: 12, cashReturn: 0.012 },
      objective: { type: 'min_risk' },
      costs: { borrow: 0.024, margin: 0.036 },
      limits: { minWeight: fixed, maxWeight: fixed, cash: { min: -1 } },
      backtest: { from: '2024-02-29', every: 1 },
    },
    { flat },
  );
  const growth = 1 - 0.5 * 0.002 - 0.2 * (0.001 + 0.003);
  expect(backtest!.values).toEqual([1, growth, growth ** 2].map((value) => expect.closeTo(value, 9)));
});

it('has a problem that its result solves', () => {
  const { portfolio } = planPortfolio(parsePortfolio(MANAGED), inputsOf());
  const result = solvePortfolio(portfolio);
  expect(verify(portfolioProblem(portfolio, result.backtest), result, 1e-6).holds).toBe(true);
});

it('ends at the time limit with what it has', () => {
  const result = solvePortfolio(planPortfolio(parsePortfolio(MANAGED), inputsOf()).portfolio, {
    timeLimitSeconds: 1e-9,
  });
  expect(result).toMatchObject({
    status: 'unknown',
    termination: 'time_limit',
    portfolio: null,
    backtest: { dates: ['2022-02-07'] },
  });
});

it.each([
  [
    { backtest: { from: '2021-11-01', every: 5 } },
    /lookback: the dataset has \d returns up to 2021-11-01, but 60 are needed/,
  ],
  [{ backtest: { from: '2030-01-01', every: 5 } }, /backtest.from: .* the data end on 2022-12-28/],
  [{ backtest: { from: '2022-06-01', to: '2022-05-01', every: 5 } }, /backtest.to: must be after from/],
  [
    { backtest: { from: '2022-06-01', every: 'year' } },
    /backtest.every: expected a number of rows, or one of week/,
  ],
  [{ data: { ...data, asOf: '2022-06-01' } }, /asOf: has no effect in a backtest/],
])('is refused with %j', (changes, message) =>
  expect(() => solved({ ...MANAGED, ...changes })).toThrow(message),
);
