import type { PortfolioResult } from '@coneyard/models';
import { Checkbox } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { Downloads } from '../components/actions.js';
import { Card, Facts } from '../components/layout.js';
import { Bar } from '../components/marks.js';
import { PagedRows } from '../components/paging.js';
import { amountIn, LEAST_WEIGHT, portfolioFigures } from '../formatting/portfolio.js';
import { figure, money, plural, weight } from '../formatting/text.js';
import { tradesCsv, tradesOf, type Trade } from './trade-list.js';

export function tradeText({ amount, unit }: Trade): string {
  return `${amount > 0 ? 'Buy' : 'Sell'} ${amountIn(unit, Math.abs(amount))}`;
}

function sumsOf({
  groups = {},
  exposures = {},
  value,
  cashLeft,
}: PortfolioResult): Record<string, ReactNode> {
  return {
    Value: value !== undefined && money(value),
    'Cash left, before costs': cashLeft !== undefined && money(cashLeft),
    ...Object.fromEntries(Object.entries(groups).map(([name, share]) => [`Group ${name}`, weight(share)])),
    ...Object.fromEntries(
      Object.entries(exposures).map(([name, sum]) => [`Exposure ${name}`, figure(Number(sum.toFixed(4)))]),
    ),
  };
}

interface HoldingsProps {
  title: string;
  portfolio: PortfolioResult;
  /** Names the file of its trades. */
  name: string;
}

export function Holdings({ title, portfolio, name }: HoldingsProps): ReactNode {
  const { weights, riskContributions, positions, holdingsUnit } = portfolio;
  const [showsAll, setShowsAll] = useState(false);
  const list = tradesOf(portfolio);
  const trades = new Map(list.map((trade) => [trade.ticker, trade]));
  const all = Object.keys(weights).sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]));
  const involved = all.filter((ticker) => Math.abs(weights[ticker]) >= LEAST_WEIGHT || trades.has(ticker));
  const largest = Math.abs(weights[all[0]]) || 1;
  const offer = {
    label: 'trades',
    fileName: `${name} trades.csv`,
    read: async () => tradesCsv([{ trades: list }]),
  };
  return (
    <Card
      title={title}
      note={portfolio.asOf && `With data up to ${portfolio.asOf}.`}
      controls={portfolio.trades && <Downloads offers={[offer]} />}
    >
      <Facts large values={portfolioFigures(portfolio)} />
      <Facts values={sumsOf(portfolio)} />
      <PagedRows
        label="Weights"
        compact
        rows={showsAll ? all : involved}
        keyOf={(ticker) => ticker}
        columns={[
          { title: 'Asset', cell: (ticker) => ticker },
          { title: 'Weight', cell: (ticker) => <b>{weight(weights[ticker])}</b>, numeric: true },
          {
            title: 'Against the largest',
            cell: (ticker) => (
              <Bar
                share={Math.abs(weights[ticker]) / largest}
                colour={weights[ticker] < 0 ? 'red' : 'indigo'}
              />
            ),
            width: '45%',
            wideOnly: true,
          },
          positions && {
            title: holdingsUnit === 'shares' ? 'Shares' : 'Amount',
            cell: (ticker) => amountIn(holdingsUnit, positions[ticker] ?? 0),
            numeric: true,
          },
          portfolio.trades && {
            title: 'Trade',
            cell: (ticker) => (trades.has(ticker) ? tradeText(trades.get(ticker) as Trade) : '–'),
            numeric: true,
          },
          riskContributions && {
            title: 'Share of risk',
            cell: (ticker) => weight(riskContributions[ticker]),
            numeric: true,
          },
        ]}
      />
      {involved.length < all.length && (
        <Checkbox
          size="xs"
          label={`Show ${plural(all.length - involved.length, 'more asset')}, neither held nor traded`}
          checked={showsAll}
          onChange={({ target }) => setShowsAll(target.checked)}
        />
      )}
    </Card>
  );
}
