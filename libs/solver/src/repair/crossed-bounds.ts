import { areCrossed } from '@coneyard/models';
import type { Model } from '../model/model.js';
import { copyOfReals } from '../sparse/allocate.js';

export interface Uncrossed {
  model: Model;
  /** The items whose bounds crossed. */
  items: number[];
}

/** Of two numbers that differ by rounding, the one with fewer digits is the one that was meant. */
function rounder(a: number, b: number): number {
  return a.toExponential().length < b.toExponential().length ? a : b;
}

/** The model with each pair of bounds that cross by rounding made equal. Undefined if none do. */
export function uncrossBounds(model: Model): Uncrossed | undefined {
  const items: number[] = [];
  for (let item = 0; item < model.firstConicItem; item++) {
    const low = model.lower[item];
    const high = model.upper[item];
    if (low > high && !areCrossed(low, high)) items.push(item);
  }
  if (items.length === 0) return undefined;
  const [lower, upper] = [copyOfReals(model.lower), copyOfReals(model.upper)];
  for (const item of items) lower[item] = upper[item] = rounder(lower[item], upper[item]);
  return { model: { ...model, lower, upper }, items };
}
