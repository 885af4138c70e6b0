import type { PortfolioResult } from '@coneyard/models';
import type { ReactNode } from 'react';
import { Card, Facts } from '../components/layout.js';
import { Bar } from '../components/marks.js';
import { PagedRows } from '../components/paging.js';
import { portfolioFigures } from '../formatting/portfolio.js';
import { weight } from '../formatting/text.js';

export function Holdings({ portfolio }: { portfolio: PortfolioResult }): ReactNode {
  const { weights, trades, riskContributions, groups = {} } = portfolio;
  const tickers = Object.keys(weights).sort((a, b) => Math.abs(weights[b]) - Math.abs(weights[a]));
  const largest = Math.abs(weights[tickers[0]]) || 1;
  const inGroups = Object.entries(groups).map(([name, share]) => [`Group ${name}`, weight(share)]);
  return (
    <Card title="Portfolio">
      <Facts values={{ ...portfolioFigures(portfolio), ...Object.fromEntries(inGroups) }} />
      <PagedRows
        label="Weights"
        rows={tickers}
        keyOf={(ticker) => ticker}
        columns={[
          { title: 'Asset', cell: (ticker) => ticker },
          trades && { title: 'Trade', cell: (ticker) => weight(trades[ticker]), numeric: true },
          riskContributions && {
            title: 'Share of risk',
            cell: (ticker) => weight(riskContributions[ticker]),
            numeric: true,
          },
          { title: 'Weight', cell: (ticker) => weight(weights[ticker]), numeric: true },
          {
            title: 'Against the largest',
            cell: (ticker) => (
              <Bar
                share={Math.abs(weights[ticker]) / largest}
                colour={weights[ticker] < 0 ? 'red' : 'indigo'}
              />
            ),
            width: '50%',
          },
        ]}
      />
    </Card>
  );
}
