import type { GroupLimit, Portfolio, PortfolioObjective, RiskMeasure } from '@coneyard/models';
import { sum } from './dense.js';
import type { Market } from './market.js';
import { refuse } from './refuse.js';
import { isByTicker, type Universe } from './universe.js';

const DEFAULT_CONFIDENCE = 0.95;
const DEFAULT_IMPACT_EXPONENT = 1.5;

/** CVaR is the tail risk of order 1. */
export interface TailRisk {
  order: number;
  confidence: number;
  scenarios: number[][];
}

/** A portfolio with its defaults filled in, a value for every asset, and every range and combination checked. */
export interface Mandate {
  market: Market;
  objective: PortfolioObjective;
  riskMeasure: RiskMeasure['type'];
  tail?: TailRisk;
  /** Positive and adding up to 1; for risk parity only. */
  riskBudgets?: number[];
  holdings: number[];
  hasHoldings: boolean;
  linearCosts: number[];
  impactCosts: number[];
  impactExponent: number;
  minWeights: (number | null)[];
  maxWeights: (number | null)[];
  groups: (GroupLimit & { members: number[] })[];
  leverage?: number;
  turnover?: number;
  budget: number;
}

export function mandateOf(portfolio: Portfolio, market: Market): Mandate {
  const { universe } = market;
  const { objective, costs = {}, limits = {}, risk = { type: 'variance' } } = portfolio;
  const { impactExponent = DEFAULT_IMPACT_EXPONENT } = costs;
  const { minWeight = 0, maxWeight = null, leverage, turnover, budget = 1 } = limits;
  checkCombination(portfolio);
  checkObjective(objective, risk, budget);
  if (impactExponent <= 1) refuse('costs.impactExponent', `must be above 1, but is ${impactExponent}`);
  requireNonnegative(leverage, 'limits.leverage');
  requireNonnegative(turnover, 'limits.turnover');

  const minWeights = universe.spread(minWeight, 'limits.minWeight', 0);
  const maxWeights = universe.spread(maxWeight, 'limits.maxWeight', null);
  universe.assets.forEach((ticker, i) => {
    if ((minWeights[i] ?? -Infinity) > (maxWeights[i] ?? Infinity)) {
      refuse('limits.maxWeight', `${maxWeights[i]} is below the minWeight of "${ticker}", ${minWeights[i]}`);
    }
  });
  return {
    market,
    objective,
    riskMeasure: risk.type,
    tail: tailOf(risk, market),
    riskBudgets: riskBudgetsOf(objective, universe),
    holdings: holdingsOf(portfolio, universe),
    hasHoldings: portfolio.holdings !== undefined,
    linearCosts: universe.spreadNonnegative(costs.linear ?? 0, 'costs.linear'),
    impactCosts: universe.spreadNonnegative(costs.impact ?? 0, 'costs.impact'),
    impactExponent,
    minWeights,
    maxWeights,
    groups: groupsOf(limits.groups ?? [], universe),
    leverage,
    turnover,
    budget,
  };
}

function requireNonnegative(value: number | undefined, field: string): void {
  if (value !== undefined && value < 0) refuse(field, `must not be negative, but is ${value}`);
}

/** Refuses fields that would have no effect, or that contradict the objective. */
function checkCombination({ objective, costs = {}, limits = {}, holdings }: Portfolio): void {
  const hasCosts = costs.linear !== undefined || costs.impact !== undefined;
  if (costs.impactExponent !== undefined && costs.impact === undefined) {
    refuse('costs.impactExponent', 'has no effect without costs.impact');
  }
  if (limits.turnover !== undefined && holdings === undefined) {
    refuse('limits.turnover', 'needs holdings, from which turnover is measured');
  }
  if (objective.type === 'min_risk' && objective.targetReturn === undefined && hasCosts) {
    refuse('costs', 'have no effect on min_risk without a targetReturn; set one, or use utility');
  }
  if (objective.type !== 'risk_parity') return;
  const reason = 'cannot be combined with risk_parity, whose weights follow from the risk budgets alone';
  if (hasCosts) refuse('costs', reason);
  for (const [name, limit] of Object.entries(limits)) {
    if (name !== 'budget' && limit !== undefined) refuse(`limits.${name}`, reason);
  }
}

function checkObjective(objective: PortfolioObjective, risk: RiskMeasure, budget: number): void {
  if (objective.type === 'utility') requireNonnegative(objective.riskAversion, 'objective.riskAversion');
  // A tail risk is negative when even the worst periods bring a gain.
  if (objective.type === 'max_return' && (risk.type === 'variance' || risk.type === 'volatility')) {
    requireNonnegative(objective.riskLimit, 'objective.riskLimit');
  }
  if ((objective.type === 'max_sharpe' || objective.type === 'risk_parity') && budget <= 0) {
    refuse('limits.budget', `must be positive for ${objective.type}, but is ${budget}`);
  }
}

function tailOf(risk: RiskMeasure, { scenarios }: Market): TailRisk | undefined {
  if (risk.type === 'variance' || risk.type === 'volatility') return undefined;
  if (!scenarios) refuse('risk.type', `${risk.type} needs scenarios: give data.dataset or data.returns`);
  const { confidence = DEFAULT_CONFIDENCE } = risk;
  const order = risk.type === 'hmcr' ? risk.order : 1;
  if (confidence <= 0 || confidence >= 1) {
    refuse('risk.confidence', `must be between 0 and 1, such as 0.95, but is ${confidence}`);
  }
  if (order < 1) refuse('risk.order', `must be at least 1, but is ${order}`);
  return { order, confidence, scenarios };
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

function holdingsOf({ holdings = 0 }: Portfolio, universe: Universe): number[] {
  for (const [ticker, weight] of isByTicker(holdings) ? Object.entries(holdings) : []) {
    if (ticker !== '*' && universe.indexOf(ticker, 'holdings') === undefined && Math.abs(weight) > 0) {
      refuse('holdings', `"${ticker}" is held, so it cannot be left out for missing data`);
    }
  }
  return universe.spread(holdings, 'holdings', 0);
}

function groupsOf(groups: GroupLimit[], universe: Universe): Mandate['groups'] {
  const names = new Set<string>();
  return groups.map((group, index) => {
    const field = `limits.groups[${index}]`;
    const { name, assets, min, max } = group;
    if (names.has(name)) refuse(`${field}.name`, `"${name}" is used twice`);
    names.add(name);
    if (min === undefined && max === undefined) refuse(field, 'needs a min or a max');
    if ((min ?? -Infinity) > (max ?? Infinity)) refuse(field, `min ${min} is above max ${max}`);
    if (new Set(assets).size < assets.length) refuse(`${field}.assets`, 'lists an asset twice');
    return {
      ...group,
      members: assets.flatMap((ticker) => universe.indexOf(ticker, `${field}.assets`) ?? []),
    };
  });
}
