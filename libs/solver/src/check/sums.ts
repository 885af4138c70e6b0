// The two sides of a model's optimality conditions, each sum with the total size of its terms.
import { boundUnder, type Model } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import type { RowMatrix } from '../sparse/row-matrix.js';

export interface Sums {
  values: Float64Array;
  /** The sum of the terms' magnitudes. */
  sizes: Float64Array;
}

export function newSums(count: number): Sums {
  return { values: newReals(count), sizes: newReals(count) };
}

/** By item: x, then Ax, then Fx + reach g. `reach` is 1 for a point and 0 for a ray. */
export function itemSums(model: Model, x: Float64Array, reach: 0 | 1): Sums {
  const { variableCount, firstConicItem, lower } = model;
  const { start, index, values: entries } = model.rows;
  const { values, sizes } = newSums(lower.length);
  for (let j = 0; j < variableCount; j++) sizes[j] = Math.abs((values[j] = x[j]));
  for (let item = variableCount, row = 0; item < lower.length; item++, row++) {
    let sum = item < firstConicItem ? 0 : -reach * lower[item];
    let size = Math.abs(sum);
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      const term = entries[k] * x[index[k]];
      sum += term;
      size += Math.abs(term);
    }
    values[item] = sum;
    sizes[item] = size;
  }
  return { values, sizes };
}

/** By variable: Qx, from the lower triangle of Q. */
export function quadraticSums({ rowCount, start, index, values: entries }: RowMatrix, x: Float64Array): Sums {
  const { values, sizes } = newSums(x.length);
  for (let i = 0; i < rowCount; i++) {
    const weight = x[i];
    let [sum, size] = [0, 0];
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = index[k];
      const term = entries[k] * x[j];
      sum += term;
      size += Math.abs(term);
      if (j === i) continue;
      values[j] += entries[k] * weight;
      sizes[j] += Math.abs(entries[k] * weight);
    }
    values[i] += sum;
    sizes[i] += size;
  }
  return { values, sizes };
}

export interface DualSums extends Sums {
  /** The bounds weighted by their multipliers. */
  support: number;
  /** The largest multiplier that has no bound to lean on. It counts as zero in the sums. */
  unsupported: number;
}

/** By variable: A'y + r + F'w. */
export function dualSums(model: Model, y: Float64Array): DualSums {
  const { variableCount } = model;
  const { start, index, values: entries } = model.rows;
  const { values, sizes } = newSums(variableCount);
  let [support, unsupported] = [0, 0];
  // Bounds come last, so that one whose multiplier balances the rest of its column leaves exactly 0.
  for (let item = y.length - 1; item >= 0; item--) {
    const multiplier = y[item];
    if (multiplier === 0) continue;
    const bound = boundUnder(model, item, multiplier);
    if (!Number.isFinite(bound)) {
      unsupported = Math.max(unsupported, Math.abs(multiplier));
      continue;
    }
    support += multiplier * bound;
    if (item < variableCount) {
      values[item] += multiplier;
      sizes[item] += Math.abs(multiplier);
      continue;
    }
    for (let k = start[item - variableCount], end = start[item - variableCount + 1]; k < end; k++) {
      values[index[k]] += multiplier * entries[k];
      sizes[index[k]] += Math.abs(multiplier * entries[k]);
    }
  }
  return { values, sizes, support, unsupported };
}
