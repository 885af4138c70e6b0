// The two sides of a model's optimality conditions, each sum with the total size of its terms.
import { Reals } from '../arrays';
import { fill } from '../vectors';
import { Model } from './model';

/** By item: x, then Ax, then Fx + reach g. */
export function itemSums(model: Model, x: Reals, reach: f64, values: Reals, sizes: Reals): void {
  const start = model.rows.start;
  const index = model.rows.index;
  const entries = model.rows.values;
  for (let j = 0; j < model.variableCount; j++) {
    values[j] = x[j];
    sizes[j] = abs(x[j]);
  }
  for (let item = model.variableCount, row = 0; item < model.itemCount; item++, row++) {
    let sum = item < model.firstConicItem ? 0 : -reach * model.lower[item];
    let size = abs(sum);
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      const term = entries[k] * x[index[k]];
      sum += term;
      size += abs(term);
    }
    values[item] = sum;
    sizes[item] = size;
  }
}

/** By variable: Qx. */
export function quadraticSums(model: Model, x: Reals, values: Reals, sizes: Reals): void {
  const start = model.quadratic.start;
  const index = model.quadratic.index;
  const entries = model.quadratic.values;
  fill(values, 0, model.variableCount);
  fill(sizes, 0, model.variableCount);
  for (let i = 0; i < model.quadratic.count; i++) {
    const weight = x[i];
    let sum: f64 = 0;
    let size: f64 = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = index[k];
      const entry = entries[k];
      sum += entry * x[j];
      size += abs(entry * x[j]);
      if (j === i) continue;
      values[j] += entry * weight;
      sizes[j] += abs(entry * weight);
    }
    values[i] += sum;
    sizes[i] += size;
  }
}

/**
 * By variable: A'y + r + F'w. One place further, `values` receives the bounds weighted by their multipliers, and `sizes`
 * the largest multiplier that has no bound to lean on. Such a one counts as zero in the sums.
 */
export function dualSums(model: Model, y: Reals, values: Reals, sizes: Reals): void {
  const variableCount = model.variableCount;
  const start = model.rows.start.from(-variableCount);
  const index = model.rows.index;
  const entries = model.rows.values;
  fill(values, 0, variableCount);
  fill(sizes, 0, variableCount);
  let support: f64 = 0;
  let unsupported: f64 = 0;
  // Bounds come last, so that one whose multiplier balances the rest of its column leaves exactly 0.
  for (let item = model.itemCount - 1; item >= 0; item--) {
    const multiplier = y[item];
    if (multiplier === 0) continue;
    const bound = model.boundUnder(item, multiplier);
    if (!isFinite(bound)) {
      unsupported = max(unsupported, abs(multiplier));
      continue;
    }
    support += multiplier * bound;
    if (item < variableCount) {
      values[item] += multiplier;
      sizes[item] += abs(multiplier);
      continue;
    }
    for (let k = start[item], end = start[item + 1]; k < end; k++) {
      const j = index[k];
      const term = multiplier * entries[k];
      values[j] += term;
      sizes[j] += abs(term);
    }
  }
  values[variableCount] = support;
  sizes[variableCount] = unsupported;
}
