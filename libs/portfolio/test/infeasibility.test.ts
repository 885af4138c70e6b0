import { expect, it } from 'vitest';
import { solved } from './solving.js';

const data = {
  assets: ['A', 'B', 'C'],
  expectedReturns: [0.2, 0.16, 0.1],
  covariance: [
    [0.04, 0, 0],
    [0, 0.04, 0],
    [0, 0, 0.02],
  ],
};
const least = { type: 'min_risk' };
const first = { name: 'first', assets: ['A', 'B'] };

it.each([
  [
    { objective: { ...least, targetReturn: 0.3 }, limits: { maxWeight: 0.4 } },
    'targetReturn is 30%; with maxWeight 40% the most is 16.4%',
  ],
  [
    { objective: { ...least, targetReturn: 0.20001 }, limits: { leverage: 2 } },
    'targetReturn is 20.001%; the most is 20%',
  ],
  [
    {
      objective: { ...least, targetReturn: 0.3 },
      limits: { maxWeight: { A: 0.3 }, groups: [{ ...first, max: 0.5 }] },
    },
    'targetReturn is 30%; with maxWeight 30% for A and the max of group first 50% the most is 14.2%',
  ],
  [
    { objective: { type: 'max_return', riskLimit: 0.05 }, risk: { type: 'volatility' } },
    'riskLimit is 5%; the least is 10%',
  ],
  [{ objective: { type: 'max_return', riskLimit: 0.005 } }, 'riskLimit is 0.005; the least is 0.01'],
  [{ objective: { type: 'max_sharpe', riskFreeRate: 0.25 } }, 'riskFreeRate is 25%; the most is 20%'],
  [{ objective: least, limits: { maxWeight: 0.3 } }, 'budget is 100%; with maxWeight 30% the most is 90%'],
  [
    { objective: { type: 'max_sharpe' }, limits: { minWeight: 0.4 } },
    'budget is 100%; with minWeight 40% the least is 120%',
  ],
  [
    {
      objective: { ...least, targetReturn: 0.1 },
      holdings: { A: 1 },
      limits: { maxWeight: 0.5, turnover: 0.2 },
    },
    'turnover is 20%; with maxWeight 50% the least is 100%',
  ],
  [
    { objective: { type: 'max_sharpe' }, limits: { maxWeight: 0.4, groups: [{ ...first, min: 0.9 }] } },
    'the min of group first is 90%; with maxWeight 40% the most is 80%',
  ],
  [
    { objective: least, limits: { exposures: [{ name: 'beta', values: [1.2, 1, 0.7], max: 0.5 }] } },
    'the max of exposure beta is 0.5; the least is 0.7',
  ],
  [
    { objective: least, benchmark: { A: 1 }, limits: { maxWeight: { A: 0.9 }, trackingError: 0.01 } },
    'trackingError is 1%; with maxWeight 90% for A the least is 2.31%',
  ],
])('%j is explained', (portfolio, message) => {
  expect(solved({ data, ...portfolio })).toMatchObject({
    status: 'prim_infeas_cer',
    portfolio: null,
    infeasibility: { message },
  });
});

it('names a value at which the portfolio can be solved', () => {
  const portfolio = (targetReturn: number) => ({
    data: { dataset: 'stocks', periodsPerYear: 252 },
    objective: { ...least, targetReturn },
    holdings: 0.1,
    costs: { linear: 0.01, impact: 0.02 },
    limits: { maxWeight: 0.25, turnover: 0.8 },
  });
  const { fields, attainable } = solved(portfolio(2)).infeasibility!;
  expect(fields).toEqual(['objective.targetReturn', 'limits.maxWeight', 'limits.turnover']);
  expect([-1e-5, 1e-5].map((step) => solved(portfolio(attainable!.value + step)).status)).toEqual([
    'optimal',
    'prim_infeas_cer',
  ]);
});
