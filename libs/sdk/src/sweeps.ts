import { parseDatasetTable } from '@coneyard/formats';
import * as models from '@coneyard/models';
import * as portfolios from '@coneyard/portfolio';
import * as sweeps from '@coneyard/sweeps';

export interface SweepSettings {
  /** The table that the portfolio's `data.dataset` stands for. */
  dataset?: models.Table;
  /** The tables of all other datasets that it names, by name. */
  datasets?: Record<string, models.DatasetTable>;
  /** An earlier solution, whose positions replace the holdings after prices have moved them. */
  previous?: models.PortfolioResult;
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

export interface PortfolioSolution extends models.Result, models.PortfolioFindings {
  dataset?: models.DatasetWindow;
}

function inputsFor(
  work: Parameters<typeof models.datasetsOf>[0],
  { dataset, datasets = {}, previous }: SweepSettings,
): models.PlanInputs {
  const contents = Object.entries(datasets).map(([name, table]) => ({
    name,
    table: parseDatasetTable(table, `datasets.${name}`),
  }));
  if (dataset !== undefined) {
    const name = models.datasetsOf(work).find(({ kind }) => kind === 'series')?.name;
    if (name === undefined) {
      throw new models.InputError('has no effect without portfolio.data.dataset', { field: 'dataset' });
    }
    contents.unshift({ name, table: parseDatasetTable(dataset, 'dataset') });
  }
  return {
    datasets: contents,
    previous: previous && { portfolio: models.parseWith(models.portfolioResultSchema, previous, 'previous') },
  };
}

/** Checks the sweep at once, and throws an InputError if it is wrong whatever the values of its parameters. */
export function solveSweep(sweep: models.Sweep, { hooks, ...given }: SweepSettings = {}): SweepRun {
  const inputs = inputsFor(given.dataset ? sweeps.parseSweep(sweep) : {}, given);
  const { layout, ...solved } = sweeps.solveSweep(sweep, { ...inputs, hooks });
  return solved;
}

export function solvePortfolio(
  portfolio: models.Portfolio,
  { options, hooks, ...given }: PortfolioSettings = {},
): PortfolioSolution {
  const checked = portfolios.parsePortfolio(portfolio);
  const plan = portfolios.planPortfolio(checked, inputsFor({ portfolio: checked }, given));
  const solution = portfolios.solvePortfolio(plan.portfolio, models.parseOptions(options), hooks);
  return { ...solution, ...(plan.dataset && { dataset: plan.dataset }) };
}
