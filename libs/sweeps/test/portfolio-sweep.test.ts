import { readTable } from '@coneyard/formats';
import { parseProblem } from '@coneyard/models';
import { exampleFrontier, examplePrices, parsePortfolio, portfolioProblem } from '@coneyard/portfolio';
import { describe, expect, it } from 'vitest';
import { GIVEN, HISTORY } from '../../portfolio/test/markets.js';
import { parseSweep, planSweep, problemAt } from '../src/index.js';
import { compileTemplate } from '../src/plan.js';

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
    const { template } = sweep(portfolio('a'));
    expect(() => problemAt(template, [2])).toThrow(/covariance: is not positive semidefinite/);
    expect(problemAt(template, [0.5])).toEqual(
      parseProblem(portfolioProblem(parsePortfolio(portfolio(0.5)))),
    );
  });

  it('hands every point the very same data, so that they are estimated once', () => {
    const { template } = sweep({ data: HISTORY, objective: { type: 'min_risk', targetReturn: 'a' } });
    const [first, second] = [[0], [1]].map(compileTemplate(template)) as any[];
    expect(second.portfolio.data).toBe(first.portfolio.data);
    expect(second.portfolio.attachments).toBe(first.portfolio.attachments);
  });
});

it('the example prices are repeatable, end on a weekday and suit the example frontier', () => {
  const csv = examplePrices({ lastDate: '2024-06-30' });
  const { table, notes } = readTable(Buffer.from(csv));
  expect(examplePrices({ lastDate: '2024-06-30' })).toBe(csv);
  expect(examplePrices({ lastDate: '2024-06-30', seed: 2 })).not.toBe(csv);
  expect(notes).toEqual([]);
  const { dataset } = planSweep(parseSweep(exampleFrontier('example')), {
    datasets: [{ name: 'example', table }],
  });
  expect(dataset).toMatchObject({ to: '2024-06-28', periods: 756 });
});
