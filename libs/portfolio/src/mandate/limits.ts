import { namesDataset, type ExposureLimit, type GroupLimit, type PortfolioLimits } from '@coneyard/models';
import { refuse, requireNonnegative } from '../common/refuse.js';
import type { Universe } from '../market/universe.js';

export interface Range {
  min?: number;
  max?: number;
}

interface NamedRange extends Range {
  name: string;
}

/** A portfolio's `limits`, with their defaults and a value for every asset. */
export interface Limits {
  minWeights: (number | null)[];
  maxWeights: (number | null)[];
  groups: (NamedRange & { members: number[] })[];
  exposures: (NamedRange & { values: number[] })[];
  leverage?: number;
  turnover?: number;
  trackingError?: number;
  cash?: Range;
  budget: number;
}

export function limitsOf(limits: PortfolioLimits | undefined, universe: Universe): Limits {
  const { minWeight = 0, maxWeight = null, leverage, turnover, trackingError, budget = 1 } = limits ?? {};
  requireNonnegative(leverage, 'limits.leverage');
  requireNonnegative(turnover, 'limits.turnover');
  requireNonnegative(trackingError, 'limits.trackingError');
  const cash = limits?.cash && { min: limits.cash.min ?? 0, max: limits.cash.max };
  if (cash) checkRange(cash, 'limits.cash');

  const minWeights = universe.spread(minWeight, 'limits.minWeight', 0);
  const maxWeights = universe.spread(maxWeight, 'limits.maxWeight', null);
  universe.assets.forEach((ticker, i) => {
    if ((minWeights[i] ?? -Infinity) > (maxWeights[i] ?? Infinity)) {
      refuse('limits.maxWeight', `${maxWeights[i]} is below the minWeight of "${ticker}", ${minWeights[i]}`);
    }
  });
  const groups = namedRanges(limits?.groups ?? [], 'limits.groups', (group: GroupLimit, field) => ({
    members: membersOf(group, field, universe),
  }));
  const exposures = namedRanges(
    limits?.exposures ?? [],
    'limits.exposures',
    (limit: ExposureLimit, field) => ({
      values: universe.spread(limit.values, `${field}.values`, 0),
    }),
  );
  return { minWeights, maxWeights, groups, exposures, leverage, turnover, trackingError, cash, budget };
}

function checkRange({ min, max }: Range, field: string): void {
  if (min === undefined && max === undefined) refuse(field, 'needs a min or a max');
  if ((min ?? -Infinity) > (max ?? Infinity)) refuse(field, `min ${min} is above max ${max}`);
}

function namedRanges<Given extends NamedRange, Rest>(
  list: Given[],
  listField: string,
  restOf: (given: Given, field: string) => Rest,
): (NamedRange & Rest)[] {
  const names = new Set<string>();
  return list.map((given, index) => {
    const field = `${listField}[${index}]`;
    const { name, min, max } = given;
    if (names.has(name)) refuse(`${field}.name`, `"${name}" is used twice`);
    names.add(name);
    checkRange(given, field);
    return { name, min, max, ...restOf(given, field) };
  });
}

function membersOf({ assets }: GroupLimit, field: string, universe: Universe): number[] {
  if (assets === undefined) refuse(`${field}.assets`, 'is required, or else by');
  if (namesDataset(assets)) refuse(`${field}.assets`, `"${assets.dataset}" has not been supplied`);
  if (new Set(assets).size < assets.length) refuse(`${field}.assets`, 'lists an asset twice');
  return assets.flatMap((ticker) => universe.indexOf(ticker, `${field}.assets`) ?? []);
}
