import { didYouMean, quote, type PerAsset, type Portfolio } from '@coneyard/models';
import { dot, filled, sum } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import { rounded } from '../common/words.js';
import type { Market } from '../market/market.js';
import { EVERY_OTHER_ASSET, isByTicker } from '../market/universe.js';
import { lastRowWithValue } from '../market/window.js';

/** An asset with no value in more than this many of the last rows has left the data, and is not just on holiday. */
const LONGEST_HOLIDAY = 5;
/** Weights that miss the budget by more than this share of it are pointed out. */
const FAR_FROM_BUDGET = 0.1;

/** Holdings in money or shares. */
export interface Book {
  unit: 'money' | 'shares';
  amounts: number[];
  /** Of a unit: 1 for money. */
  prices: number[];
  /** 0 where any amount can be traded. */
  lotSizes: number[];
  cash: number;
  value: number;
}

export interface Holdings {
  weights: number[];
  book?: Book;
}

export function holdingsOf(portfolio: Portfolio, market: Market): Holdings {
  const { holdings = 0, holdingsUnit: unit = 'weights', cash = 0 } = portfolio;
  checkUnit(portfolio);
  const amounts = amountsOf(holdings, market);
  if (unit === 'weights') return { weights: amounts };

  const prices = unit === 'shares' ? pricesOf(portfolio.prices, market) : filled(amounts.length, 1);
  const lotSizes = market.universe.spreadNonnegative(
    portfolio.lotSize ?? (unit === 'shares' ? 1 : 0),
    'lotSize',
    1,
  );
  const value = dot(amounts, prices) + cash;
  if (value <= 0)
    refuse('holdings', `must be worth more than 0 together with the cash, but are worth ${value}`);
  const weights = amounts.map((amount, i) => (amount * prices[i]) / value);
  return { weights, book: { unit, amounts, prices, lotSizes, cash, value } };
}

function checkUnit(portfolio: Portfolio): void {
  const { holdings, holdingsUnit: unit = 'weights', cash } = portfolio;
  if (holdings === undefined && cash === undefined && portfolio.holdingsUnit) {
    refuse('holdingsUnit', 'has no effect without holdings');
  }
  if (unit === 'weights' && cash !== undefined) {
    refuse(
      'cash',
      'needs the holdingsUnit money or shares; with weights, cash is what they leave of the budget',
    );
  }
  for (const field of unit === 'shares' ? [] : (['prices', 'lotSize'] as const)) {
    if (portfolio[field] !== undefined) refuse(field, 'applies only to the holdingsUnit shares');
  }
}

function amountsOf(holdings: PerAsset, market: Market): number[] {
  const { universe } = market;
  for (const ticker of isByTicker(holdings) ? Object.keys(holdings) : []) {
    if (universe.has(ticker) || ticker === EVERY_OTHER_ASSET) continue;
    if (!(Math.abs((holdings as Record<string, number>)[ticker]) > 0)) continue;
    if (universe.dropped.includes(ticker)) {
      refuse('holdings', `${quote(ticker)} is held, so it cannot be left out for missing data`);
    }
    refuse(
      'holdings',
      `${quote(ticker)} is not among the assets, but is held${didYouMean(ticker, universe.assets)}`,
    );
  }
  const amounts = universe.spread(holdings, 'holdings', 0);
  requireStillQuoted(amounts, market);
  return amounts;
}

/** Dropping the dates on which a held asset has no value would otherwise hide that it has gone. */
export function requireStillQuoted(amounts: number[], { universe, source }: Market): void {
  if (!source?.window.droppedDates) return;
  const { history, window } = source;
  universe.assets.forEach((ticker, column) => {
    const last = lastRowWithValue(history, column, window.end);
    if (Math.abs(amounts[column]) > 0 && window.end - 1 - last > LONGEST_HOLIDAY) {
      refuse(
        'holdings',
        `${quote(ticker)} is held, but has left the data: its last value is from ${history.dates[last]}`,
      );
    }
  });
}

function pricesOf(given: PerAsset | undefined, { universe, source }: Market): number[] {
  if (given !== undefined) {
    const prices = universe.spread(given, 'prices');
    const bad = prices.findIndex((price) => price <= 0);
    if (bad >= 0) refuse('prices', `must be positive, but is ${prices[bad]} for "${universe.assets[bad]}"`);
    return prices;
  }
  if (source?.history.kind !== 'prices')
    refuse('prices', 'is required for shares, unless data.dataset holds prices');
  const { history, window } = source;
  const { columns, values } = history.cells;
  return history.assets.flatMap((ticker, column) =>
    universe.has(ticker) ? values[lastRowWithValue(history, column, window.end) * columns + column] : [],
  );
}

/** `least` and `most` are what the limits let the weights add up to. */
export function notesOnHoldings(
  { weights, book }: Holdings,
  budget: number,
  least: number,
  most: number,
): string[] {
  const total = sum(weights);
  const margin = FAR_FROM_BUDGET * (Math.abs(budget) || 1);
  if (book || weights.every((weight) => weight === 0) || !(total < least - margin || total > most + margin))
    return [];
  return [
    `The holdings add up to ${rounded(total, 6)}, but the budget is ${budget}. They were read as weights, where 0.6 ` +
      'means 60%. If they are amounts of money or numbers of shares, set holdingsUnit.',
  ];
}
