import { readFileSync } from 'node:fs';
import { examplePrices } from '@coneyard/portfolio';
import { expect, it } from 'vitest';
import { readTable, solvePortfolio, solveSweep } from '../src/index.js';

const example = (name: string) =>
  JSON.parse(readFileSync(new URL(`../../../examples/${name}`, import.meta.url), 'utf8'));
const dataset = readTable(examplePrices()).table;

it('the example portfolio is solved within its limits', () => {
  const { risk, turnover, groups } = solvePortfolio(example('portfolio.json').portfolio, {
    dataset,
  }).portfolio!;
  expect(risk).toBeLessThan(0.015 + 1e-8);
  expect(turnover).toBeLessThan(1 + 1e-7);
  expect(groups!.technology).toBeLessThan(0.35 + 1e-7);
});

it('the example frontier gives up return for safety at each step', () => {
  const reports = [...solveSweep(example('frontier.json'), { dataset })].map(
    ({ result }) => result!.portfolio!,
  );
  expect(reports).toHaveLength(30);
  reports.slice(1).forEach(({ volatility, expectedReturn }, k) => {
    expect(volatility).toBeLessThan(reports[k].volatility + 1e-7);
    expect(expectedReturn).toBeLessThan(reports[k].expectedReturn + 1e-7);
  });
  expect(reports[29].volatility).toBeLessThan(reports[0].volatility / 2);
});

it('a second night starts from the first, with costs from a table of values', () => {
  const datasets = { desk: { kind: 'values' as const, assets: ['*'], columns: ['cost'], values: [[0.05]] } };
  const portfolio = (asOf?: string) => ({
    data: { dataset: 'prices', periodsPerYear: 252, asOf },
    objective: { type: 'utility' as const, riskAversion: 3 },
    costs: { linear: { dataset: 'desk', column: 'cost' } },
  });
  const first = solvePortfolio(portfolio(dataset.dates.at(-2)), { dataset, datasets }).portfolio!;
  const second = solvePortfolio(portfolio(), { dataset, datasets, previous: first }).portfolio!;
  expect([first.turnover, second.turnover]).toEqual([expect.closeTo(1, 7), 0]);
  expect(second.weights).not.toEqual(first.weights);
});
