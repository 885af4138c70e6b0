import { dot, sum } from '../common/dense.js';
import type { Book } from '../mandate/holdings.js';
import type { Mandate } from '../mandate/mandate.js';

/** As a share of the value, what the arithmetic of weights and prices may be off by. */
const ROUNDING = 1e-12;

export interface Orders {
  trades: number[];
  positions: number[];
  cashLeft: number;
}

/**
 * Turns weights into trades in the book's unit. Each trade is first rounded down to whole lots, which leaves cash.
 * That buys one more lot of the assets that lost most of one, as far as it goes and their maxWeight allows.
 */
export function ordersOf(
  { minWeights, maxWeights, holdings }: Mandate,
  book: Book,
  weights: number[],
): Orders {
  const { amounts, prices, lotSizes, value, cash } = book;
  const slack = ROUNDING * value;
  const wanted = weights.map((weight, i) =>
    weight === holdings[i] ? 0 : (weight * value) / prices[i] - amounts[i],
  );
  const trades = wanted.map((trade, i) => {
    if (lotSizes[i] === 0 || weights[i] === 0) return trade;
    const down = Math.floor((trade + slack / prices[i]) / lotSizes[i]) * lotSizes[i];
    // An odd lot is sold whole, and not oversold.
    return weights[i] > 0 ? Math.max(down, -amounts[i]) : down;
  });

  let spare = dot(wanted, prices) - dot(trades, prices) + slack;
  const weightAfter = (i: number, trade: number): number => ((amounts[i] + trade) * prices[i]) / value;
  const isTooLow = (i: number): boolean =>
    weightAfter(i, trades[i]) < (minWeights[i] ?? -Infinity) - ROUNDING;
  const lacking = wanted.map((trade, i) => lotSizes[i] && (trade - trades[i]) / lotSizes[i]);
  const queue = [...lacking.keys()]
    .filter((i) => lacking[i] * lotSizes[i] * prices[i] > slack)
    .sort((i, j) => Number(isTooLow(j)) - Number(isTooLow(i)) || lacking[j] - lacking[i]);
  for (const i of queue) {
    const up = Math.ceil(wanted[i] / lotSizes[i]) * lotSizes[i] + 0;
    const price = (up - trades[i]) * prices[i];
    if (price > spare || weightAfter(i, up) > (maxWeights[i] ?? Infinity) + ROUNDING) continue;
    spare -= price;
    trades[i] = up;
  }
  const cashLeft = cash - sum(trades.map((trade, i) => trade * prices[i]));
  return {
    trades,
    positions: trades.map((trade, i) => amounts[i] + trade),
    cashLeft: Math.abs(cashLeft) <= slack ? 0 : cashLeft,
  };
}
