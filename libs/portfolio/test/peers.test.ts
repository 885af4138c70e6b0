import { expect, it } from 'vitest';
import { referenceCases, solved } from './solving.js';

function expectWeights(found: Record<string, number>, wanted: Record<string, number>): void {
  for (const [ticker, weight] of Object.entries(wanted))
    expect(Math.abs(found[ticker] - weight), ticker).toBeLessThan(5e-4);
}

it.each(referenceCases('peers.ndjson'))('agrees with $peer on $title', ({ portfolio, expected }) => {
  const result = solved(portfolio);
  expect(result.status).toBe('optimal');
  if (expected.weights) expectWeights(result.portfolio!.weights, expected.weights);
  if (expected.risk) expect(Math.abs(result.portfolio!.risk / expected.risk - 1)).toBeLessThan(1e-5);
  if (!expected.rebalances) return;
  expect(result.backtest!.rebalances).toHaveLength(expected.rebalances.length);
  result.backtest!.rebalances.forEach(({ weights }, k) => expectWeights(weights, expected.rebalances[k]));
});
