import type { Portfolio, PortfolioResult, Result, SolveHooks, SolveOptions } from '@coneyard/models';
import { solve } from '@coneyard/solver';
import { buildPortfolio, optionsForPortfolio } from './build.js';

/** `portfolio` is `null` unless the status is `optimal`. */
export type PortfolioSolution = Result & { portfolio: PortfolioResult | null };

/** Takes a portfolio from `planPortfolio`, which no longer names a dataset. */
export function solvePortfolio(
  portfolio: Portfolio,
  options?: SolveOptions,
  hooks?: SolveHooks,
): PortfolioSolution {
  const { problem, explain } = buildPortfolio(portfolio);
  const result = solve(problem, optionsForPortfolio(portfolio, options), hooks);
  return { ...result, portfolio: explain(result) };
}
