import type { Model } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import { addRow } from '../sparse/row-matrix.js';

/**
 * A quadratic cone implies the linear inequality that touches it nearest to v:  v0 - sum(v_i v_i / |v|) >= 0.
 * That row is judged against its terms after their coefficients have cancelled, which shows the violation that
 * (1 + t, 1 - t, 2x) hides when t is large. `values` are by item.
 */
export function tangentError(model: Model, x: Float64Array, values: Float64Array): number {
  const { rows, lower, variableCount } = model;
  let coefficients: Float64Array | undefined;
  let [worst, end] = [0, model.firstConicItem];
  for (const { type, dim } of model.cones) {
    const first = end;
    end += dim;
    if (type !== 'quadratic') continue;
    let squares = 0;
    for (let item = first + 1; item < end; item++) squares += values[item] * values[item];
    const radius = Math.sqrt(squares);
    const violation = radius - values[first] - 4 * Number.EPSILON * radius;
    if (!(violation > worst) || radius === 0) continue;
    coefficients ??= newReals(variableCount);
    let constant = 0;
    for (let item = first; item < end; item++) {
      const normal = item === first ? 1 : -values[item] / radius;
      constant += normal * lower[item];
      addRow(rows, item - variableCount, normal, coefficients);
    }
    let size = Math.abs(constant);
    for (let k = rows.start[first - variableCount]; k < rows.start[end - variableCount]; k++) {
      size += Math.abs(coefficients[rows.index[k]] * x[rows.index[k]]);
      coefficients[rows.index[k]] = 0;
    }
    worst = Math.max(worst, violation / (1 + size));
  }
  return worst;
}
