import type { Portfolio } from '@coneyard/models';
import { describe, expect, test } from 'vitest';
import { planPortfolio, solvePortfolio } from '../src/index.js';

const solved = (portfolio: Portfolio, options = {}) =>
  solvePortfolio(planPortfolio(portfolio).portfolio, { integerGap: 1e-7, ...options });

const list = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));
/** Scattered between 0 and 1. */
const noise = (k: number) => Math.abs(Math.sin(k * 12.9898 + 1) * 43758.5453) % 1;

function market(size: number, factorCount = 2) {
  const assets = list(size, (i) => `A${i}`);
  const exposures = list(size, (i) =>
    list(factorCount, (k) => (k === 0 ? 0.1 : -0.04) + 0.08 * noise(97 * i + k)),
  );
  const specificVariance = list(size, (i) => 0.01 + 0.05 * noise(i + 0.5));
  const expectedReturns = list(size, (i) => 0.03 + 0.1 * noise(i + 0.25));
  const covariance = () =>
    exposures.map((a, i) =>
      exposures.map((b, j) => a.reduce((sum, e, k) => sum + e * b[k], i === j ? specificVariance[i] : 0)),
    );
  return { assets, expectedReturns, factors: { exposures, specificVariance }, covariance };
}

const SIZE = 6;
const { covariance, factors, ...common } = market(SIZE);
const DATA = {
  factors: { ...common, factors },
  covariance: { ...common, covariance: covariance() },
  returns: {
    assets: common.assets,
    returns: list(40, (t) => list(SIZE, (i) => 0.3 * noise(31 * t + i) - 0.08)),
  },
};

/** Every way to give each asset one of its ranges. */
function choices(ranges: number[][][]): number[][][] {
  return ranges.reduce<number[][][]>(
    (all, options) => all.flatMap((chosen) => options.map((range) => [...chosen, range])),
    [[]],
  );
}

/** The continuous portfolio's result with the weights in these ranges. */
function within(portfolio: Portfolio, ranges: number[][]) {
  const limits = {
    ...portfolio.limits,
    minWeight: ranges.map(([low]) => low),
    maxWeight: ranges.map(([, high]) => high),
  };
  return solved({ ...portfolio, limits });
}

const benchmark = [0.3, 0.1, 0.2, 0.15, 0.15, 0.1];
const MODELS: Record<string, Omit<Portfolio, 'data'>> = {
  min_risk: { objective: { type: 'min_risk', targetReturn: 0.07 } },
  max_return: { objective: { type: 'max_return', riskLimit: 0.19 }, risk: { type: 'volatility' } },
  utility: { objective: { type: 'utility', riskAversion: 5 } },
  max_sharpe: { objective: { type: 'max_sharpe', riskFreeRate: 0.01 } },
  tracking: { objective: { type: 'min_risk' }, risk: { type: 'tracking_error' }, benchmark },
  trackingError: {
    objective: { type: 'utility', riskAversion: 0 },
    benchmark,
    limits: { trackingError: 0.1 },
  },
  cvar: { objective: { type: 'min_risk' }, risk: { type: 'cvar' } },
};

describe('against every choice of assets', { timeout: 120_000 }, () => {
  const cases = Object.keys(MODELS).flatMap((model) =>
    (model === 'cvar' ? ['returns'] : ['factors', 'covariance']).map((data) => [model, data]),
  );
  test.each(cases)('%s from %s, with maxAssets and minPosition', (model, data) => {
    const portfolio = { ...MODELS[model], data: DATA[data] };
    const result = solved({ ...portfolio, limits: { ...portfolio.limits, maxAssets: 3, minPosition: 0.27 } });
    const values = choices(
      list(SIZE, () => [
        [0, 0],
        [0.27, 1],
      ]),
    )
      .filter((ranges) => ranges.filter(([low]) => low > 0).length <= 3)
      .flatMap((ranges) => {
        const { status, primalObjective } = within(portfolio, ranges);
        return status === 'optimal' ? primalObjective! : [];
      });
    const isMaximum = ['max_return', 'utility'].includes(portfolio.objective.type);
    expect(result.status).toBe('optimal');
    expect(result.primalObjective).toBeCloseTo(isMaximum ? Math.max(...values) : Math.min(...values), 6);
    const held = Object.values(result.portfolio!.weights).filter((weight) => weight !== 0);
    expect(held.length).toBeLessThanOrEqual(3);
    expect(Math.min(...held)).toBeGreaterThan(0.27 - 1e-8);
  });

  test('short positions count as held, and are as large as long ones', () => {
    const portfolio: Portfolio = { data: DATA.factors, objective: { type: 'utility', riskAversion: 0.5 } };
    const limits = { minWeight: -0.4, maxWeight: 0.8, maxAssets: 3, minPosition: 0.3 };
    const values = choices(
      list(SIZE, () => [
        [0, 0],
        [0.3, 0.8],
        [-0.4, -0.3],
      ]),
    )
      .filter(
        (ranges) =>
          ranges.filter(([low]) => low !== 0).length <= 3 && ranges.filter(([low]) => low > 0).length > 1,
      )
      .map((ranges) => within(portfolio, ranges).primalObjective ?? -Infinity);
    const result = solved({ ...portfolio, limits });
    expect(result.primalObjective).toBeCloseTo(Math.max(...values), 6);
    expect(Math.min(...Object.values(result.portfolio!.weights))).toBeLessThan(-0.29);
  });

  test('a least trade and a fixed cost', () => {
    const { covariance, ...data } = market(4);
    const holdings = [0.4, 0.3, 0.3, 0];
    const portfolio: Portfolio = {
      data,
      holdings,
      objective: { type: 'utility', riskAversion: 5 },
      costs: { linear: 0.001 },
    };
    const options = holdings.map((h) => [[h, h], [h + 0.12, 1], ...(h > 0 ? [[0, h - 0.12]] : [])]);
    const values = choices(options).map(
      (ranges) =>
        (within(portfolio, ranges).primalObjective ?? -Infinity) -
        0.002 * ranges.filter(([low, high]) => low < high).length,
    );
    const { primalObjective, portfolio: report } = solved({
      ...portfolio,
      costs: { linear: 0.001, fixed: 0.002 },
      limits: { minTrade: 0.12 },
    });
    expect(primalObjective).toBeCloseTo(Math.max(...values), 6);
    const trades = Object.values(report!.trades!).filter((trade) => trade !== 0);
    expect(trades.length).toBeGreaterThan(0);
    expect(Math.min(...trades.map(Math.abs))).toBeGreaterThan(0.12 - 1e-8);
    expect(report!.cost).toBeCloseTo(0.002 * trades.length + 0.001 * report!.turnover, 12);
  });
});

test('a holding below the least trade may still be closed', () => {
  const limits = { minTrade: 0.05, maxAssets: 2, maxWeight: { A0: 0, '*': 1 } };
  const holdings = { A0: 0.01, A1: 0.5, A2: 0.49 };
  expect(
    solved({ data: DATA.factors, objective: { type: 'min_risk' }, holdings, limits }).portfolio!.weights.A0,
  ).toBe(0);
});

test('too few assets for their maxWeight is explained', () => {
  const result = solved({
    data: DATA.factors,
    objective: { type: 'min_risk' },
    limits: { maxAssets: 3, maxWeight: 0.22 },
  });
  expect(result.portfolio).toBeNull();
  expect(result.infeasibility!.message).toBe('maxAssets is 3; with maxWeight 22% the least is 5');
});

test.each([
  [{ maxAssets: 2.5 }, /limits.maxAssets.*whole number/],
  [{ minPosition: -0.1 }, /limits.minPosition.*negative/],
  [{ maxAssets: 2, minWeight: null }, /limits.maxAssets.*limits.leverage/],
])('the limits %j are refused', (limits, reason) => {
  expect(() => planPortfolio({ data: DATA.factors, objective: { type: 'min_risk' }, limits })).toThrow(
    reason,
  );
});

test(
  '500 assets give a feasible portfolio and its gap when the search is stopped',
  { timeout: 120_000 },
  () => {
    const { covariance, ...data } = market(500, 10);
    const { portfolio } = planPortfolio({
      data,
      objective: { type: 'utility', riskAversion: 20 },
      limits: { maxAssets: 20, minPosition: 0.01 },
    });
    let hasPoint = false;
    const result = solvePortfolio(
      portfolio,
      { integerGap: 0 },
      { onSearch: ({ incumbent }) => (hasPoint = incumbent !== null), shouldCancel: () => hasPoint },
    );
    expect(result).toMatchObject({ status: 'unknown', termination: 'cancelled' });
    expect(result.residuals.gap).toBeLessThan(0.05);
    const held = Object.values(result.portfolio!.weights).filter((weight) => weight !== 0);
    expect(held.length).toBeLessThanOrEqual(20);
    expect(held.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 8);
  },
);
