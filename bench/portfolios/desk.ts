import { tableToCsv } from '@coneyard/formats';
import type { JobInfo, Portfolio, Sweep, SweepInfo } from '@coneyard/models';
import { planPortfolio, portfolioProblem } from '@coneyard/portfolio';
import { Solver } from '@coneyard/solver';
import { gram } from '@coneyard/solver/dense';
import { times } from '../../libs/solver/test/random.js';
import { figure, markdownTable, type Cell } from '../report.js';
import { Deployment } from '../service/deployment.js';
import { byPart } from '../service/figures.js';
import { peakMb } from '../service/processes.js';
import { factorData, madeUpAccounts, madeUpPrices, tickers, TRADING_DAYS } from './markets.js';

const DAYS = 1000;
const [ACCOUNTS, ACCOUNT_ASSETS, ACCOUNT_FACTORS] = [1000, 500, 20];
const objective = { type: 'utility', riskAversion: 5 } as const;
const HEADER = ['work', 'submit to end, s', 'solver, s', 'ratio', 'CPU, s', "worker's peak, MB"];

interface Work {
  title: string;
  /** Of the dataset `prices`. */
  assets?: number;
  request: () => { portfolio: Portfolio; options?: object } | Sweep;
}

/** Each on new servers, so that the peak memory is its own. The dataset is there before the clock starts. */
function measure({ title, assets, request }: Work): Promise<Cell[]> {
  const prices = assets && tableToCsv(madeUpPrices(assets, DAYS));
  const document = request();
  const [kind, body] = ['accounts' in document ? 'sweeps' : 'jobs', JSON.stringify(document)] as const;
  return Deployment.with(async (service) => {
    await service.addWorker();
    if (prices) (await service.open('/v1/datasets/prices', prices, 'PUT')).resume();
    const { value, seconds, cpu } = await service.timed(async () =>
      service.completed<JobInfo | SweepInfo>(await service.submit(kind, body)),
    );
    const isSolved =
      'progress' in value ? value.statuses.optimal === value.progress.total : value.status === 'optimal';
    if (!isSolved && !document.options) throw new Error(`${title} was not solved`);
    const solver = value.solveSeconds ?? NaN;
    const peak = peakMb(service.parts.worker[0]);
    return [
      title,
      ...[seconds, solver, seconds / solver].map(figure),
      byPart(cpu.filter(([part]) => part !== 'Redis')),
      figure(peak),
    ];
  });
}

async function tableOf(works: Work[]): Promise<string> {
  const rows: Cell[][] = [];
  for (const work of works) {
    console.error(`Measuring ${work.title}...`);
    rows.push(await measure(work));
  }
  return markdownTable(HEADER, rows);
}

function estimated(assets: number, estimator: 'sample' | 'ledoit_wolf', options?: object): Work {
  const data = { dataset: 'prices', estimator, periodsPerYear: TRADING_DAYS };
  return {
    title: `${figure(assets)} assets, ${estimator}${options ? ', a limit of 2 s' : ''}`,
    assets,
    request: () => ({ portfolio: { data, objective, limits: { maxWeight: 0.02 } }, options }),
  };
}

/** With eight decimals, as a file of a risk model has. */
function inlineCovariance(assets: number): { portfolio: Portfolio } {
  const { factors, ...data } = factorData(assets, ACCOUNT_FACTORS);
  const [exposures, specific] = [factors?.exposures as number[][], factors?.specificVariance as number[]];
  const loadings = Float64Array.from(times(ACCOUNT_FACTORS, (k) => exposures.map((row) => row[k])).flat());
  const { values } = gram({ rows: ACCOUNT_FACTORS, columns: assets, values: loadings });
  const entry = (i: number, j: number): number =>
    Math.round(1e8 * (values[i * assets + j] + (i === j ? specific[i] : 0))) / 1e8;
  const covariance = times(assets, (i) => times(assets, (j) => entry(i, j)));
  return { portfolio: { data: { ...data, covariance }, objective, limits: { maxWeight: 0.02 } } };
}

export function measureDesk(): Promise<string> {
  return tableOf([
    estimated(3000, 'ledoit_wolf'),
    estimated(2990, 'ledoit_wolf'),
    estimated(3000, 'sample'),
    estimated(3000, 'ledoit_wolf', { timeLimitSeconds: 2 }),
    { title: '3,000 assets, inline covariance', request: () => inlineCovariance(3000) },
  ]);
}

export function measureAccounts(): Promise<string> {
  const request = (): Sweep => ({
    portfolio: {
      data: factorData(ACCOUNT_ASSETS, ACCOUNT_FACTORS),
      objective,
      holdingsUnit: 'shares',
      prices: Object.fromEntries(tickers(ACCOUNT_ASSETS).map((ticker, j) => [ticker, 20 + j])),
      costs: { linear: 0.001 },
      limits: { maxWeight: 'cap' },
    },
    accounts: madeUpAccounts(ACCOUNTS, ACCOUNT_ASSETS),
  });
  return tableOf([{ title: `${figure(ACCOUNTS)} accounts of ${ACCOUNT_ASSETS} assets`, request }]);
}

/** No factorisation can do without B'DB, which takes nk^2 operations for n assets and k dense factors. */
export function countFactorOperations(): string {
  const rows = [
    [1000, 32],
    [10_000, 32],
    [10_000, 100],
  ].map(([assets, factors]) => {
    const portfolio = {
      data: factorData(assets, factors),
      objective,
      holdings: 1 / assets,
      costs: { impact: 0.01 },
    };
    const solver = new Solver(portfolioProblem(planPortfolio(portfolio).portfolio));
    const { operations } = solver.factorSize;
    solver.dispose();
    return [figure(assets), factors, figure(operations), figure(operations / (assets * factors ** 2))];
  });
  return markdownTable(
    ['assets', 'factors', 'operations of a factorisation', 'over assets × factors²'],
    rows,
  );
}
