import type { Portfolio, Table } from '@coneyard/models';
import { examplePrices, exampleFrontier } from '@coneyard/portfolio';
import { expect, it } from 'vitest';
import { readPoints, readTable } from '../src/files.js';
import { solvePortfolio, solveSweep } from '../src/sweeps.js';

const leastRisk: Portfolio = { data: { dataset: 'mine' }, objective: { type: 'min_risk' } };
const table: Table = {
  kind: 'returns',
  dates: ['2024-01-02', '2024-01-03'],
  assets: ['A', 'B'],
  values: [
    [0.03, -0.01],
    [-0.03, 0.01],
  ],
};

it('solves a portfolio on a table that a program has made', () => {
  expect(solvePortfolio(leastRisk, { dataset: table })).toMatchObject({
    portfolio: { weights: { A: expect.closeTo(0.25, 5), B: expect.closeTo(0.75, 5) } },
    dataset: { name: 'mine', from: '2024-01-02', periods: 2 },
  });
});

it('solves a sweep from the text of a price file and a file of points', () => {
  const { table: dataset } = readTable(examplePrices({ days: 61 }));
  const { portfolio } = exampleFrontier('prices');
  const run = solveSweep({ portfolio, points: readPoints('aversion\n0,5\n-1\n20\n') }, { dataset });
  expect(run).toMatchObject({ count: 3, dataset: { periods: 60 } });
  const [bold, invalid, careful] = run;
  expect(invalid).toMatchObject({ state: 'failed', error: expect.stringMatching(/riskAversion/) });
  expect(bold.result!.portfolio!.risk).toBeGreaterThan(2 * careful.result!.portfolio!.risk);
});

it.each([
  [{ dates: table.dates.toReversed() }, /dataset.dates\[1\]: 2024-01-02 is not after/],
  [{ dates: ['2 Jan', '3 Jan'] }, /dataset.dates\[0\]: expected a date/],
  [{ assets: ['A', 'A'] }, /twice/],
  [{ values: [[0.1, 0.1]] }, /one per date/],
  [{ values: [[0.1, 0.1], [0.1]] }, /dataset.values\[1\].*one per asset/],
  [{ values: [[0.1, NaN], []] }, /dataset.values\[0\]\[1\]: expected a finite number or null/],
  [{ kind: 'prices' }, /-0.01 cannot be among the prices of "B"/],
])('refuses a table with %j', (fault, message) => {
  expect(() => solvePortfolio(leastRisk, { dataset: { ...table, ...fault } as Table })).toThrow(message);
});

it('refuses a table that is missing or unused, and content that is no file', () => {
  expect(() => solvePortfolio(leastRisk)).toThrow(/"mine" has not been supplied/);
  const portfolio = { ...leastRisk, data: { assets: table.assets, returns: table.values as number[][] } };
  expect(() => solveSweep({ portfolio, grid: { a: [1] } }, { dataset: table })).toThrow(/no effect/);
  expect(() => readTable(Promise.resolve('') as never)).toThrow(/bytes or text/);
});
