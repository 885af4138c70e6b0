import {
  summariseResult,
  type BacktestResult,
  type Performance,
  type PortfolioFindings,
  type PortfolioResult,
  type Result,
} from '@coneyard/models';
import { table } from './print.js';

const SHOWN_ASSETS = 20;
const DECIMALS = { weights: 6, money: 2, shares: 6 };

function portfolioText(report: PortfolioResult): string {
  const { weights, trades, holdingsUnit = 'weights' } = report;
  const figures = {
    'expected return': report.expectedReturn,
    'tracking error': report.trackingError,
    [report.riskMeasure.replace('_', ' ')]: report.risk,
    cost: report.cost,
    'cash weight': report.cashWeight,
  };
  const rows = Object.entries(figures).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, value.toPrecision(6), '']],
  );
  if (report.cashLeft !== undefined) rows.push(['cash left', report.cashLeft.toFixed(DECIMALS.money), '']);
  rows.push(['weights', '', trades ? `trades, in ${holdingsUnit}` : '']);
  const largest = Object.keys(weights).sort(
    (a, b) =>
      Math.abs(weights[b]) - Math.abs(weights[a]) || Math.abs(trades?.[b] ?? 0) - Math.abs(trades?.[a] ?? 0),
  );
  for (const ticker of largest.slice(0, SHOWN_ASSETS)) {
    const trade = trades ? String(Number(trades[ticker].toFixed(DECIMALS[holdingsUnit]))) : '';
    rows.push([`  ${ticker}`, weights[ticker].toFixed(DECIMALS.weights), trade]);
  }
  if (largest.length > SHOWN_ASSETS) rows.push(['  ...', `${largest.length - SHOWN_ASSETS} more`, '']);
  return table(rows);
}

function backtestText({ dates, summary }: BacktestResult): string {
  const percent = (value?: number): string => (value === undefined ? '' : `${(100 * value).toFixed(2)}%`);
  const both = (title: string, cell: (side: Performance) => string | undefined) => [
    title,
    cell(summary),
    summary.benchmark && cell(summary.benchmark),
  ];
  const heading = `backtest from ${dates[0]} to ${dates.at(-1)}, with ${summary.rebalances} rebalances`;
  const rows = [
    ['', 'portfolio', summary.benchmark && 'benchmark'],
    both('total return', (side) => percent(side.totalReturn)),
    both('yearly return', (side) => percent(side.annualReturn)),
    both('volatility', (side) => percent(side.volatility)),
    both('Sharpe ratio', (side) => side.sharpe?.toFixed(2)),
    both('largest drawdown', (side) => percent(side.maxDrawdown)),
    ['yearly turnover', percent(summary.turnover), ''],
    ['costs', percent(summary.cost), ''],
    ...(summary.benchmark ? [['tracking error', percent(summary.trackingError), '']] : []),
  ];
  return `${heading}\n${table(rows)}`;
}

/** A Result for people to read, with all that a portfolio adds to it. */
export function solutionText(solution: Result & Partial<PortfolioFindings>): string {
  const { portfolio, backtest } = solution;
  const heading = backtest ? 'at the last rebalance\n' : '';
  return [
    summariseResult(solution),
    backtest && backtestText(backtest),
    portfolio && heading + portfolioText(portfolio),
  ]
    .filter(Boolean)
    .join('\n\n');
}
