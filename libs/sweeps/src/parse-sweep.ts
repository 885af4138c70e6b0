import {
  InputError,
  enforceLimit,
  resolveLimits,
  type Limits,
  numberList,
  parseWith,
  quote,
  isParameterName,
  misnamedParameter,
  axisLength,
  dateAsNumber,
  type PointSet,
  type Sweep,
  rangeSchema,
  isObject,
  sweepSchema,
} from '@coneyard/models';
import { z } from 'zod';
import { compileProblemTemplate } from './problem-template.js';

/** Checks an untrusted value and returns it as a Sweep. A portfolio is checked further by `planSweep`. */
export function parseSweep(value: unknown, limits?: Partial<Limits>): Sweep {
  const sweep = parseWith(sweepSchema, value);
  requireOneOf(sweep, 'problem', 'portfolio');
  if (sweep.accounts) checkBesideAccounts(sweep);
  if (sweep.accounts && !sweep.grid && !sweep.points) return sweep;
  requireOneOf(sweep, 'grid', 'points');
  const field = sweep.grid ? 'grid' : 'points';
  const date = dateParameterOf(sweep);
  const { names, count } = sweep.grid ? checkGrid(sweep.grid, date) : checkPoints(sweep.points ?? [], date);
  enforceLimit(resolveLimits(limits), 'maxSweepPoints', count, { field });
  if (names.length === 0) throw new InputError('needs at least one parameter and one point', { field });
  const misnamed = names.find((name) => !isParameterName(name));
  if (misnamed !== undefined) throw new InputError(misnamedParameter(misnamed), { field });
  if (!sweep.portfolio) compileProblemTemplate(sweep.problem, names, limits);
  return sweep;
}

function checkBesideAccounts({ portfolio }: Sweep): void {
  if (!portfolio) throw new InputError('need a portfolio', { field: 'accounts' });
  if (portfolio.holdings !== undefined) {
    throw new InputError('cannot be given together with accounts, which have their own', {
      field: 'portfolio.holdings',
    });
  }
}

/** The parameter that a portfolio's `asOf` names. */
export function dateParameterOf({ portfolio }: Sweep): string | undefined {
  const asOf = portfolio?.data.asOf;
  return asOf !== undefined && isParameterName(asOf) ? asOf : undefined;
}

const dateSchema = z.union([z.iso.date(), z.int()], { error: 'expected a date like 2024-01-31' });
const dateList = z.array(dateSchema, { error: 'expected a list of dates' });

const asNumber = (value: number | string): number =>
  typeof value === 'string' ? dateAsNumber(value) : value;

function requireOneOf(sweep: Sweep, first: keyof Sweep, second: keyof Sweep): void {
  if (sweep[first] === undefined && sweep[second] === undefined) {
    throw new InputError(`is required, or else ${second}`, { field: first });
  }
  if (sweep[first] !== undefined && sweep[second] !== undefined) {
    throw new InputError(`cannot be given together with ${first}`, { field: second });
  }
}

function checkGrid(grid: NonNullable<Sweep['grid']>, date?: string): PointSet {
  for (const [name, axis] of Object.entries(grid)) {
    const field = `grid.${name}`;
    if (!isObject(axis) || name === date) {
      if (parseWith<unknown[]>(name === date ? dateList : numberList, axis, field).length === 0)
        throw new InputError('has no values', { field });
      continue;
    }
    const { from, to, count, scale } = parseWith(rangeSchema, axis, field);
    if (scale === 'log' && Math.min(from, to) <= 0) {
      throw new InputError('a log scale needs from and to above 0', { field });
    }
    if (!Number.isFinite((Math.abs(from) + Math.abs(to)) * count)) {
      throw new InputError('from and to are too large to step between', { field });
    }
  }
  return pointSetOf({ grid });
}

function checkPoints(
  points: NonNullable<Sweep['points']>,
  date?: string,
): { names: string[]; count: number } {
  const names = Object.keys(points[0] ?? {});
  points.forEach((point, index) => {
    for (const name of names) {
      if (Number.isFinite(point[name])) continue;
      parseWith<unknown>(name === date ? dateSchema : z.number(), point[name], `points[${index}].${name}`);
    }
    if (Object.keys(point).length === names.length) return;
    const extra = Object.keys(point).find((name) => !names.includes(name));
    throw new InputError(`has ${quote(extra)}, which the first point lacks`, { field: `points[${index}]` });
  });
  return { names, count: points.length };
}

export function pointSetOf({ grid, points }: Sweep): PointSet {
  if (!points) {
    const axes = Object.values(grid ?? {}).map((axis) => (Array.isArray(axis) ? axis.map(asNumber) : axis));
    return { names: Object.keys(grid ?? {}), count: axes.reduce((n, axis) => n * axisLength(axis), 1), axes };
  }
  const names = Object.keys(points[0]);
  const values: number[] = [];
  for (const point of points) for (const name of names) values.push(asNumber(point[name]));
  return { names, count: points.length, values };
}
