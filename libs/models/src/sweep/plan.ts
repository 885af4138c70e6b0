import type { Limits } from '../limits.js';
import type { BuiltPortfolio } from '../portfolio/build.js';
import type { Portfolio } from '../portfolio/portfolio.js';
import { inlineDataset, type DatasetContent, type DatasetWindow } from '../portfolio/window.js';
import type { Problem } from '../problem/problem.js';
import type { PointSet } from './points.js';
import { checkPortfolioTemplate, compilePortfolioTemplate } from './portfolio-template.js';
import { compileProblemTemplate, type ProblemTemplate, type Real } from './problem-template.js';
import { pointSetOf, type Sweep } from './sweep.js';

/** All that is needed to turn parameter values into a Problem. */
export interface SweepTemplate {
  parameters: string[];
  problem?: ProblemTemplate;
  portfolio?: Portfolio<Real>;
}

/** What decides the columns of a sweep's results. */
export interface SweepLayout {
  parameters: string[];
  /** Of a problem. */
  variables?: { count: number; names?: string[] };
  /** Of a portfolio. */
  assets?: string[];
  trades?: boolean;
}

/** A checked sweep as plain JSON that does not rely on the order of keys, nor on a dataset. */
export interface SweepPlan {
  template: SweepTemplate;
  points: PointSet;
  layout: SweepLayout;
  dataset?: DatasetWindow;
}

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
