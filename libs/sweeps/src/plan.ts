import type { Limits, DatasetContent, Problem, Sweep, SweepTemplate, SweepPlan } from '@coneyard/models';
import { type BuiltPortfolio, inlineDataset } from '@coneyard/portfolio';
import { pointSetOf } from './parse-sweep.js';
import { checkPortfolioTemplate, compilePortfolioTemplate } from './portfolio-template.js';
import { compileProblemTemplate } from './problem-template.js';

/** One point's Problem and, for a portfolio, the way back from its Result. */
export interface Instance {
  problem: Problem;
  explain?: BuiltPortfolio['explain'];
}

/** A stored template was held to the limits when it was accepted, and they may have been raised for it. */
const ALREADY_ADMITTED: Partial<Limits> = {
  maxVariables: Infinity,
  maxRows: Infinity,
  maxNonzeros: Infinity,
};

/** Takes a sweep from `parseSweep`, with the dataset that `datasetOf` names. */
export function planSweep(sweep: Sweep, content?: DatasetContent): SweepPlan {
  const points = pointSetOf(sweep);
  const parameters = points.names;
  if (!sweep.portfolio) {
    const { problem } = sweep;
    const variables = problem && { count: problem.variables.count, names: problem.variables.names };
    return { template: { parameters, problem }, points, layout: { parameters, variables } };
  }
  const { portfolio, dataset } = inlineDataset(sweep.portfolio, content);
  checkPortfolioTemplate(portfolio, parameters);
  const layout = { parameters, assets: portfolio.data.assets, trades: portfolio.holdings !== undefined };
  return { template: { parameters, portfolio }, points, layout, dataset };
}

/** The function returned takes values in the order of `parameters`, and throws an InputError for a bad point. */
export function compileTemplate({
  parameters,
  problem,
  portfolio,
}: SweepTemplate): (values: ArrayLike<number>) => Instance {
  if (portfolio) return compilePortfolioTemplate(portfolio, parameters);
  const instantiate = compileProblemTemplate(problem, parameters, ALREADY_ADMITTED);
  return (values) => ({ problem: instantiate(values) });
}
