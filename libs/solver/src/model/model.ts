import { totalDim, type Bounds, type Cone, type Problem } from '@coneyard/models';
import { newReals } from '../sparse/allocate.js';
import { NO_ROWS, stackBlocks } from '../sparse/assemble.js';
import type { RowMatrix } from '../sparse/row-matrix.js';

/**
 * The user's problem in typed arrays, as a minimisation. Its "items" are the variables, then the constraints,
 * then the conic rows; each has a value, bounds and a multiplier.
 */
export interface Model {
  variableCount: number;
  /** The number of variables and constraints. */
  firstConicItem: number;
  /** -1 if the user maximises. */
  sign: number;
  linear: Float64Array;
  /** The lower triangle. */
  quadratic: RowMatrix;
  constant: number;
  /** A above F. */
  rows: RowMatrix;
  /** By item. A conic row has -g as its lower bound: the cone holds the value less that. */
  lower: Float64Array;
  upper: Float64Array;
  cones: Cone[];
}

/** x and the items' multipliers. In a ray, the side that proves nothing is zero. */
export interface Solution {
  x: Float64Array;
  y: Float64Array;
}

/** A dual ray, y, proves infeasibility; a primal one, x, proves unboundedness. */
export type RaySide = 'dual' | 'primal';

function placeBounds(bounds: Bounds | undefined, first: number, target: Float64Array): void {
  if (!bounds) return;
  for (let i = 0; i < bounds.length; i++) {
    const bound = bounds[i];
    if (bound !== null) target[first + i] = bound;
  }
}

export function quadraticOf({ objective, variables }: Problem): RowMatrix {
  if (!objective.quadratic?.values.length) return NO_ROWS;
  const sign = objective.sense === 'maximize' ? -1 : 1;
  return stackBlocks([{ matrix: objective.quadratic, rowCount: variables.count }], sign);
}

export function modelOf(problem: Problem): Model {
  const { objective, variables, constraints, conic } = problem;
  const variableCount = variables.count;
  const firstConicItem = variableCount + (constraints?.count ?? 0);
  const conicCount = totalDim(conic?.cones);
  const lower = newReals(firstConicItem + conicCount).fill(-Infinity);
  const upper = newReals(lower.length).fill(Infinity);
  placeBounds(variables.lower, 0, lower);
  placeBounds(variables.upper, 0, upper);
  placeBounds(constraints?.lower, variableCount, lower);
  placeBounds(constraints?.upper, variableCount, upper);
  for (let i = 0; i < conicCount; i++) lower[firstConicItem + i] = -(conic?.offset?.[i] ?? 0);
  const sign = objective.sense === 'maximize' ? -1 : 1;
  const linear = newReals(variableCount);
  for (let j = 0; j < variableCount; j++) linear[j] = sign * objective.linear[j];
  return {
    variableCount,
    firstConicItem,
    sign,
    linear,
    quadratic: quadraticOf(problem),
    constant: sign * (objective.constant ?? 0),
    rows: stackBlocks([
      { matrix: constraints?.matrix, rowCount: constraints?.count ?? 0 },
      { matrix: conic?.matrix, rowCount: conicCount },
    ]),
    lower,
    upper,
    cones: conic?.cones ?? [],
  };
}

/** The bound that an item's multiplier leans on: infinite if the multiplier has the wrong sign. */
export function boundUnder(
  { firstConicItem, lower, upper }: Model,
  item: number,
  multiplier: number,
): number {
  return item >= firstConicItem || multiplier > 0 ? lower[item] : upper[item];
}
