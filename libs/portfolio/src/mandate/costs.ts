import type { TradingCosts } from '@coneyard/models';
import { refuse, requireNonnegative } from '../common/refuse.js';
import type { Universe } from '../market/universe.js';

const DEFAULT_IMPACT_EXPONENT = 1.5;

/** A portfolio's `costs`, with their defaults and a value for every asset. */
export interface Costs {
  linearCosts: number[];
  impactCosts: number[];
  fixedCosts: number[];
  impactExponent: number;
  borrowCosts: number[];
  marginCost: number;
}

export function costsOf(costs: TradingCosts | undefined, universe: Universe): Costs {
  const {
    linear = 0,
    impact = 0,
    impactExponent = DEFAULT_IMPACT_EXPONENT,
    fixed = 0,
    borrow = 0,
    margin = 0,
  } = costs ?? {};
  if (impactExponent <= 1) refuse('costs.impactExponent', `must be above 1, but is ${impactExponent}`);
  requireNonnegative(margin, 'costs.margin');
  return {
    linearCosts: universe.spreadNonnegative(linear, 'costs.linear'),
    impactCosts: universe.spreadNonnegative(impact, 'costs.impact'),
    impactExponent,
    fixedCosts: universe.spreadNonnegative(fixed, 'costs.fixed'),
    borrowCosts: universe.spreadNonnegative(borrow, 'costs.borrow'),
    marginCost: margin,
  };
}

/** Of changing one asset's weight by `trade`. */
export function tradeCost(
  { linearCosts, impactCosts, impactExponent, fixedCosts }: Costs,
  asset: number,
  trade: number,
): number {
  const size = Math.abs(trade);
  if (size === 0) return 0;
  return (
    fixedCosts[asset] +
    linearCosts[asset] * size +
    (impactCosts[asset] && impactCosts[asset] * size ** impactExponent)
  );
}
