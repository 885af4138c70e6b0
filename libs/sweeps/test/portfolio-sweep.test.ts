import { readTable } from '@coneyard/formats';
import { parseProblem } from '@coneyard/models';
import { buildPortfolio, exampleFrontier, examplePrices, parsePortfolio } from '@coneyard/portfolio';
import { describe, expect, it } from 'vitest';
import { GIVEN, HISTORY } from '../../portfolio/test/markets.js';
import { compileTemplate, parseSweep, planSweep } from '../src/index.js';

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

it('the example prices are repeatable, end on a weekday and suit the example frontier', () => {
  const csv = examplePrices({ lastDate: '2024-06-30' });
  const { table, notes } = readTable(Buffer.from(csv));
  expect(examplePrices({ lastDate: '2024-06-30' })).toBe(csv);
  expect(examplePrices({ lastDate: '2024-06-30', seed: 2 })).not.toBe(csv);
  expect(notes).toEqual([]);
  const { dataset } = planSweep(parseSweep(exampleFrontier('example')), { name: 'example', table });
  expect(dataset).toMatchObject({ to: '2024-06-28', periods: 756 });
});
