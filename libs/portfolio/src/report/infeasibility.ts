import type { Conflict, Infeasibility, Problem, Result } from '@coneyard/models';
import { largestMagnitude, sum } from '../common/dense.js';
import { listed, percent } from '../common/words.js';
import type { Mandate } from '../mandate/mandate.js';
import { demandsOf, type Demand } from './demands.js';

/** A multiplier below this share of the largest belongs to a limit that does not bind. */
const LEAST_MULTIPLIER = 1e-5;
/** Each try costs a solve. */
const MOST_TRIES = 8;
const [LEAST_DIGITS, MOST_DIGITS] = [3, 12];
/** A demand is quoted as it was given. */
const GIVEN_DIGITS = 10;

interface Limit {
  field: string;
  words: string;
}

/**
 * Says which demand cannot be met, and how near the others let a portfolio come to it. Demands are eased one after
 * another until the rest can hold together. `undefined` if a solve ends without an answer.
 */
export function explainInfeasibility(
  given: Mandate,
  conflicts: Conflict[] | undefined,
  solve: (problem: Problem) => Result,
): Infeasibility | undefined {
  const outOfReach = budgetOutOfReach(given);
  if (outOfReach) return outOfReach;
  let [mandate, demands] = [given, demandsOf(given)];
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const demand = demands.find((each) => conflicts?.some((conflict) => concerns(conflict, each)) ?? true);
    if (!demand) return undefined;
    mandate = demand.without(mandate);
    demands = demands.filter((each) => each !== demand);
    const { problem, reach } = demand.nearest(mandate);
    const result = solve(problem);
    if (result.status === 'optimal' && result.x) {
      const limits = bindingLimits(mandate, demands, problem, result);
      return sentence(demand, reach(result.x, result.primalObjective ?? NaN), limits);
    }
    if (!isInfeasible(result)) return undefined;
    conflicts = result.conflicts;
  }
  return undefined;
}

export function isInfeasible({ status, termination }: Result): boolean {
  return status === 'prim_infeas_cer' || termination === 'integer_infeasible';
}

/** `max_sharpe` states the two sides of a limit as two constraints. */
function concerns({ kind, name, side }: Conflict, demand: Demand): boolean {
  if (kind === 'variable') return false;
  const oneSided = `${demand.name} ${demand.side === 'lower' ? 'min' : 'max'}`;
  return name === oneSided || (name === demand.name && (side ?? demand.side) === demand.side);
}

function sentence(
  { field, label, value, format, side }: Pick<Demand, 'field' | 'label' | 'value' | 'format' | 'side'>,
  attainable: number,
  limits: Limit[],
): Infeasibility {
  let digits = LEAST_DIGITS;
  while (digits < MOST_DIGITS && format(attainable, digits) === format(value, digits)) digits++;
  const others = limits.length > 0 ? `with ${listed(limits.map(({ words }) => words))} ` : '';
  const nearest = `the ${side === 'lower' ? 'most' : 'least'} is ${format(attainable, digits)}`;
  return {
    message: `${label} is ${format(value, GIVEN_DIGITS)}; ${others}${nearest}`,
    fields: [field, ...limits.map((limit) => limit.field)],
    attainable: { field, value: attainable },
  };
}

/** The limits on single weights may rule the budget out by themselves. */
function budgetOutOfReach(mandate: Mandate): Infeasibility | undefined {
  const { budget, minWeights, maxWeights, cash = { min: 0, max: 0 } } = mandate;
  const most = sum(maxWeights.map((weight) => weight ?? Infinity)) + (cash.max ?? Infinity);
  const least = sum(minWeights.map((weight) => weight ?? -Infinity)) + (cash.min ?? 0);
  const rounding = Number.EPSILON * minWeights.length * Math.abs(budget);
  if (least - rounding <= budget && budget <= most + rounding) return undefined;
  const [side, key] = budget > most ? (['lower', 'max'] as const) : (['upper', 'min'] as const);
  const limits = weightLimit(mandate, key, () => true);
  if (mandate.cash)
    limits.push({ field: `limits.cash.${key}`, words: `the ${key} of cash ${percent(cash[key] ?? 0)}` });
  const demand = { field: 'limits.budget', label: 'budget', value: budget, format: percent, side };
  return sentence(demand, side === 'lower' ? most : least, limits);
}

/** A minWeight of 0 goes without saying. */
function weightLimit(mandate: Mandate, key: 'min' | 'max', binds: (asset: number) => boolean): Limit[] {
  const all = mandate[`${key}Weights`];
  const binding = all.flatMap((limit, i) =>
    limit !== null && binds(i) && (key === 'max' || limit) ? [{ limit, i }] : [],
  );
  if (binding.length === 0) return [];
  const shown = (limit: number): string => percent(limit, GIVEN_DIGITS);
  const tickers = listed(binding.map(({ i }) => mandate.market.universe.assets[i]));
  const [{ limit: first }] = binding;
  const words = binding.some(({ limit }) => limit !== first)
    ? `the ${key}Weight of ${tickers}`
    : `${key}Weight ${shown(first)}${all.every((limit) => limit === first) ? '' : ` for ${tickers}`}`;
  return [{ field: `limits.${key}Weight`, words }];
}

/** Those with a multiplier at the optimum, or all where there are no multipliers. */
function bindingLimits(mandate: Mandate, demands: Demand[], problem: Problem, { duals }: Result): Limit[] {
  const multipliers = new Map(
    problem.constraints?.names?.map((name, row) => [name, duals?.constraints[row] ?? 0]),
  );
  const sign = problem.objective.sense === 'minimize' ? 1 : -1;
  let row = 0;
  for (const { name = '', dim } of problem.conic?.cones ?? []) {
    // A cone's first entry bounds the rest from above.
    multipliers.set(name, -(duals?.conic[row] ?? 0));
    row += dim;
  }
  const least = LEAST_MULTIPLIER * largestMagnitude([...multipliers.values(), ...(duals?.variables ?? [])]);
  const binds = (multiplier: number | undefined, side: Demand['side']): boolean =>
    !duals || sign * (side === 'lower' ? 1 : -1) * (multiplier ?? 0) > least;
  return [
    ...weightLimit(mandate, 'max', (i) => binds(duals?.variables[i], 'upper')),
    ...weightLimit(mandate, 'min', (i) => binds(duals?.variables[i], 'lower')),
    ...leastSizes(mandate),
    ...demands
      .filter(({ name, side }) => multipliers.has(name) && binds(multipliers.get(name), side))
      .map(({ field, label, value, format }) => ({
        field,
        words: `${label} ${format(value, GIVEN_DIGITS)}`,
      })),
  ];
}

/** These are no single constraint, so nothing shows whether they bind. */
function leastSizes({ minPositions, minTrades }: Mandate): Limit[] {
  return Object.entries({ minPosition: minPositions, minTrade: minTrades }).flatMap(([key, sizes]) => {
    if (!sizes.some(Boolean)) return [];
    const isUniform = sizes.every((size) => size === sizes[0]);
    return { field: `limits.${key}`, words: isUniform ? `${key} ${percent(sizes[0], GIVEN_DIGITS)}` : key };
  });
}
