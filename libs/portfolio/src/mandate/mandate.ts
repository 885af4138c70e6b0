import type { PerAsset, Portfolio, PortfolioObjective } from '@coneyard/models';
import { sum } from '../common/dense.js';
import { refuse, requireNonnegative } from '../common/refuse.js';
import { listed } from '../common/words.js';
import type { Market } from '../market/market.js';
import { EVERY_OTHER_ASSET, isByTicker, type Universe } from '../market/universe.js';
import { costsOf, type Costs } from './costs.js';
import { discreteLimitsOf, requireBoundedWeights, type DiscreteLimits } from './discrete.js';
import { holdingsOf, notesOnHoldings, type Book } from './holdings.js';
import { limitsOf, type Limits } from './limits.js';
import { canBeNegative, riskOf, type Risk } from './risk.js';

/** A portfolio with its defaults filled in, a value for every asset, and every range and combination checked. */
export interface Mandate extends Limits, DiscreteLimits, Costs {
  market: Market;
  objective: PortfolioObjective;
  risk: Risk;
  /** Positive and adding up to 1; for risk parity only. */
  riskBudgets?: number[];
  benchmark?: number[];
  /** As weights. */
  holdings: number[];
  hasHoldings: boolean;
  book?: Book;
  notes: string[];
}

export function mandateOf(portfolio: Portfolio, market: Market): Mandate {
  const { universe } = market;
  const { objective } = portfolio;
  checkCombination(portfolio);
  const risk = riskOf(portfolio, market);
  const limits = limitsOf(portfolio.limits, universe);
  const { budget, cash = { min: 0, max: 0 } } = limits;
  checkObjective(objective, risk, budget);
  const holdings = holdingsOf(portfolio, market);
  requireBoundedWeights(portfolio, limits, holdings.weights, universe);
  const notes = [
    ...market.notes,
    ...notesOnHoldings(holdings, budget, budget - (cash.max ?? Infinity), budget - (cash.min ?? 0)),
  ];
  const earnsTheRate = objective.type === 'max_sharpe' && (objective.riskFreeRate ?? 0) === market.cashReturn;
  if (earnsTheRate && risk.type !== 'tracking_error' && cash.min !== cash.max) {
    notes.push(
      'Cash earns the risk-free rate, so other shares of cash may give the same ratio. To choose one, give limits.cash an equal min and max.',
    );
  }
  return {
    market,
    objective,
    risk,
    riskBudgets: riskBudgetsOf(objective, universe),
    benchmark:
      portfolio.benchmark === undefined
        ? undefined
        : benchmarkOf(portfolio.benchmark, universe, budget, notes),
    holdings: holdings.weights,
    hasHoldings: portfolio.holdings !== undefined || holdings.book !== undefined,
    book: holdings.book,
    ...limits,
    ...discreteLimitsOf(portfolio, universe),
    ...costsOf(portfolio.costs, universe),
    notes,
  };
}

/** Whether it matters if an asset is held or traded at all. */
export function needsSwitches({
  maxAssets = Infinity,
  minPositions,
  minTrades,
  fixedCosts,
}: Mandate): boolean {
  return (
    maxAssets < minPositions.length ||
    [minPositions, minTrades, fixedCosts].some((each) => each.some(Boolean))
  );
}

/** Refuses fields that would have no effect, or that contradict the objective. */
function checkCombination(portfolio: Portfolio): void {
  const { data, objective, costs = {}, limits = {}, holdings, benchmark, backtest } = portfolio;
  const needs = (field: string, given: unknown, what: string, present: unknown): void => {
    if (given !== undefined && present === undefined) refuse(field, `has no effect without ${what}`);
  };
  needs('costs.impactExponent', costs.impactExponent, 'costs.impact', costs.impact);
  needs('costs.margin', costs.margin, 'limits.cash, whose min lets cash be borrowed', limits.cash?.min);
  needs('costs.borrow', costs.borrow, 'limits.minWeight, which allows short positions', limits.minWeight);
  needs('data.cashReturn', data.cashReturn, 'limits.cash', limits.cash ?? backtest);
  if (limits.trackingError !== undefined && benchmark === undefined)
    refuse('limits.trackingError', 'needs a benchmark');
  if (limits.turnover !== undefined && (holdings ?? portfolio.cash ?? backtest) === undefined) {
    refuse('limits.turnover', 'needs holdings, from which turnover is measured');
  }
  // A backtest pays the costs, whether or not the objective weighs them.
  const hasIdleCosts = !backtest && Object.values(costs).some((cost) => cost !== undefined);
  if (objective.type === 'min_risk' && objective.targetReturn === undefined && hasIdleCosts) {
    refuse('costs', 'have no effect on min_risk without a targetReturn; set one, or use utility');
  }
  if (objective.type !== 'risk_parity') return;
  const reason = 'cannot be combined with risk_parity, whose weights follow from the risk budgets alone';
  if (hasIdleCosts) refuse('costs', reason);
  for (const [name, limit] of Object.entries(limits)) {
    if (name !== 'budget' && limit !== undefined) refuse(`limits.${name}`, reason);
  }
}

function checkObjective(objective: PortfolioObjective, risk: Risk, budget: number): void {
  if (objective.type === 'utility') requireNonnegative(objective.riskAversion, 'objective.riskAversion');
  if (objective.type === 'max_return' && !canBeNegative(risk)) {
    requireNonnegative(objective.riskLimit, 'objective.riskLimit');
  }
  if ((objective.type === 'max_sharpe' || objective.type === 'risk_parity') && budget <= 0) {
    refuse('limits.budget', `must be positive for ${objective.type}, but is ${budget}`);
  }
  if (risk.type !== 'tracking_error') return;
  if (objective.type === 'risk_parity')
    refuse('risk.type', 'tracking_error cannot be combined with risk_parity');
  if (objective.type === 'max_sharpe' && objective.riskFreeRate !== undefined) {
    refuse(
      'objective.riskFreeRate',
      "has no effect with tracking_error, where the return is measured from the benchmark's",
    );
  }
}

function riskBudgetsOf(objective: PortfolioObjective, universe: Universe): number[] | undefined {
  if (objective.type !== 'risk_parity') return undefined;
  const budgets = universe.spreadNonnegative(objective.riskBudgets ?? 1, 'objective.riskBudgets');
  if (budgets.includes(0)) {
    const ticker = universe.assets[budgets.indexOf(0)];
    refuse('objective.riskBudgets', `is 0 for "${ticker}"; leave it out of the assets instead`);
  }
  const total = sum(budgets);
  return budgets.map((budget) => budget / total);
}

/** A benchmark's total that is further than this from the budget is pointed out. */
const BENCHMARK_ROUNDING = 0.01;

/** The weight of assets that were left out goes to the others, in proportion. */
function benchmarkOf(given: PerAsset, universe: Universe, budget: number, notes: string[]): number[] {
  const weights = universe.spread(given, 'benchmark', 0);
  const named: Record<string, number> = isByTicker(given) ? given : {};
  const rest = typeof given === 'number' ? given : (named[EVERY_OTHER_ASSET] ?? 0);
  const absent = [...new Set([...universe.dropped, ...Object.keys(named)])]
    .filter((ticker) => ticker !== EVERY_OTHER_ASSET && !universe.has(ticker))
    .map((ticker) => ({ ticker, weight: Object.hasOwn(named, ticker) ? named[ticker] : rest }))
    .filter(({ weight }) => Math.abs(weight) > 0);
  const present = sum(weights);
  const total = present + sum(absent.map(({ weight }) => weight));
  if (Math.abs(total - budget) > BENCHMARK_ROUNDING * (Math.abs(budget) || 1)) {
    notes.push(
      `The benchmark's weights add up to ${Number(total.toPrecision(6))}, but the budget is ${budget}.`,
    );
  }
  if (absent.length === 0) return weights;
  if (present === 0) refuse('benchmark', 'has no weight in any asset that is left');
  const tickers = listed(absent.map(({ ticker }) => ticker));
  notes.push(
    `The benchmark's weight in ${tickers}, which the data leave out, was spread over its other assets.`,
  );
  return weights.map((weight) => (weight * total) / present);
}
