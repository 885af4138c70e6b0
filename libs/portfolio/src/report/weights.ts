import { sum } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import type { Mandate } from '../mandate/mandate.js';
import type { Model } from '../model/objectives.js';

/** A ratio's weights that add up to less than this share of their absolute sum have no finite scaling. */
const LEAST_NET_SHARE = 1e-5;
/** A weight that is within this share of the portfolio from 0, a limit or its holding is taken to be there. */
const NEGLIGIBLE_WEIGHT = 1e-7;

const absoluteSum = (values: number[]): number => sum(values.map(Math.abs));

/** The weights that the solution `x` stands for. */
export function weightsOf(mandate: Mandate, { cashVariable }: Model, x: number[]): number[] {
  const { objective, budget, holdings } = mandate;
  const positions = x.slice(0, holdings.length);
  let scale = 1;
  if (objective.type === 'max_sharpe' || objective.type === 'risk_parity') {
    const total = sum(positions) + (cashVariable === undefined ? 0 : x[cashVariable]);
    if (total <= LEAST_NET_SHARE * absoluteSum(positions)) {
      refuse('objective', 'the ratio keeps rising with leverage; set limits.leverage or limits.minWeight');
    }
    scale = budget / total;
  }
  return withoutDust(
    mandate,
    positions.map((position) => position * scale),
  );
}

/** An interior-point method ends near its bounds, and 1e-9 would read as a position or a trade. */
function withoutDust(
  { minWeights, maxWeights, holdings, budget, cash }: Mandate,
  weights: number[],
): number[] {
  const tolerance = NEGLIGIBLE_WEIGHT * Math.max(absoluteSum(weights), Math.abs(budget));
  const within = (weight: number, i: number): number =>
    Math.min(Math.max(weight, minWeights[i] ?? -Infinity), maxWeights[i] ?? Infinity);
  const marks = weights.map((weight, i) =>
    [0, holdings[i], minWeights[i], maxWeights[i]].find(
      (mark) => mark !== null && Math.abs(mark - within(weight, i)) <= tolerance,
    ),
  );
  // The other weights take up the difference, so that no money appears or is lost.
  const dust = (cash ? sum(weights) : budget) - sum(weights.map((weight, i) => marks[i] ?? weight));
  const free = absoluteSum(weights.filter((_, i) => marks[i] === undefined));
  return weights.map((weight, i) => within(marks[i] ?? weight + (dust * Math.abs(weight)) / free, i));
}
