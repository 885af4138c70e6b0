import type { Account, Portfolio, Table } from '@coneyard/models';
import { seeded, times } from '../../libs/solver/test/random.js';

const DAY_MS = 86_400_000;
const SECTORS = 10;
export const TRADING_DAYS = 252;

export const tickers = (count: number): string[] => times(count, (j) => `S${j}.A`);

/** Made-up daily prices, which move with a market and a sector. */
export function madeUpPrices(assets: number, returns: number): Table {
  const random = seeded(assets);
  const stocks = times(assets, () => ({
    beta: random.between(0.5, 1.5),
    volatility: random.between(0.008, 0.025),
    price: random.magnitude(20, 300),
  }));
  const values = times(returns + 1, () => {
    const [market, sectors] = [0.01 * random.normal(), times(SECTORS, () => 0.005 * random.normal())];
    return stocks.map((stock, j) => {
      stock.price *= 1.0004 + stock.beta * market + sectors[j % SECTORS] + stock.volatility * random.normal();
      return Number(stock.price.toFixed(4));
    });
  });
  // Five days of each week, from a Monday.
  const dayOf = (row: number): number =>
    Date.UTC(2000, 0, 3) + (7 * Math.floor(row / 5) + (row % 5)) * DAY_MS;
  const dates = values.map((_, row) => new Date(dayOf(row)).toISOString().slice(0, 10));
  return { kind: 'prices', dates, assets: tickers(assets), values };
}

export function factorData(assets: number, factors: number): Portfolio['data'] {
  const random = seeded(factors);
  const style = (k: number): number =>
    k === 0 ? random.between(0.08, 0.22) : (0.15 * random.normal()) / Math.sqrt(factors);
  return {
    assets: tickers(assets),
    expectedReturns: times(assets, () => random.between(0.02, 0.12)),
    factors: {
      exposures: times(assets, () => times(factors, style)),
      specificVariance: times(assets, () => random.between(0.1, 0.4) ** 2),
    },
  };
}

/** Each holds about half of the assets, and has a limit of its own. */
export function madeUpAccounts(count: number, assets: number): Account[] {
  const random = seeded(count);
  return times(count, (k) => ({
    id: `A-${k}`,
    holdings: Object.fromEntries(
      tickers(assets).flatMap((ticker) => (random.index(2) ? [[ticker, 1 + random.index(500)]] : [])),
    ),
    cash: random.between(0, 50_000),
    parameters: { cap: random.between(0.02, 0.1) },
  }));
}
