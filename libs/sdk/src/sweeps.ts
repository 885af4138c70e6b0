import { parseTable } from '@coneyard/formats';
import * as models from '@coneyard/models';
import * as portfolios from '@coneyard/portfolio';
import * as sweeps from '@coneyard/sweeps';

export interface SweepSettings {
  /** The table that the portfolio's `data.dataset` stands for. */
  dataset?: models.Table;
  hooks?: models.SolveHooks;
}

export interface PortfolioSettings extends SweepSettings {
  options?: models.SolveOptions;
}

/** Iterating solves the points one at a time, in index order, and keeps none. It ends early when cancelled. */
export interface SweepRun extends Iterable<models.PointOutcome> {
  count: number;
  dataset?: models.DatasetWindow;
}

export interface PortfolioSolution extends models.Result {
  /** `null` unless the status is `optimal`. */
  portfolio: models.PortfolioResult | null;
  dataset?: models.DatasetWindow;
}

function contentFor(
  work: { portfolio?: models.Portfolio<unknown> },
  table?: models.Table,
): models.DatasetContent | undefined {
  if (table === undefined) return undefined;
  const name = portfolios.datasetOf(work)?.name;
  if (name === undefined) {
    throw new models.InputError('has no effect without portfolio.data.dataset', { field: 'dataset' });
  }
  return { name, table: parseTable(table, 'dataset') };
}

/** Checks the sweep at once, and throws an InputError if it is wrong whatever the values of its parameters. */
export function solveSweep(sweep: models.Sweep, { dataset, hooks }: SweepSettings = {}): SweepRun {
  const content = dataset && contentFor(sweeps.parseSweep(sweep), dataset);
  const { layout, ...solved } = sweeps.solveSweep(sweep, { dataset: content, hooks });
  return solved;
}

export function solvePortfolio(
  portfolio: models.Portfolio,
  { dataset, options, hooks }: PortfolioSettings = {},
): PortfolioSolution {
  const checked = portfolios.parsePortfolio(portfolio);
  const plan = portfolios.planPortfolio(checked, contentFor({ portfolio: checked }, dataset));
  const solution = portfolios.solvePortfolio(plan.portfolio, models.parseOptions(options), hooks);
  return { ...solution, ...(plan.dataset && { dataset: plan.dataset }) };
}
