import { verify } from '@coneyard/solver';
import { gram } from '@coneyard/solver/dense';
import { describe, expect, it } from 'vitest';
import { newMatrix, rowsOf } from '../src/common/dense.js';
import { parsePortfolio, planPortfolio, portfolioProblem, solvePortfolio } from '../src/index.js';
import { solved, total } from './solving.js';

/** Of rank 5, with variances of about 0.04. */
function singular(size: number): number[][] {
  const factors = newMatrix(5, size);
  factors.values.forEach((_, k) => (factors.values[k] = (k < size ? 0.12 : 0) + 0.1 * Math.sin(k * k + 1)));
  return rowsOf(gram(factors)).map((row) => Array.from(row));
}

function portfolioOf(covariance: number[][], objective: object = { type: 'utility', riskAversion: 2 }) {
  const assets = covariance.map((_, i) => `A${i}`);
  const expectedReturns = assets.map((_, i) => 0.08 + 0.05 * Math.cos(i));
  return { data: { assets, expectedReturns, covariance }, objective, limits: { maxWeight: 0.3 } };
}
const printed = (matrix: number[][], print: (value: number) => string | number) =>
  matrix.map((row) => row.map((value) => Number(print(value))));

describe('a singular covariance', () => {
  const PRINTERS: [string, (value: number) => string | number, number][] = [
    ['4 decimals', (value) => value.toFixed(4), 1e-3],
    ['6 decimals', (value) => value.toFixed(6), 1e-5],
    ['5 significant digits', (value) => value.toPrecision(5), 2e-5],
    ['single precision', Math.fround, 1e-6],
  ];

  it.each(PRINTERS.flatMap((printer) => [12, 90].map((size) => [size, ...printer] as const)))(
    'of %d assets with %s is repaired, and says so',
    (size, _, print, error) => {
      const exact = solved(portfolioOf(singular(size)));
      const plan = planPortfolio(parsePortfolio(portfolioOf(printed(singular(size), print)))).portfolio;
      const result = solvePortfolio(plan);
      expect(exact.notes).toBeUndefined();
      expect(result.notes).toEqual([
        expect.stringMatching(/^data.covariance .* adding at most [\d.e-]+ to each variance/),
      ]);
      expect(Math.abs(result.primalObjective! - exact.primalObjective!)).toBeLessThan(error);
      expect(verify(portfolioProblem(plan), result, 1e-6).holds).toBe(true);
    },
  );

  it('can be held to a risk limit once it is rounded', () => {
    const { portfolio } = solved(
      portfolioOf(printed(singular(30), PRINTERS[0][1]), { type: 'max_return', riskLimit: 0.004 }),
    );
    expect(portfolio!.variance).toBeCloseTo(0.004, 7);
  });

  it('is refused when three assets contradict each other by more than its digits explain', () => {
    const covariance = printed(singular(200), PRINTERS[0][1]).map((row, i) =>
      row.map((value, j) => (i < 3 || j < 3 ? 0 : value)),
    );
    for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) covariance[i][j] = i === j ? 0.04 : -0.0211;
    expect(() => solved(portfolioOf(covariance))).toThrow(/not positive semidefinite/);
  });
});

it('planning marks only a covariance of full rank as definite, which changes no answer', () => {
  const planned = (covariance: number[][]) =>
    planPortfolio(parsePortfolio(portfolioOf(covariance))).portfolio;
  const isDefinite = (covariance: number[][]) => planned(covariance).attachments!.isCovarianceDefinite;
  const definite = singular(12).map((row, i) => row.map((value, j) => value + (i === j ? 0.01 : 0)));
  const rounded = printed(singular(12), (value) => value.toFixed(4));
  expect([definite, singular(12), rounded].map(isDefinite)).toEqual([true, false, false]);

  const plan = planned(definite);
  const tested = { ...plan, attachments: { ...plan.attachments!, isCovarianceDefinite: undefined } };
  expect(solvePortfolio(plan).x).toEqual(solvePortfolio(tested).x);
});

describe.each(['variance', 'volatility', 'cvar', 'semideviation', 'evar'])('with the risk %s', (type) => {
  const base = { data: { dataset: 'stocks', periodsPerYear: 252, lookback: 120 }, risk: { type } };

  it('a limit at exactly the least risk gives the safest portfolio', () => {
    const safest = solved({ ...base, objective: { type: 'min_risk' } }).portfolio!;
    const { status, portfolio } = solved({
      ...base,
      objective: { type: 'max_return', riskLimit: safest.risk },
    });
    expect(status).toBe('optimal');
    expect(portfolio!.risk / safest.risk).toBeCloseTo(1, 5);
    expect(portfolio!.expectedReturn).toBeCloseTo(safest.expectedReturn, 2);
  });

  it.each([{ type: 'min_risk' }, { type: 'max_sharpe' }, { type: 'utility', riskAversion: 4 }])(
    '$type holds no dust',
    (objective) => {
      const weights = Object.values(solved({ ...base, objective }).portfolio!.weights);
      expect(weights).toContain(0);
      expect(weights.filter((weight) => weight !== 0 && weight < 1e-5)).toEqual([]);
      expect(total(weights)).toBeCloseTo(1, 8);
    },
  );
});
