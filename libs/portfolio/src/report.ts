import type { PortfolioResult } from '@coneyard/models';
import { dot, sum } from './dense.js';
import type { Mandate, TailRisk } from './mandate.js';
import { refuse } from './refuse.js';

/** A ratio's weights that add up to less than this share of their absolute sum have no finite scaling. */
const LEAST_NET_SHARE = 1e-5;
/** Each halves the interval that holds the best threshold; this many exhaust a double. */
const BISECTIONS = 60;

/** Describes the solution `x` of a mandate's problem in the user's terms. */
export function reportOf(mandate: Mandate, x: number[]): PortfolioResult {
  const { market, objective, holdings, linearCosts, impactCosts, impactExponent, tail, groups } = mandate;
  const byTicker = (values: number[]): Record<string, number> =>
    Object.fromEntries(market.universe.assets.map((ticker, i) => [ticker, values[i]]));
  const weights = weightsOf(mandate, x);
  const trades = weights.map((weight, i) => weight - holdings[i]);
  const sizes = trades.map(Math.abs);
  const impacts = sizes.map((size, i) => impactCosts[i] && impactCosts[i] * size ** impactExponent);
  const cost = dot(linearCosts, sizes) + sum(impacts);
  const expectedReturn = dot(market.expectedReturns, weights);
  const marginal = market.covariance().times(weights);
  const variance = Math.max(0, dot(weights, marginal));
  const volatility = Math.sqrt(variance);
  const riskFreeReturn = objective.type === 'max_sharpe' ? (objective.riskFreeRate ?? 0) * mandate.budget : 0;
  const hasContributions = objective.type === 'risk_parity' && !tail && variance > 0;
  return {
    weights: byTicker(weights),
    ...(mandate.hasHoldings && { trades: byTicker(trades) }),
    expectedReturn,
    cost,
    netReturn: expectedReturn - cost,
    riskMeasure: mandate.riskMeasure,
    risk: tail ? tailRisk(tail, weights) : mandate.riskMeasure === 'variance' ? variance : volatility,
    variance,
    volatility,
    sharpe: volatility > 0 ? (expectedReturn - cost - riskFreeReturn) / volatility : null,
    turnover: sum(sizes),
    leverage: sum(weights.map(Math.abs)),
    ...(groups.length > 0 && {
      groups: Object.fromEntries(
        groups.map(({ name, members }) => [name, sum(members.map((i) => weights[i]))]),
      ),
    }),
    ...(hasContributions && {
      riskContributions: byTicker(weights.map((weight, i) => (weight * marginal[i]) / variance)),
    }),
  };
}

function weightsOf({ objective, budget, minWeights, maxWeights }: Mandate, x: number[]): number[] {
  const positions = x.slice(0, minWeights.length);
  let scale = 1;
  if (objective.type === 'max_sharpe' || objective.type === 'risk_parity') {
    if (sum(positions) <= LEAST_NET_SHARE * sum(positions.map(Math.abs))) {
      refuse('objective', 'the ratio keeps rising with leverage; set limits.leverage or limits.minWeight');
    }
    scale = budget / sum(positions);
  }
  // A solution may pass a limit by the solver's tolerance, and -1e-12 would read as a short position.
  return positions.map((position, i) =>
    Math.min(Math.max(position * scale, minWeights[i] ?? -Infinity), maxWeights[i] ?? Infinity),
  );
}

/** The least, over thresholds v, of v + mean(max(loss - v, 0)^p)^(1/p) / (1 - confidence): convex in v. */
function tailRisk({ scenarios, order, confidence }: TailRisk, weights: number[]): number {
  const losses = Float64Array.from(scenarios, (returns) => -dot(returns, weights)).sort();
  const count = losses.length;
  const worst = losses[count - 1];
  const evaluate = (threshold: number): { value: number; slope: number } => {
    if (threshold >= worst) return { value: threshold, slope: 1 };
    // Excesses are taken relative to the largest, so that no power of them underflows.
    let [moment, lowerMoment] = [0, 0];
    for (let s = count - 1; s >= 0 && losses[s] > threshold; s--) {
      const excess = (losses[s] - threshold) / (worst - threshold);
      const power = excess ** (order - 1) / count;
      lowerMoment += power;
      moment += power * excess;
    }
    const norm = moment ** (1 / order);
    return {
      value: threshold + ((worst - threshold) * norm) / (1 - confidence),
      slope: 1 - (lowerMoment * norm) / moment / (1 - confidence),
    };
  };
  if (order === 1) return evaluate(losses[Math.floor(confidence * count)]).value;

  // Below `low` even the smallest loss makes the value exceed `worst`, which the threshold `worst` attains.
  let [low, high] = [losses[0] - ((worst - losses[0]) * (1 - confidence)) / confidence, worst];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (evaluate(middle).slope < 0) low = middle;
    else high = middle;
  }
  return evaluate(high).value;
}
