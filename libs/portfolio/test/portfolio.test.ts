import { countNonzeros } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { parsePortfolio, planPortfolio, portfolioProblem } from '../src/index.js';
import { mandateOf } from '../src/mandate/mandate.js';
import { MarketReader } from '../src/market/market.js';
import { Formulator } from '../src/model/objectives.js';
import { sizeOf } from '../src/model/size.js';
import { GIVEN, HISTORY, PRICES, UTILITY } from './markets.js';
import { inputsOf } from './solving.js';

const plan = (changes: object) =>
  planPortfolio(parsePortfolio({ data: GIVEN, objective: UTILITY, ...changes }), {
    datasets: [{ name: 'p', version: 3, table: PRICES }],
  });

it.each([
  [{ data: { assets: ['A'] } }, /data: needs exactly one of dataset, returns, covariance, factors/],
  [{ data: { ...GIVEN, ...HISTORY } }, /but has returns and covariance/],
  [{ data: { ...GIVEN, lookback: 5 } }, /data.lookback: applies only to a dataset/],
  [{ data: { ...GIVEN, estimator: 'sample' } }, /data.estimator: applies only to a dataset or to returns/],
  [{ data: { ...GIVEN, expectedReturns: undefined } }, /expectedReturns: is required with covariance/],
  [{ data: { ...GIVEN, expectedReturns: { A: 1 } } }, /expectedReturns: has no value for "B"/],
  [{ data: { ...GIVEN, assets: ['A', 'A'] } }, /assets\[1\]: "A" is listed twice/],
  [{ data: { ...GIVEN, covariance: [[1, 0], [0]] } }, /covariance\[1\]: has 1 entries, but needs 2/],
  [
    {
      data: {
        ...GIVEN,
        covariance: [
          [1, 0],
          [0.5, 1],
        ],
      },
    },
    /covariance\[0\]\[1\]: .*symmetric/,
  ],
  [
    {
      data: {
        ...GIVEN,
        covariance: [
          [1, 2],
          [2, 1],
        ],
      },
    },
    /covariance: is not positive semidefinite/,
  ],
  [
    {
      data: {
        ...GIVEN,
        covariance: [
          [0, 1],
          [1, 0],
        ],
      },
    },
    /covariance: is not positive semidefinite/,
  ],
  [{ risk: { type: 'cvar' } }, /risk.type: cvar needs scenarios/],
  [{ data: HISTORY, risk: { type: 'cvar', confidence: 95 } }, /confidence: must be between 0 and 1/],
  [{ data: HISTORY, risk: { type: 'hmcr', order: 0.5 } }, /order: must be at least 1/],
  [{ objective: { type: 'utility', riskAversion: -1 } }, /riskAversion: must not be negative/],
  [{ objective: { type: 'utility', riskAversion: 'a' } }, /riskAversion: expected a finite number/],
  [{ objective: { type: 'min_risk' }, costs: { linear: 0.01 } }, /costs: have no effect on min_risk/],
  [
    { objective: { type: 'risk_parity' }, limits: { maxWeight: 0.5 } },
    /maxWeight: cannot be combined with risk_parity/,
  ],
  [
    { objective: { type: 'risk_parity' }, costs: { linear: 0.5 } },
    /costs: cannot be combined with risk_parity/,
  ],
  [{ objective: { type: 'risk_parity', riskBudgets: [1, 0] } }, /riskBudgets: is 0 for "B"/],
  [{ objective: { type: 'max_sharpe' }, limits: { budget: 0 } }, /budget: must be positive for max_sharpe/],
  [{ holdings: { C: 1 } }, /holdings: "C" is not among the assets/],
  [{ risk: { type: 'tracking_error' } }, /tracking_error needs a benchmark/],
  [{ limits: { trackingError: 0.1 } }, /trackingError: needs a benchmark/],
  [{ data: HISTORY, risk: { type: 'rlvar', kappa: 1 } }, /kappa: must be between 0 and 1/],
  [{ data: { ...HISTORY, estimator: 'ewma' } }, /halfLife: is required/],
  [{ data: { ...HISTORY, halfLife: 5 } }, /halfLife: applies only to the estimator ewma/],
  [{ data: { ...HISTORY, blackLitterman: { views: [] } } }, /blackLitterman: needs a prior/],
  [
    {
      data: {
        ...GIVEN,
        covariance: [
          [1, 0],
          [0, null],
        ],
      },
    },
    /covariance\[1\]\[1\]: expected a finite number/,
  ],
  [{ costs: { borrow: 0.01 } }, /borrow: has no effect without limits.minWeight/],
  [{ limits: { cash: { min: 0.2, max: 0.1 } } }, /cash: min 0.2 is above max 0.1/],
  [{ holdings: 1, holdingsUnit: 'shares' }, /prices: is required for shares/],
  [{ holdings: 0, holdingsUnit: 'money' }, /holdings: must be worth more than 0/],
  [{ holdings: 0.5, cash: 100 }, /cash: needs the holdingsUnit money or shares/],
  [{ backtest: { from: '2024-01-01', every: 1 } }, /backtest: needs data.dataset/],
  [{ holdings: [1] }, /holdings: has 1 entries for 2 assets/],
  [{ costs: { linear: { A: -1, '*': 0 } } }, /linear: must not be negative, but is -1 for "A"/],
  [{ costs: { impact: 1, impactExponent: 0.5 } }, /impactExponent: must be above 1/],
  [{ costs: { impactExponent: 2 } }, /has no effect without costs.impact/],
  [{ limits: { turnover: 0.1 } }, /turnover: needs holdings/],
  [{ limits: { minWeight: 0.4, maxWeight: { B: 0.3 } } }, /0.3 is below the minWeight of "B"/],
  [{ limits: { groups: [{ name: 'g', assets: ['A'] }] } }, /groups\[0\]: needs a min or a max/],
  [{ limits: { groups: [{ name: 'g', assets: ['Z'], max: 1 }] } }, /"Z" is not among the assets/],
])('a portfolio with %j is refused', (changes, message) => expect(() => plan(changes)).toThrow(message));

describe("a dataset's window", () => {
  const window = (data: object, more = {}) => plan({ data: { dataset: 'p', ...data }, ...more });

  const returnsOf = (portfolio: any) => Array.from(new MarketReader().read(portfolio).scenarios!.values);

  it('holds the latest returns, and is recorded', () => {
    const { portfolio, dataset } = window({ lookback: 2 });
    expect(returnsOf(portfolio)).toEqual([3, -0.5, 0.25, 0.5]);
    expect(dataset).toMatchObject({
      name: 'p',
      version: 3,
      from: '2024-01-04',
      to: '2024-01-05',
      periods: 2,
    });
  });

  it('ends at asOf', () => {
    expect(returnsOf(window({ assets: ['OLD'], asOf: '2024-01-03' }).portfolio)).toEqual([1, -0.5]);
  });

  it('leaves out assets or dates only when told to, and says which', () => {
    expect(() => window({})).toThrow(/"NEW" has no value on 2024-01-02. Choose a lookback of at most 2/);
    const limits = { maxWeight: { NEW: 0.1 }, groups: [{ name: 'g', assets: ['NEW', 'OLD'], max: 1 }] };
    expect(window({ missing: 'drop_assets' }, { limits }).dataset).toMatchObject({
      periods: 4,
      excludedAssets: ['NEW'],
    });
    expect(window({ missing: 'drop_dates' }).dataset).toMatchObject({ periods: 2, excludedDates: 2 });
  });

  it.each([
    [{ lookback: 5 }, {}, /lookback: the dataset has 4 returns, but 5 are needed/],
    [{ assets: ['X'] }, {}, /the dataset has no "X"/],
    [{ missing: 'drop_assets' }, { holdings: { NEW: 0.2 } }, /"NEW" is held/],
    [{ lookback: 2 }, { holdings: [0.5, 0.5] }, /holdings: give these by ticker/],
  ])('refuses %j with %j', (data, more, message) => expect(() => window(data, more)).toThrow(message));
});

it.each([UTILITY, { type: 'max_return', riskLimit: 1 }])(
  'a factor model stays sparse for %j',
  (objective) => {
    const assets = Array.from({ length: 1000 }, (_, i) => `A${i}`);
    const factors = {
      exposures: assets.map((_, i) => [i % 2, 1 - (i % 2)]),
      covariance: GIVEN.covariance,
      specificVariance: 0.01,
    };
    const problem = portfolioProblem(
      plan({ data: { assets, expectedReturns: 0.1, factors }, objective }).portfolio,
    );
    const matrices = [problem.objective.quadratic, problem.constraints?.matrix, problem.conic?.matrix];
    expect(matrices.flatMap((matrix) => matrix?.values ?? []).length).toBeLessThan(3100);
  },
);

it('portfolios with the same data share one estimate of the covariance', () => {
  const [markets, formulator] = [new MarketReader(), new Formulator()];
  const [first, second] = [0, 1].map((targetReturn) => {
    const portfolio = { data: HISTORY, objective: { type: 'min_risk' as const, targetReturn } };
    return formulator.modelOf(mandateOf(portfolio, markets.read(portfolio))).problem.objective.quadratic;
  });
  expect(second).toBe(first);
});

it.each(
  [30, 5].flatMap((lookback) => ['sample', 'ledoit_wolf'].map((estimator) => ({ lookback, estimator }))),
)('the size of a problem is known without building it, for %j', (window) => {
  for (const objective of [UTILITY, { type: 'max_return', riskLimit: 1 }]) {
    const given = {
      data: { dataset: 'prices', ...window },
      objective,
      benchmark: 0.1,
      limits: { trackingError: 1 },
    };
    const { portfolio } = planPortfolio(parsePortfolio(given), inputsOf());
    const problem = portfolioProblem(portfolio);
    expect(sizeOf(mandateOf(portfolio, new MarketReader().read(portfolio)), portfolio.data)).toMatchObject({
      variables: problem.variables.count,
      constraints: problem.constraints!.count,
      conicRows: problem.conic!.offset!.length,
      nonzeros: countNonzeros(problem),
    });
  }
});
