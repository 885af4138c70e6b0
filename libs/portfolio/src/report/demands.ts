import type { Problem } from '@coneyard/models';
import { filled } from '../common/dense.js';
import { percent, rounded } from '../common/words.js';
import type { Range } from '../mandate/limits.js';
import type { Mandate } from '../mandate/mandate.js';
import { isSquared } from '../mandate/risk.js';
import { term, terms, type Affine } from '../model/formulation.js';
import { Formulator, hurdleOf } from '../model/objectives.js';
import { Positions } from '../model/positions.js';
import { figuresOf } from './report.js';

/** Something that a portfolio is asked to meet, and that could be eased. */
export interface Demand {
  field: string;
  /** The field in a sentence. */
  label: string;
  value: number;
  format(value: number, digits?: number): string;
  /** Its constraint or cone in the problem. */
  name: string;
  /** Whether the demand is for at least the value, or at most. */
  side: 'lower' | 'upper';
  without(mandate: Mandate): Mandate;
  /** The problem of coming as near to the demand as a mandate without it allows, and how near its solution is. */
  nearest(mandate: Mandate): { problem: Problem; reach(x: number[], objective: number): number };
}

function extreme(quantity: (positions: Positions) => Affine, side: Demand['side']): Demand['nearest'] {
  return (mandate) => {
    const positions = new Positions(mandate);
    positions.addLimits();
    const problem = positions.formulation.toProblem(
      side === 'lower' ? 'maximize' : 'minimize',
      quantity(positions),
    );
    return { problem, reach: (_, objective) => objective };
  };
}

export function leastRisk(mandate: Mandate): ReturnType<Demand['nearest']> {
  const { problem } = new Formulator().modelOf({ ...mandate, objective: { type: 'min_risk' } });
  return { problem, reach: (x) => figuresOf(mandate, x.slice(0, mandate.holdings.length)).risk };
}

function objectiveDemand(mandate: Mandate): Demand[] {
  const { objective, risk, budget } = mandate;
  const without = (given: Mandate): Mandate => given;
  const named = (key: string) => ({
    field: `objective.${key}`,
    label: key,
    name: key,
    format: percent,
    without,
  });
  const nearest = extreme((positions) => positions.netReturn(), 'lower');
  if (objective.type === 'min_risk' && objective.targetReturn !== undefined) {
    return [{ ...named('targetReturn'), value: objective.targetReturn, side: 'lower', nearest }];
  }
  if (objective.type === 'max_return') {
    const format = isSquared(risk) ? rounded : percent;
    return [{ ...named('riskLimit'), value: objective.riskLimit, format, side: 'upper', nearest: leastRisk }];
  }
  if (objective.type !== 'max_sharpe') return [];
  return [
    {
      ...named('riskFreeRate'),
      ...(risk.type === 'tracking_error' && { field: 'benchmark', label: "the benchmark's return" }),
      name: 'return above riskFreeRate',
      value: hurdleOf(mandate) / budget,
      side: 'lower',
      nearest: (given) => ({ ...nearest(given), reach: (_, most) => most / budget }),
    },
  ];
}

function capDemands(mandate: Mandate): Demand[] {
  const nearest: Record<'trackingError' | 'turnover' | 'leverage' | 'maxAssets', Demand['nearest']> = {
    trackingError: (given) => leastRisk({ ...given, risk: { type: 'tracking_error' } }),
    turnover: extreme((positions) => positions.turnover(), 'upper'),
    leverage: extreme((positions) => positions.leverage(), 'upper'),
    maxAssets: extreme((positions) => positions.switches.count(), 'upper'),
  };
  return (Object.keys(nearest) as (keyof typeof nearest)[]).flatMap((key): Demand[] => {
    const value = mandate[key];
    if (value === undefined) return [];
    const without = (given: Mandate): Mandate => ({ ...given, [key]: undefined });
    return [
      {
        field: `limits.${key}`,
        label: key,
        name: key,
        value,
        format: key === 'maxAssets' ? rounded : percent,
        side: 'upper',
        without,
        nearest: nearest[key],
      },
    ];
  });
}

function rangeDemands(
  range: Range,
  { field, name, format }: Pick<Demand, 'field' | 'name' | 'format'>,
  quantity: (positions: Positions) => Affine,
  withRange: (mandate: Mandate, change: Range) => Mandate,
): Demand[] {
  return (['min', 'max'] as const).flatMap((key): Demand[] => {
    const value = range[key];
    if (value === undefined) return [];
    const side = key === 'min' ? 'lower' : 'upper';
    const without = (given: Mandate): Mandate => withRange(given, { [key]: undefined });
    const label = `the ${key} of ${name}`;
    return [
      {
        field: `${field}.${key}`,
        label,
        name,
        value,
        format,
        side,
        without,
        nearest: extreme(quantity, side),
      },
    ];
  });
}

/** A mandate's demands, in the order in which a user would first think of easing them. */
export function demandsOf(mandate: Mandate): Demand[] {
  const { groups, exposures, cash, holdings } = mandate;
  return [
    ...objectiveDemand(mandate),
    ...capDemands(mandate),
    ...exposures.flatMap((limit, k) =>
      rangeDemands(
        limit,
        { field: `limits.exposures[${k}]`, name: `exposure ${limit.name}`, format: rounded },
        () => [terms(0, limit.values)],
        (given, change) => ({
          ...given,
          exposures: given.exposures.with(k, { ...given.exposures[k], ...change }),
        }),
      ),
    ),
    ...groups.flatMap((group, k) =>
      rangeDemands(
        group,
        { field: `limits.groups[${k}]`, name: `group ${group.name}`, format: percent },
        () => group.members.map((i) => term(i)),
        (given, change) => ({ ...given, groups: given.groups.with(k, { ...given.groups[k], ...change }) }),
      ),
    ),
    ...rangeDemands(
      cash ?? {},
      { field: 'limits.cash', name: 'cash', format: percent },
      () => [mandate.budget, terms(0, filled(holdings.length, -1))],
      (given, change) => ({ ...given, cash: { ...given.cash, ...change } }),
    ),
  ];
}
