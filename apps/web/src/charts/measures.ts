import { formatSeconds } from '@coneyard/client';
import type { PortfolioResult, SweepInfo, SweepRow } from '@coneyard/models';
import type { BacktestSummary } from '../formatting/portfolio.js';
import { figure, percent } from '../formatting/text.js';

/** A figure of a point that can be plotted. */
export interface Measure {
  title: string;
  read: (row: SweepRow) => number | null | undefined;
  show: (value: number | null | undefined, digits?: number) => string;
}

const OF_ANY_PROBLEM: Measure[] = [
  {
    title: 'Objective',
    read: (row) => (row.status === 'optimal' ? row.primalObjective : null),
    show: figure,
  },
  { title: 'Iterations', read: (row) => row.iterations, show: figure },
  {
    title: 'Solve time',
    read: (row) => row.solveSeconds,
    show: (value) => (value == null ? figure(value) : formatSeconds(value)),
  },
];

function ofPortfolio(title: string, key: keyof PortfolioResult, show: Measure['show'] = percent): Measure {
  return { title, read: ({ portfolio }) => portfolio?.[key] as number | undefined, show };
}

const asRatio: Measure['show'] = (value, digits = 4) => figure(value, digits);

const OF_A_PORTFOLIO = [
  ofPortfolio('Sharpe ratio', 'sharpe', asRatio),
  ofPortfolio('Expected return', 'expectedReturn'),
  ofPortfolio('Volatility', 'volatility'),
  ofPortfolio('Return after costs', 'netReturn'),
  ofPortfolio('Cost', 'cost'),
  ofPortfolio('Turnover', 'turnover'),
  ...OF_ANY_PROBLEM,
];

function ofBacktest(
  title: string,
  key: Exclude<keyof BacktestSummary, 'benchmark'>,
  show: Measure['show'] = percent,
): Measure {
  return { title, read: ({ backtest }) => backtest?.summary[key], show };
}

const OF_A_BACKTEST = [
  ofBacktest('Sharpe ratio', 'sharpe', asRatio),
  ofBacktest('Return a year', 'annualReturn'),
  ofBacktest('Maximum drawdown', 'maxDrawdown'),
  ofBacktest('Volatility', 'volatility'),
  ofBacktest('Turnover a year', 'turnover'),
  ofBacktest('Costs paid', 'cost'),
];

/** The most telling come first. */
export function measuresOf({ kind }: SweepInfo, hasBacktests: boolean): Measure[] {
  if (hasBacktests) return OF_A_BACKTEST;
  return kind === 'portfolio' ? OF_A_PORTFOLIO : OF_ANY_PROBLEM;
}
