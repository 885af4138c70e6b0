import {
  type SolveOptions,
  type Problem,
  type Result,
  parseWith,
  type Portfolio,
  type PortfolioResult,
  portfolioSchema,
  type DatasetContent,
  type DatasetWindow,
} from '@coneyard/models';
import { mandateOf } from './mandate.js';
import { marketReader } from './market.js';
import { Formulator } from './objectives.js';
import { reportOf } from './report.js';
import { inlineDataset } from './window.js';

export interface BuiltPortfolio {
  problem: Problem;
  /** `null` unless the result is optimal. Throws an InputError when the optimum is no portfolio. */
  explain(result: Result): PortfolioResult | null;
}

/** Checks the shape of an untrusted value. `planPortfolio` checks the rest. */
export function parsePortfolio(value: unknown): Portfolio {
  return parseWith(portfolioSchema, value, 'portfolio');
}

export function checkPortfolio(portfolio: Portfolio): void {
  mandateOf(portfolio, marketReader()(portfolio.data));
}

/** Checks a portfolio and makes it independent of its dataset, ready to be stored and built. */
export function planPortfolio(
  portfolio: Portfolio,
  dataset?: DatasetContent,
): { portfolio: Portfolio; dataset?: DatasetWindow } {
  const plan = inlineDataset(portfolio, dataset);
  checkPortfolio(plan.portfolio);
  return plan;
}

/** Returns a builder that estimates and factorises again only when a portfolio's data are not the previous one's. */
export function portfolioBuilder(): (portfolio: Portfolio) => BuiltPortfolio {
  const readMarket = marketReader();
  const formulator = new Formulator();
  return (portfolio) => {
    const mandate = mandateOf(portfolio, readMarket(portfolio.data));
    return {
      problem: formulator.problemOf(mandate),
      explain: ({ status, x }) => (status === 'optimal' && x ? reportOf(mandate, x) : null),
    };
  };
}

export function buildPortfolio(portfolio: Portfolio): BuiltPortfolio {
  return portfolioBuilder()(portfolio);
}

/** Risk parity is about the weights and not the objective, so it is polished unless the user says otherwise. */
export function optionsForPortfolio(portfolio: Portfolio<unknown>, options: SolveOptions = {}): SolveOptions {
  return portfolio.objective.type === 'risk_parity'
    ? { ...options, polish: options.polish ?? true }
    : options;
}
