import type { Portfolio } from '@coneyard/models';
import { planPortfolio, solvePortfolio } from '@coneyard/portfolio';
import { Command } from 'commander';
import { seeded, times } from '../../libs/solver/test/random.js';
import { matcher, positive, runCommand } from '../command-line.js';
import { figure, markdownTable, withProgress, type Cell } from '../report.js';
import { CpuClock } from './cpu-limit.js';

const FACTORS = 10;
const PERIODS = 250;

/** Yearly figures from a random factor model, and a year of daily returns drawn from it. */
function casesOf(size: number): Record<string, Portfolio> {
  const random = seeded(1);
  const exposures = times(size, () =>
    times(FACTORS, (k) => (k === 0 ? random.between(0.1, 0.22) : 0.04 * random.normal())),
  );
  const specificVariance = times(size, () => random.between(0.15, 0.35) ** 2);
  const common = {
    assets: times(size, (i) => `A${i}`),
    expectedReturns: times(size, () => 0.08 + 0.02 * random.normal()),
  };
  const product = (a: number[], b: number[], start: number) =>
    a.reduce((sum, entry, k) => sum + entry * b[k], start);
  const covariance = exposures.map((a, i) =>
    exposures.map((b, j) => product(a, b, i === j ? specificVariance[i] : 0)),
  );
  const returns = times(PERIODS, () => {
    const moves = times(FACTORS, () => random.normal());
    return exposures.map(
      (row, i) => product(row, moves, Math.sqrt(specificVariance[i]) * random.normal()) / Math.sqrt(PERIODS),
    );
  });
  const factors = { ...common, factors: { exposures, specificVariance } };
  const history = { ...common, returns, periodsPerYear: PERIODS };
  const objective = { type: 'utility', riskAversion: 5 } as const;
  const limits = { maxAssets: 20, minPosition: 0.01, maxWeight: 0.1 };
  return {
    'factor model': { data: factors, objective, limits },
    'full covariance': { data: { ...common, covariance }, objective, limits },
    'Ledoit-Wolf estimate': { data: { ...history, estimator: 'ledoit_wolf' }, objective, limits },
    'sample covariance': { data: history, objective, limits },
    'risk limit': { data: factors, objective: { type: 'max_return', riskLimit: 0.02 }, limits },
    'best Sharpe ratio': { data: factors, objective: { type: 'max_sharpe' }, limits },
    'index tracking': {
      data: factors,
      objective: { type: 'min_risk' },
      risk: { type: 'tracking_error' },
      benchmark: 1 / size,
      limits,
    },
    CVaR: { data: history, objective: { type: 'min_risk' }, risk: { type: 'cvar' }, limits },
    'long and short': { data: factors, objective, limits: { ...limits, minWeight: -0.1, leverage: 1.6 } },
    'fixed costs and a least trade': {
      data: factors,
      objective,
      holdings: times(size, (i) => (i < 50 ? 0.02 : 0)),
      costs: { linear: 0.002, fixed: 0.0002 },
      limits: { minTrade: 0.01, maxWeight: 0.1 },
    },
  };
}

function measure(name: string, portfolio: Portfolio, seconds: number): Cell[] {
  const clock = new CpuClock();
  let firstSeconds: number | undefined;
  const {
    status,
    residuals,
    nodes = 0,
  } = solvePortfolio(planPortfolio(portfolio).portfolio, undefined, {
    onSearch: ({ incumbent }) => (firstSeconds ??= incumbent === null ? undefined : clock.seconds),
    shouldCancel: () => clock.hasPassed(seconds),
  });
  const gap = residuals.gap === null ? '-' : `${figure(100 * residuals.gap)}%`;
  return [name, figure(firstSeconds), figure(clock.seconds), status === 'optimal' ? status : gap, nodes];
}

async function run(
  patterns: string[],
  { assets, timeLimit }: { assets: number; timeLimit: number },
): Promise<void> {
  const cases = casesOf(assets);
  const chosen = Object.keys(cases)
    .filter(matcher(patterns))
    .map((name) => ({ name }));
  const rows = await withProgress(chosen, ({ name }) => measure(name, cases[name], timeLimit));
  console.log(markdownTable(['portfolio', 'first point, seconds', 'end, seconds', 'gap', 'nodes'], rows));
}

await runCommand(
  new Command('bench:integer-portfolios')
    .description(
      'Solves large random portfolios that need integer variables, and prints the gap that each reaches.',
    )
    .argument('[pattern...]', 'only portfolios whose name matches one of these regular expressions')
    .option('--assets <count>', 'in each portfolio', positive, 500)
    .option('--time-limit <seconds>', 'CPU time for each portfolio', positive, 10)
    .action(run),
);
