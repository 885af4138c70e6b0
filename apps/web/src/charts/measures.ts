import { formatSeconds } from '@coneyard/client';
import type { PortfolioResult, SweepInfo, SweepRow } from '@coneyard/models';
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

const OF_A_PORTFOLIO = [
  ofPortfolio('Sharpe ratio', 'sharpe', (value, digits = 4) => figure(value, digits)),
  ofPortfolio('Expected return', 'expectedReturn'),
  ofPortfolio('Volatility', 'volatility'),
  ofPortfolio('Return after costs', 'netReturn'),
  ofPortfolio('Cost', 'cost'),
  ofPortfolio('Turnover', 'turnover'),
  ...OF_ANY_PROBLEM,
];

/** The most telling come first. */
export function measuresOf({ kind }: SweepInfo): Measure[] {
  return kind === 'portfolio' ? OF_A_PORTFOLIO : OF_ANY_PROBLEM;
}
