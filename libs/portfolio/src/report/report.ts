import type { PortfolioResult, RiskAndReturn } from '@coneyard/models';
import { dot, filled, sum } from '../common/dense.js';
import { tradeCost } from '../mandate/costs.js';
import type { Mandate } from '../mandate/mandate.js';
import { ordersOf } from './orders.js';
import { scenarioRiskOf } from './scenario-risk.js';

/** More assets than this would not fit on a chart. */
const MOST_ASSETS_DESCRIBED = 200;
/** A measure of scenarios takes many passes over each asset's returns. */
const MOST_RETURNS_DESCRIBED = 250_000;

/** Describes a mandate's weights in the user's terms. */
export function reportOf(mandate: Mandate, weights: number[]): PortfolioResult {
  const { market, objective, holdings, groups, exposures, benchmark, budget } = mandate;
  const { universe, source } = market;
  const trades = weights.map((weight, i) => weight - holdings[i]);
  const cash = cashOf(mandate, weights);
  const cost =
    sum(
      trades.map(
        (trade, i) => tradeCost(mandate, i, trade) + mandate.borrowCosts[i] * Math.max(0, -weights[i]),
      ),
    ) +
    mandate.marginCost * Math.max(0, -cash);
  const { expectedReturn, variance, volatility, risk } = figuresOf(mandate, weights);
  const netReturn = expectedReturn - cost;
  const riskFreeReturn = objective.type === 'max_sharpe' ? (objective.riskFreeRate ?? 0) * budget : 0;
  const hasContributions = objective.type === 'risk_parity' && !mandate.risk.scenarios && variance > 0;
  return {
    weights: universe.byTicker(weights),
    ...(mandate.hasHoldings && tradingOf(mandate, weights, trades)),
    expectedReturn,
    cost,
    netReturn,
    riskMeasure: mandate.risk.type as PortfolioResult['riskMeasure'],
    risk,
    variance,
    volatility,
    sharpe: volatility > 0 ? (netReturn - riskFreeReturn) / volatility : null,
    turnover: sum(trades.map(Math.abs)),
    leverage: sum(weights.map(Math.abs)),
    ...(groups.length > 0 && {
      groups: Object.fromEntries(
        groups.map(({ name, members }) => [name, sum(members.map((i) => weights[i]))]),
      ),
    }),
    ...(exposures.length > 0 && {
      exposures: Object.fromEntries(exposures.map(({ name, values }) => [name, dot(values, weights)])),
    }),
    ...(mandate.cash && { cashWeight: cash }),
    ...(benchmark && {
      trackingError: trackingErrorOf(mandate, weights),
      activeReturn: netReturn - dot(market.expectedReturns(), benchmark),
    }),
    ...(hasContributions && {
      riskContributions: universe.byTicker(
        market
          .covariance()
          .times(weights)
          .map((marginal, i) => (weights[i] * marginal) / variance),
      ),
    }),
    ...(source && { asOf: source.history.dates[source.window.rows[source.window.rows.length - 1]] }),
    ...(mandate.hasHoldings && { current: placeOf(mandate, holdings) }),
  };
}

/** Each asset held alone. */
export function assetFiguresOf(mandate: Mandate): Record<string, RiskAndReturn> | undefined {
  const { universe } = mandate.market;
  const size = universe.assets.length;
  const returns = mandate.risk.scenarios?.values.length ?? 0;
  if (size > MOST_ASSETS_DESCRIBED || returns > MOST_RETURNS_DESCRIBED) return undefined;
  const invested = { ...mandate, cash: undefined };
  return universe.byTicker(universe.assets.map((_, i) => placeOf(invested, filled(size, 0).with(i, 1))));
}

function tradingOf(mandate: Mandate, weights: number[], changes: number[]): Partial<PortfolioResult> {
  const { book, market } = mandate;
  if (!book) return { trades: market.universe.byTicker(changes) };
  const { trades, positions, cashLeft } = ordersOf(mandate, book, weights);
  return {
    trades: market.universe.byTicker(trades),
    holdingsUnit: book.unit,
    value: book.value,
    positions: market.universe.byTicker(positions),
    cashLeft,
  };
}

function cashOf({ cash, budget }: Mandate, weights: number[]): number {
  return cash ? Math.min(Math.max(budget - sum(weights), cash.min ?? 0), cash.max ?? Infinity) : 0;
}

export function trackingErrorOf({ market, benchmark = [] }: Mandate, weights: number[]): number {
  return Math.sqrt(market.anyCovariance().varianceOf(weights.map((weight, i) => weight - benchmark[i])));
}

function placeOf(mandate: Mandate, weights: number[]): RiskAndReturn {
  const { variance, ...place } = figuresOf(mandate, weights);
  return place;
}

export function figuresOf(mandate: Mandate, weights: number[]): RiskAndReturn & { variance: number } {
  const { market, risk } = mandate;
  const variance = market.anyCovariance().varianceOf(weights);
  const volatility = Math.sqrt(variance);
  const measured = (): number => {
    if (risk.scenarios) return scenarioRiskOf(risk, weights);
    if (risk.type === 'tracking_error') return trackingErrorOf(mandate, weights);
    return risk.type === 'variance' ? variance : volatility;
  };
  const expectedReturn =
    dot(market.expectedReturns(), weights) + market.cashReturn * cashOf(mandate, weights);
  return { expectedReturn, variance, volatility, risk: measured() };
}
