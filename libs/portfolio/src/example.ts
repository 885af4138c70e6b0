import { tableToCsv } from '@coneyard/formats';
import type { Sweep } from '@coneyard/models';

/** Made-up companies: yearly drift, sensitivity to the market, yearly volatility of their own, and sector. */
const COMPANIES = [
  { ticker: 'AMBR', drift: 0.16, beta: 1.3, volatility: 0.26, sector: 0 },
  { ticker: 'BYTE', drift: 0.2, beta: 1.5, volatility: 0.32, sector: 0 },
  { ticker: 'CIRQ', drift: 0.13, beta: 1.2, volatility: 0.22, sector: 0 },
  { ticker: 'DUNE', drift: 0.1, beta: 0.9, volatility: 0.24, sector: 1 },
  { ticker: 'EMBR', drift: 0.12, beta: 1.0, volatility: 0.28, sector: 1 },
  { ticker: 'FJRD', drift: 0.07, beta: 0.7, volatility: 0.16, sector: 1 },
  { ticker: 'GRVE', drift: 0.06, beta: 0.5, volatility: 0.12, sector: 2 },
  { ticker: 'HRTH', drift: 0.08, beta: 0.6, volatility: 0.14, sector: 2 },
  { ticker: 'ISLE', drift: 0.09, beta: 0.8, volatility: 0.17, sector: 2 },
  { ticker: 'JETY', drift: 0.03, beta: 0.1, volatility: 0.06, sector: 3 },
];
const TRADING_DAYS = 252;
const MARKET_VOLATILITY = 0.15;
const SECTOR_VOLATILITY = 0.07;
const FIRST_PRICE = 100;
const DAY_MS = 86_400_000;

/** Standard normal numbers, by Box and Muller's transform of Park and Miller's generator. */
function normalSource(seed: number): () => number {
  const MODULUS = 2 ** 31 - 1;
  let state = (Math.abs(Math.trunc(seed)) % (MODULUS - 1)) + 1;
  const uniform = (): number => (state = (state * 48271) % MODULUS) / MODULUS;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

function weekdaysUpTo(lastDate: string, count: number): string[] {
  const dates: string[] = [];
  for (let time = Date.parse(lastDate); dates.length < count; time -= DAY_MS) {
    const date = new Date(time);
    if (date.getUTCDay() % 6 !== 0) dates.push(date.toISOString().slice(0, 10));
  }
  return dates.reverse();
}

/** Daily prices of ten made-up companies as CSV. The prices depend on `days` and `seed` alone. */
export function examplePrices({
  days = 3 * TRADING_DAYS + 1,
  seed = 1,
  lastDate = new Date().toISOString().slice(0, 10),
}: { days?: number; seed?: number; lastDate?: string } = {}): string {
  const normal = normalSource(seed);
  // Each series of shocks is centred, so that a few years of prices show the drifts and not the luck of the seed.
  const shocks = (volatility: number): number[] => {
    const series = Array.from({ length: days }, () => (volatility * normal()) / Math.sqrt(TRADING_DAYS));
    const mean = series.reduce((total, shock) => total + shock, 0) / days;
    return series.map((shock) => shock - mean);
  };
  const market = shocks(MARKET_VOLATILITY);
  const sectors: number[][] = [];
  const paths = COMPANIES.map(({ drift, beta, volatility, sector }) => {
    const shared = (sectors[sector] ??= shocks(SECTOR_VOLATILITY));
    let price = FIRST_PRICE;
    return shocks(volatility).map((own, day) => {
      price *= 1 + drift / TRADING_DAYS + beta * market[day] + shared[day] + own;
      return Number(price.toFixed(2));
    });
  });
  return tableToCsv({
    kind: 'prices',
    dates: weekdaysUpTo(lastDate, days),
    assets: COMPANIES.map(({ ticker }) => ticker),
    values: market.map((_, day) => paths.map((path) => path[day])),
  });
}

/** The efficient frontier of a dataset of daily prices, such as `examplePrices` gives. */
export function exampleFrontier(dataset: string): Sweep {
  return {
    name: 'Efficient frontier of the example prices',
    portfolio: {
      data: { dataset, estimator: 'ledoit_wolf', periodsPerYear: TRADING_DAYS },
      objective: { type: 'utility', riskAversion: 'aversion' },
      limits: { maxWeight: 0.4 },
    },
    grid: { aversion: { from: 0.2, to: 20, count: 60, scale: 'log' } },
  };
}
