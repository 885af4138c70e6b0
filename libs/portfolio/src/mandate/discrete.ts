import type { Portfolio } from '@coneyard/models';
import { sum } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import type { Universe } from '../market/universe.js';
import type { Limits } from './limits.js';

/** The limits that turn on whether an asset is held or traded at all, and so need integer variables. */
export interface DiscreteLimits {
  maxAssets?: number;
  minPositions: number[];
  minTrades: number[];
}

/** A sweep's expression may miss a whole number by this much. */
const ROUNDING = 1e-9;

export function discreteLimitsOf({ limits = {} }: Portfolio, universe: Universe): DiscreteLimits {
  const { maxAssets, minPosition = 0, minTrade = 0 } = limits;
  if (maxAssets !== undefined && (maxAssets < 1 || Math.abs(maxAssets - Math.round(maxAssets)) > ROUNDING)) {
    refuse('limits.maxAssets', `must be a whole number of at least 1, but is ${maxAssets}`);
  }
  return {
    maxAssets: maxAssets && Math.round(maxAssets),
    minPositions: universe.spreadNonnegative(minPosition, 'limits.minPosition', 0),
    minTrades: universe.spreadNonnegative(minTrade, 'limits.minTrade', 0),
  };
}

/** The least and the most that each weight can be, as far as simple limits show. Either may be infinite. */
export function weightRanges(limits: Limits, holdings: number[]): [number, number][] {
  const { minWeights, maxWeights, budget, cash = { min: 0, max: 0 } } = limits;
  const { leverage = Infinity, turnover = Infinity } = limits;
  const lows = minWeights.map((weight, i) =>
    Math.max(weight ?? -Infinity, -leverage, holdings[i] - turnover),
  );
  const highs = maxWeights.map((weight, i) => Math.min(weight ?? Infinity, leverage, holdings[i] + turnover));
  const [othersLeast, othersMost] = [sumsOfOthers(lows, -Infinity), sumsOfOthers(highs, Infinity)];
  return lows.map((low, i) => [
    Math.max(low, budget - (cash.max ?? Infinity) - othersMost[i]),
    Math.min(highs[i], budget - (cash.min ?? 0) - othersLeast[i]),
  ]);
}

function sumsOfOthers(values: number[], infinity: number): number[] {
  const finite = values.filter((value) => value !== infinity);
  const [total, infinite] = [sum(finite), values.length - finite.length];
  return values.map((value) => {
    if (value === infinity) return infinite > 1 ? infinity : total;
    return infinite > 0 ? infinity : total - value;
  });
}

/** A switch turns a weight off through its bounds, so it must have some. */
export function requireBoundedWeights(
  portfolio: Portfolio,
  limits: Limits,
  holdings: number[],
  universe: Universe,
): void {
  const { maxAssets, minPosition, minTrade } = portfolio.limits ?? {};
  const fields = {
    'limits.maxAssets': maxAssets,
    'limits.minPosition': minPosition,
    'limits.minTrade': minTrade,
    'costs.fixed': portfolio.costs?.fixed,
  };
  const field = Object.entries(fields).find(([, value]) => value !== undefined)?.[0];
  if (!field) return;
  const unbounded = weightRanges(limits, holdings).findIndex(([low, high]) => high - low === Infinity);
  if (unbounded < 0) return;
  const ticker = universe.assets[unbounded];
  refuse(
    field,
    `needs a limit on the weight of "${ticker}": set limits.leverage, or minWeight and maxWeight`,
  );
}
