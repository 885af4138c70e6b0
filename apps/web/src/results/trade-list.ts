import { csvLine } from '@coneyard/formats/csv-line';
import type { PortfolioResult } from '@coneyard/models';
import { client } from '../api/server.js';
import type { Offer } from '../components/actions.js';
import { LEAST_WEIGHT } from '../formatting/portfolio.js';

export interface Trade {
  ticker: string;
  /** In `unit`. A sale is negative. */
  amount: number;
  unit: NonNullable<PortfolioResult['holdingsUnit']>;
  /** The weight after it. */
  weight: number;
}

export interface WeightChange {
  ticker: string;
  before: number;
  after: number;
}

/** A share of the portfolio this small is the solver's rounding, and no order. */
const LEAST_TRADE = 1e-6;
const DECIMALS = { weights: 8, money: 2, shares: 6 };

const weightOf = ({ weights }: PortfolioResult, ticker: string) =>
  Object.hasOwn(weights, ticker) ? weights[ticker] : 0;

/** Largest first. An asset that one side lacks has no weight there. */
export function weightChanges(
  before: PortfolioResult,
  after: PortfolioResult,
  least = LEAST_WEIGHT,
): WeightChange[] {
  const size = (change: WeightChange) => Math.abs(change.after - change.before);
  return Object.keys({ ...after.weights, ...before.weights })
    .map((ticker) => ({ ticker, before: weightOf(before, ticker), after: weightOf(after, ticker) }))
    .filter((change) => size(change) >= least)
    .sort((a, b) => size(b) - size(a));
}

/** The trades from the portfolio's holdings, or, if it was given none, from the weights of `earlier`. */
export function tradesOf(portfolio: PortfolioResult, earlier?: PortfolioResult | null): Trade[] {
  const { trades, holdingsUnit: unit = 'weights', value = 1 } = portfolio;
  if (!trades) {
    const changes = earlier ? weightChanges(earlier, portfolio, LEAST_TRADE) : [];
    return changes.map(({ ticker, before, after }) => ({
      ticker,
      amount: after - before,
      unit: 'weights',
      weight: after,
    }));
  }
  const least = unit === 'money' ? Math.max(0.005, LEAST_TRADE * value) : LEAST_TRADE;
  return Object.entries(trades)
    .filter(([, amount]) => Math.abs(amount) >= least)
    .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]))
    .map(([ticker, amount]) => ({ ticker, amount, unit, weight: weightOf(portfolio, ticker) }));
}

const rounded = (value: number, decimals: number) => Number(value.toFixed(decimals));

/** A line for each trade. Excel needs the byte-order mark to read more than ASCII. */
export function tradesCsv(lists: { account?: string; trades: Trade[] }[]): string {
  const hasAccounts = lists.some(({ account }) => account !== undefined);
  const lines = lists.flatMap(({ account = '', trades }) =>
    trades.map(({ ticker, amount, unit, weight }) => [
      account,
      ticker,
      amount > 0 ? 'buy' : 'sell',
      rounded(amount, DECIMALS[unit]),
      unit,
      rounded(weight, DECIMALS.weights),
    ]),
  );
  const text = [['account', 'ticker', 'side', 'trade', 'unit', 'weight'], ...lines]
    .map((cells) => csvLine(cells.slice(hasAccounts ? 0 : 1)))
    .join('');
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}

/** The trades of every account of a sweep, in one file. */
export function accountTradesOffer(sweepId: string, name: string): Offer {
  async function read(): Promise<string> {
    const lists = [];
    for await (const { account, portfolio } of client.sweepRows(sweepId, { status: 'optimal' }))
      if (portfolio) lists.push({ account, trades: tradesOf(portfolio) });
    return tradesCsv(lists);
  }
  return { label: 'Trades of all accounts', fileName: `${name} trades.csv`, read };
}
