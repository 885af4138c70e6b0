import { describe, expect, it } from 'vitest';
import { parseProblem } from '../problem/parse-problem.js';
import { compileTemplate, parseSweep, planSweep } from '../sweep/index.js';
import { readTable, type Table } from '../table/index.js';
import { gram, squareRoot, transpose } from './dense.js';
import { buildPortfolio, exampleFrontier, examplePrices, parsePortfolio, planPortfolio } from './index.js';

const GIVEN = {
  assets: ['A', 'B'],
  expectedReturns: [0.1, 0.05],
  covariance: [
    [0.04, 0.01],
    [0.01, 0.02],
  ],
};
const HISTORY = {
  assets: ['A', 'B'],
  returns: [
    [0.01, 0.02],
    [-0.02, 0.01],
    [0.03, -0.01],
  ],
};
const UTILITY = { type: 'utility', riskAversion: 2 };
const PRICES: Table = {
  kind: 'prices',
  dates: ['2024-01-01', '2024-01-02', '2024-01-03', '2024-01-04', '2024-01-05'],
  assets: ['OLD', 'NEW'],
  values: [
    [1, null],
    [2, null],
    [1, 8],
    [4, 4],
    [5, 6],
  ],
};

const plan = (changes: object) =>
  planPortfolio(parsePortfolio({ data: GIVEN, objective: UTILITY, ...changes }), {
    name: 'p',
    version: 3,
    table: PRICES,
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

  it('holds the latest returns, and is recorded', () => {
    const { portfolio, dataset } = window({ lookback: 2 });
    expect(portfolio.data.returns).toEqual([
      [3, -0.5],
      [0.25, 0.5],
    ]);
    expect(dataset).toMatchObject({
      name: 'p',
      version: 3,
      from: '2024-01-04',
      to: '2024-01-05',
      periods: 2,
    });
  });

  it('ends at asOf', () => {
    expect(window({ assets: ['OLD'], asOf: '2024-01-03' }).portfolio.data.returns).toEqual([[1], [-0.5]]);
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

describe('a sweep over a portfolio', () => {
  const sweep = (portfolio: object) => planSweep(parseSweep({ portfolio, grid: { a: [1] } }));

  it('is refused at once for a fault that no parameter causes', () => {
    const objective = { type: 'utility', riskAversion: 'a' };
    expect(() => sweep({ data: GIVEN, objective, limits: { leverage: -1 } })).toThrow(/leverage/);
    expect(() => sweep({ data: GIVEN, objective, holdings: { A: 'b' } })).toThrow(
      /holdings.A: unknown parameter/,
    );
  });

  it('gives the problem of the same portfolio in numbers, or fails that point alone', () => {
    const portfolio = (a: unknown) => ({
      data: {
        ...GIVEN,
        covariance: [
          [1, a],
          [a, 1],
        ],
      },
      objective: { type: 'max_return', riskLimit: a },
      costs: { impact: { A: a, '*': 0 } },
      limits: { maxWeight: [a, null], groups: [{ name: 'a', assets: ['A'], min: a }] },
    });
    const instantiate = compileTemplate(sweep(portfolio('a')).template);
    expect(() => instantiate([2])).toThrow(/covariance: is not positive semidefinite/);
    expect(instantiate([0.5]).problem).toEqual(
      parseProblem(buildPortfolio(parsePortfolio(portfolio(0.5))).problem),
    );
  });

  it('estimates the covariance once', () => {
    const instantiate = compileTemplate(
      sweep({ data: HISTORY, objective: { type: 'min_risk', targetReturn: 'a' } }).template,
    );
    expect(instantiate([0]).problem.objective.quadratic).toBe(instantiate([1]).problem.objective.quadratic);
  });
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
    const { problem } = buildPortfolio(
      plan({ data: { assets, expectedReturns: 0.1, factors }, objective }).portfolio,
    );
    const matrices = [problem.objective.quadratic, problem.constraints?.matrix, problem.conic?.matrix];
    expect(matrices.flatMap((matrix) => matrix?.values ?? []).length).toBeLessThan(3100);
  },
);

it('the square root of a singular covariance has a row per rank, however small a variance', () => {
  const matrix = gram([
    [1, 2],
    [2, 4],
    [1e-9, 0],
  ]);
  const root = squareRoot(matrix)!;
  expect(root).toHaveLength(2);
  gram(transpose(root)).forEach((row, i) =>
    row.forEach((value, j) => expect(value / matrix[i][j]).toBeCloseTo(1, 12)),
  );
});

it('the example prices are repeatable, end on a weekday and suit the example frontier', () => {
  const csv = examplePrices({ lastDate: '2024-06-30' });
  const { table, notes } = readTable(Buffer.from(csv));
  expect(examplePrices({ lastDate: '2024-06-30' })).toBe(csv);
  expect(examplePrices({ lastDate: '2024-06-30', seed: 2 })).not.toBe(csv);
  expect(notes).toEqual([]);
  const { dataset } = planSweep(parseSweep(exampleFrontier('example')), { name: 'example', table });
  expect(dataset).toMatchObject({ to: '2024-06-28', periods: 756 });
});
