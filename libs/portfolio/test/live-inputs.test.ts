import { datasetsOf, type Table } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { parsePortfolio, planPortfolio } from '../src/index.js';
import { solved, STOCKS, total, valuesTable } from './solving.js';

const ASSETS = ['AAPL', 'BAC', 'JNJ', 'KO'];
const data = { dataset: 'stocks', assets: ASSETS, periodsPerYear: 252 };
const objective = { type: 'utility', riskAversion: 3 };
const desk = valuesTable(['held', 'forecast', 'cost', 'cap', 'index', 'beta', 'sector', 'green'], {
  KO: [0.4, 0.06, 0.001, null, 0.2, 0.6, 'staples', 1],
  XOM: [0, 0.2, 0.001, 0.1, null, 1, 'energy', 0],
  AAPL: [0.6, 0.12, 0.002, 0.3, 0.5, 1.3, 'technology', 1],
  JNJ: [null, 0.09, 0.001, 0.5, 0.2, 0.5, 'staples', 0],
  BAC: [null, 0.1, 0.003, 0.5, 0.1, 1.2, 'banks', 0],
});
const column = (name: string, more = {}) => ({ dataset: 'desk', column: name, ...more });
const withoutTimes = ({ solveSeconds, ...result }: any) => result;

describe('columns of a dataset', () => {
  it('give what the same numbers give inline', () => {
    const portfolio = (field: (name: string, inline: object) => object) => ({
      data: { ...data, expectedReturns: field('forecast', [0.12, 0.1, 0.09, 0.06]) },
      objective,
      holdings: field('held', { KO: 0.4, AAPL: 0.6 }),
      benchmark: field('index', [0.5, 0.1, 0.2, 0.2]),
      costs: { linear: field('cost', [0.002, 0.003, 0.001, 0.001]) },
      limits: {
        maxWeight: field('cap', [0.3, 0.5, 0.5, null]),
        exposures: [{ name: 'beta', values: field('beta', [1.3, 1.2, 0.5, 0.6]), min: 0.8 }],
        groups: [
          { name: 'staples', assets: field('sector', ['KO', 'JNJ']), max: 0.55 },
          { name: 'flagged', assets: field('green', ['KO', 'AAPL']), min: 0.5 },
        ],
      },
    });
    const live = solved(
      portfolio((name) => column(name)),
      { desk },
    );
    expect(live.portfolio!.groups!.staples).toBeCloseTo(0.55, 6);
    expect(withoutTimes(live)).toEqual(withoutTimes(solved(portfolio((_, inline) => inline))));
  });

  it('make a group of each sector', () => {
    const limits = { groups: [{ name: 'sector', by: column('sector'), max: 0.4 }] };
    const { groups } = solved({ data, objective, limits }, { desk }).portfolio!;
    expect(Object.keys(groups!)).toEqual(['sector technology', 'sector banks', 'sector staples']);
    expect(groups!['sector staples']).toBeCloseTo(0.4, 6);
  });

  it('make a factor model, whose rows and columns are matched by name', () => {
    const model = valuesTable(['size', 'market', 'specific', 'name'], {
      A: [0.2, 1.1, 0.02, 'a'],
      B: [-0.4, 0.7, 0.01, 'b'],
      C: [0.9, 1, 0.05, 'c'],
    });
    const between = valuesTable(['size', 'market'], { market: [0.002, 0.03], size: [0.01, 0.002] });
    const factors = {
      exposures: { dataset: 'model' },
      covariance: { dataset: 'between' },
      specificVariance: { dataset: 'model', column: 'specific' },
    };
    const inline = {
      exposures: [
        [1.1, 0.2],
        [0.7, -0.4],
        [1, 0.9],
      ],
      covariance: [
        [0.03, 0.002],
        [0.002, 0.01],
      ],
      specificVariance: [0.02, 0.01, 0.05],
    };
    expect(
      solved({ data: { expectedReturns: 0.1, factors }, objective }, { model, between }).portfolio,
    ).toEqual(
      solved({ data: { assets: ['A', 'B', 'C'], expectedReturns: 0.1, factors: inline }, objective })
        .portfolio,
    );
  });

  it('are read in the version that is named, or else the newest', () => {
    const portfolio = parsePortfolio({
      data,
      objective,
      holdings: column('held'),
      benchmark: column('held', { version: 1 }),
    });
    expect(datasetsOf({ portfolio })).toEqual([
      { name: 'stocks', kind: 'series', field: 'portfolio.data.dataset' },
      { name: 'desk', version: 1, kind: 'values', field: 'portfolio.benchmark.dataset' },
      { name: 'desk', kind: 'values', field: 'portfolio.holdings.dataset' },
    ]);
    const datasets = [
      { name: 'desk', version: 1, table: valuesTable(['held'], { KO: [1] }) },
      { name: 'desk', version: 2, table: valuesTable(['held'], { JNJ: [1] }) },
      { name: 'stocks', table: STOCKS },
    ];
    expect(planPortfolio(portfolio, { datasets }).portfolio).toMatchObject({
      benchmark: { KO: 1 },
      holdings: { JNJ: 1 },
    });
  });

  it.each([
    [{ holdings: column('hold') }, /holdings: the dataset "desk" has no column "hold"; did you mean "held"/],
    [
      { holdings: column('sector') },
      /has "staples" for "KO" in the column "sector", where a number is needed/,
    ],
    [{ holdings: column('beta') }, /holdings: "XOM" is not among the assets, but is held/],
    [{ holdings: { dataset: 'desk' } }, /holdings.column: is required/],
    [{ holdings: { dataset: 'stocks', column: 'KO' } }, /"stocks" holds prices by date/],
    [{ holdings: { dataset: 'book', column: 'KO' } }, /holdings.dataset: "book" has not been supplied/],
    [{ holdings: { APPL: 1 } }, /did you mean "AAPL"/],
    [{ data: { dataset: 'desk' } }, /"desk" holds values by ticker/],
    [{ costs: { linear: column('cap') } }, /has no "cap" for "KO"/],
    [{ limits: { groups: [{ name: 'bank', assets: column('sector'), max: 1 }] } }, /did you mean "banks"/],
  ])('are refused in %j', (changes, message) => {
    expect(() => solved({ data, objective, ...changes }, { desk })).toThrow(message);
  });
});

describe('holdings', () => {
  const last = Object.fromEntries(STOCKS.assets.map((ticker, j) => [ticker, STOCKS.values.at(-1)![j]!]));
  const worth = (shares: Record<string, number>) =>
    total(Object.entries(shares).map(([t, count]) => count * last[t]));
  const base = {
    data: { dataset: 'stocks', periodsPerYear: 252 },
    objective,
    costs: { linear: 0.002 },
    limits: { maxWeight: 0.3 },
  };
  const shares = { AAPL: 120, KO: 333.5 };
  const value = worth(shares) + 5000;
  const inWeights = solved({
    ...base,
    holdings: { AAPL: (120 * last.AAPL) / value, KO: (333.5 * last.KO) / value },
  }).portfolio!;

  it('in money give trades in money', () => {
    const holdings = { AAPL: 120 * last.AAPL, KO: 333.5 * last.KO };
    const report = solved({ ...base, holdings, holdingsUnit: 'money', cash: 5000 }).portfolio!;
    expect(report).toMatchObject({
      holdingsUnit: 'money',
      value: expect.closeTo(value, 6),
      cashLeft: expect.closeTo(0, 3),
    });
    for (const ticker of STOCKS.assets)
      expect(report.trades![ticker]).toBeCloseTo(inWeights.trades![ticker] * value, 2);
  });

  it.each([1, 10])('in shares give trades in lots of %d that the cash pays for', (lotSize) => {
    const book = valuesTable(['shares'], { AAPL: [120], KO: [333.5], CASH: [5000] });
    const holdings = { dataset: 'book', column: 'shares' };
    const { trades, positions, cashLeft } = solved(
      { ...base, holdings, holdingsUnit: 'shares', lotSize },
      { book },
    ).portfolio!;
    expect(worth(positions!) + cashLeft!).toBeCloseTo(value, 6);
    expect(cashLeft).toBeGreaterThanOrEqual(0);
    for (const ticker of STOCKS.assets) {
      if (positions![ticker] !== 0) expect(Math.abs(trades![ticker] % lotSize)).toBe(0);
      expect(Math.abs(positions![ticker] - (inWeights.weights[ticker] * value) / last[ticker])).toBeLessThan(
        lotSize,
      );
      expect((positions![ticker] * last[ticker]) / value).toBeLessThanOrEqual(0.3);
      if (inWeights.weights[ticker] === 0) expect(positions![ticker]).toBe(0);
    }
  });

  it('that cost too much to trade are not traded at all', () => {
    const report = solved({
      data,
      objective,
      costs: { linear: 1 },
      holdings: shares,
      holdingsUnit: 'shares',
    }).portfolio!;
    expect(Object.values(report.trades!)).toEqual([0, 0, 0, 0]);
  });

  it('far from the budget get a note', () => {
    expect(solved({ data, objective, holdings: { AAPL: 60, KO: 40 } }).notes).toEqual([
      expect.stringMatching(/add up to 100, but the budget is 1/),
    ]);
    expect(solved({ data, objective, holdings: { AAPL: 0.6, KO: 0.39 } }).notes).toBeUndefined();
  });

  it.each(['refuse', 'drop_assets', 'drop_dates'])(
    'of an asset whose prices have stopped fail by name under %s',
    (missing) => {
      const ko = STOCKS.assets.indexOf('KO');
      const stocks: Table = {
        ...STOCKS,
        values: STOCKS.values.map((row, t) => (t > 280 ? row.with(ko, null) : row)),
      };
      expect(() =>
        solved({ data: { ...data, missing }, objective, holdings: { KO: 1 } }, { stocks }),
      ).toThrow(/"KO"/);
    },
  );
});

describe('an earlier solution', () => {
  const dates = ['2024-01-01', '2024-01-02', '2024-01-03', '2024-01-04', '2024-01-05'];
  const p: Table = {
    kind: 'prices',
    dates,
    assets: ['A', 'B'],
    values: [
      [9, 21],
      [11, 19],
      [10, 20],
      [12, 22],
      [15, 10],
    ],
  };
  const r: Table = {
    ...p,
    kind: 'returns',
    values: [
      [0, 0],
      [0, 0.1],
      [0.1, 0],
      [0.2, 0.1],
      [0.25, 10 / 22 - 1],
    ],
  };
  const earlier = (report: object) => ({ portfolio: { asOf: '2024-01-03', ...report } as any });
  const holdingsAfter = (table: Table, report: object, more = {}) =>
    planPortfolio(parsePortfolio({ data: { dataset: 'p' }, objective, holdings: 0, ...more }), {
      datasets: [{ name: 'p', table }],
      previous: earlier(report),
    }).portfolio;

  it.each([p, r])('has its weights moved by $kind, while its cash stays', (table) => {
    const value = 0.6 * 1.5 + 0.3 * 0.5 + 0.1;
    expect(holdingsAfter(table, { weights: { A: 0.6, B: 0.3, GONE: 0 } }).holdings).toEqual({
      A: expect.closeTo(0.9 / value, 12),
      B: expect.closeTo(0.15 / value, 12),
    });
  });

  it.each([
    ['money', { A: 150, B: 20 }],
    ['shares', { A: 100, B: 40 }],
  ])('in %s carries its positions and cash over', (holdingsUnit, holdings) => {
    const report = { holdingsUnit, positions: { A: 100, B: 40 }, cashLeft: 7 };
    expect(holdingsAfter(p, report, { holdingsUnit })).toMatchObject({ holdings, cash: 7 });
  });

  it('that holds an asset which has left the data fails by name', () => {
    expect(() => holdingsAfter(p, { weights: { A: 0.5, GONE: 0.5 } })).toThrow(
      /"GONE" is held, but has left the data/,
    );
  });
});
