import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type * as Library from 'coneyard';
import { figure, markdownTable, type Cell } from '../report.js';
import { madeUpPrices, TRADING_DAYS } from './markets.js';

/** As built, so that no loader's code is measured with it. */
const BUILT_PACKAGE = new URL('../../dist/index.js', import.meta.url).href;
const PEER = fileURLToPath(new URL('walk_forward.py', import.meta.url));
const ONE_THREAD = { OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', RAYON_NUM_THREADS: '1' };
/** V8 is still compiling in the third run, on threads whose time counts. The first run shows that cost. */
const REPEATS = 5;
const CASES = [
  { assets: 20, risk: 'variance', every: 21, rebalances: 240 },
  { assets: 100, risk: 'variance', every: 21, rebalances: 60 },
  { assets: 20, risk: 'cvar', every: 21, rebalances: 120 },
  { assets: 100, risk: 'cvar', every: 21, rebalances: 24 },
] as const;

function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function race(
  { solvePortfolio }: typeof Library,
  python: string,
  { assets, risk, every, rebalances }: (typeof CASES)[number],
): Cell[] {
  const dataset = madeUpPrices(assets, TRADING_DAYS + every * rebalances);
  const portfolio: Library.Portfolio = {
    data: { dataset: 'prices', lookback: TRADING_DAYS },
    objective: { type: 'min_risk' },
    risk: { type: risk },
    backtest: { from: dataset.dates[TRADING_DAYS], every },
  };
  let walked: Library.BacktestResult | undefined;
  const walk = (): void => void (walked = solvePortfolio(portfolio, { dataset }).backtest);
  const ours = Array.from({ length: REPEATS }, () => cpuSeconds(walk));
  if (walked?.summary.unsolved !== 0)
    throw new Error(`a rebalance of ${assets} assets by ${risk} was not solved`);

  const input = JSON.stringify({
    prices: dataset.values,
    risk,
    every,
    lookback: TRADING_DAYS,
    repeats: REPEATS,
  });
  const output = execFileSync(python, [PEER], { input, env: { ...process.env, ...ONE_THREAD } });
  const theirs: { seconds: number; weights: number[][] } = JSON.parse(output.toString());
  const differences = walked.rebalances.flatMap(({ weights }, k) =>
    Object.values(weights).map((weight, j) => Math.abs(weight - theirs.weights[k][j])),
  );
  const best = Math.min(...ours);
  const seconds = [ours[0], best, theirs.seconds].map(figure);
  return [
    risk,
    assets,
    rebalances,
    ...seconds,
    figure(theirs.seconds / best),
    Math.max(...differences).toExponential(0),
  ];
}

/** The least risk from a rolling year of daily returns, in CPU seconds. */
export async function measureBacktests(python: string): Promise<string> {
  const library: typeof Library = await import(BUILT_PACKAGE);
  return markdownTable(
    [
      'risk',
      'assets',
      'rebalances',
      'first run, s',
      'best run, s',
      'skfolio, s',
      'times as fast',
      'largest difference in a weight',
    ],
    CASES.map((each) => race(library, python, each)),
  );
}
