import type { Result, SolveHooks, SolveOptions } from '@coneyard/models';
import { parsePortfolio, planPortfolio, solvePortfolio } from '@coneyard/portfolio';
import { concerning } from '../files.js';
import { solutionText } from '../remote/portfolio-text.js';
import { loadDatasets, type DatasetFlags } from './datasets.js';

/** Gives the Result as a server would store it, and as text for people. */
export async function solvePortfolioHere(
  file: string,
  given: unknown,
  flags: DatasetFlags,
  options: SolveOptions,
  hooks: SolveHooks,
): Promise<{ result: Result; text(): string }> {
  const portfolio = concerning(file, () => parsePortfolio(given));
  const datasets = await loadDatasets({ portfolio }, flags);
  const result = concerning(file, () =>
    solvePortfolio(planPortfolio(portfolio, { datasets }).portfolio, options, hooks),
  );
  return { result, text: () => solutionText(result) };
}
