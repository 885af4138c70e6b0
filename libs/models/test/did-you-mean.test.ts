import { expect, test } from 'vitest';
import { closestName, optionsSchema, parseWith, portfolioSchema } from '../src/index.js';

test.each([
  ['maxweight', ['minWeight', 'maxWeight'], 'maxWeight'],
  ['max_weight', ['minWeight', 'maxWeight'], 'maxWeight'],
  ['AMRB', ['AMD', 'AMBR', 'KO'], 'AMBR'],
  ['BRK-B', ['BRK.A', 'BRK.B'], 'BRK.B'],
  ['GE', ['GM', 'KO'], undefined],
  ['colour', ['minWeight', 'maxWeight'], undefined],
])('%s among %j suggests %s', (given, candidates, meant) => {
  expect(closestName(given, candidates)).toBe(meant);
});

test('a misspelt key or choice is refused with the one that was meant', () => {
  const portfolio = { data: { dataset: 'prices' }, objective: { type: 'min_risk' } };
  expect(() => parseWith(portfolioSchema, { ...portfolio, limits: { maxweight: 0.4 } })).toThrow(
    'limits.maxweight: unknown key; did you mean "maxWeight"?',
  );
  expect(() => parseWith(portfolioSchema, { ...portfolio, data: { estimator: 'ledoit-wolf' } })).toThrow(
    'did you mean "ledoit_wolf"?',
  );
  expect(() => parseWith(portfolioSchema, { ...portfolio, objective: { type: 'minrisk' } })).toThrow(
    'did you mean "min_risk"?',
  );
  expect(() => parseWith(optionsSchema, { colour: 1 })).toThrow(/^colour: unknown key$/);
});
