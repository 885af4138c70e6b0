// What a result claims, measured on the user's own data. Nothing here knows how the result was found.
import type { Model, Solution } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import { addRow, rowTimes, symmetricTimes } from '../sparse/row-matrix.js';
import { dot, largest } from '../sparse/vectors.js';
import { coneDistance } from './cone-distance.js';

export interface OptimalityErrors {
  primal: number;
  dual: number;
  gap: number;
  /** As minimised, without the constant. */
  primalValue: number;
  dualValue: number;
}

/** How far x breaks its bounds and cones, and the size of the values that they constrain. */
function primalFit(model: Model, x: Float64Array, isRay: boolean): { violation: number; size: number } {
  const { variableCount, firstConicItem, lower, upper } = model;
  const values = newReals(lower.length);
  let violation = 0;
  for (let item = 0; item < values.length; item++) {
    const value = item < variableCount ? x[item] : rowTimes(model.rows, item - variableCount, x);
    const low = isRay && lower[item] > -Infinity ? 0 : lower[item];
    const high = isRay && upper[item] < Infinity ? 0 : upper[item];
    values[item] = item < firstConicItem ? value : value - low;
    if (item < firstConicItem) violation = Math.max(violation, low - value, value - high);
  }
  violation = Math.max(violation, coneDistance(model.cones, 'primal', values, firstConicItem));
  return { violation, size: largest(values) };
}

interface DualFit {
  /** A'y + r + F'w */
  pull: Float64Array;
  /** The bounds weighted by their multipliers. */
  value: number;
  violation: number;
  size: number;
}

function dualFit(model: Model, y: Float64Array): DualFit {
  const { variableCount, firstConicItem, lower, upper } = model;
  const [pull, conicPull] = [newReals(variableCount), newReals(variableCount)];
  let violation = coneDistance(model.cones, 'dual', y, firstConicItem);
  let value = 0;
  for (let item = 0; item < y.length; item++) {
    const isConic = item >= firstConicItem;
    const bound = isConic || y[item] > 0 ? lower[item] : upper[item];
    if (Number.isFinite(bound)) value += y[item] * bound;
    else violation = Math.max(violation, Math.abs(y[item]));
    if (item >= variableCount) addRow(model.rows, item - variableCount, y[item], isConic ? conicPull : pull);
  }
  const size = Math.max(largest(y), largest(pull), largest(conicPull));
  for (let j = 0; j < variableCount; j++) pull[j] += conicPull[j] + y[j];
  return { pull, value, violation, size };
}

export function measureOptimality(model: Model, { x, y }: Solution): OptimalityErrors {
  const [primal, dual] = [primalFit(model, x, false), dualFit(model, y)];
  const bend = symmetricTimes(model.quadratic, x);
  let imbalance = dual.violation;
  for (let j = 0; j < x.length; j++) {
    imbalance = Math.max(imbalance, Math.abs(model.linear[j] + bend[j] - dual.pull[j]));
  }
  const quadraticValue = dot(x, bend) / 2;
  const primalValue = dot(model.linear, x) + quadraticValue;
  const dualValue = dual.value - quadraticValue;
  return {
    primal: primal.violation / (1 + primal.size),
    dual: imbalance / (1 + Math.max(dual.size, largest(model.linear), largest(bend))),
    gap: Math.abs(primalValue - dualValue) / (1 + Math.abs(primalValue)),
    primalValue,
    dualValue,
  };
}

/** The error of multipliers that claim no x is feasible, relative to the contradiction they show. */
export function measureInfeasibility(model: Model, y: Float64Array): number {
  const { pull, value, violation } = dualFit(model, y);
  return value > 0 ? Math.max(violation, largest(pull)) / value : Infinity;
}

/** The error of a ray that claims the objective falls without end, relative to that fall. */
export function measureUnboundedness(model: Model, x: Float64Array): number {
  const fall = -dot(model.linear, x);
  const error = Math.max(primalFit(model, x, true).violation, largest(symmetricTimes(model.quadratic, x)));
  return fall > 0 ? error / fall : Infinity;
}
