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
  type Axis,
  type Point,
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
  requireOneOf(sweep, 'grid', 'points');
  const field = sweep.grid ? 'grid' : 'points';
  const { names, count } = sweep.grid ? checkGrid(sweep.grid) : checkPoints(sweep.points ?? []);
  enforceLimit(resolveLimits(limits), 'maxSweepPoints', count, { field });
  if (names.length === 0) throw new InputError('needs at least one parameter and one point', { field });
  const misnamed = names.find((name) => !isParameterName(name));
  if (misnamed !== undefined) throw new InputError(misnamedParameter(misnamed), { field });
  if (!sweep.portfolio) compileProblemTemplate(sweep.problem, names, limits);
  return sweep;
}

function requireOneOf(sweep: Sweep, first: keyof Sweep, second: keyof Sweep): void {
  if (sweep[first] === undefined && sweep[second] === undefined) {
    throw new InputError(`is required, or else ${second}`, { field: first });
  }
  if (sweep[first] !== undefined && sweep[second] !== undefined) {
    throw new InputError(`cannot be given together with ${first}`, { field: second });
  }
}

function checkGrid(grid: Record<string, Axis>): PointSet {
  for (const [name, axis] of Object.entries(grid)) {
    const field = `grid.${name}`;
    if (!isObject(axis)) {
      if (parseWith(numberList, axis, field).length === 0) throw new InputError('has no values', { field });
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

function checkPoints(points: Point[]): { names: string[]; count: number } {
  const names = Object.keys(points[0] ?? {});
  points.forEach((point, index) => {
    const bad = names.find((name) => !Number.isFinite(point[name]));
    if (bad !== undefined) parseWith(z.number(), point[bad], `points[${index}].${bad}`);
    if (Object.keys(point).length === names.length) return;
    const extra = Object.keys(point).find((name) => !names.includes(name));
    throw new InputError(`has ${quote(extra)}, which the first point lacks`, { field: `points[${index}]` });
  });
  return { names, count: points.length };
}

export function pointSetOf({ grid, points = [] }: Sweep): PointSet {
  if (grid) {
    const axes = Object.values(grid);
    return { names: Object.keys(grid), count: axes.reduce((n, axis) => n * axisLength(axis), 1), axes };
  }
  const names = Object.keys(points[0]);
  const values: number[] = [];
  for (const point of points) for (const name of names) values.push(point[name]);
  return { names, count: points.length, values };
}
