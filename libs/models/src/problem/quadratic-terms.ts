import type { Problem, SparseMatrix } from './problem.js';
import { addEntry, emptyMatrix, multiply } from './sparse.js';

/** The same matrix in row order, with repeats added up and zeros left out. The cost depends on its entries alone. */
export function summed({ rows, cols, values }: SparseMatrix): SparseMatrix {
  const order = [...values.keys()].sort((a, b) => rows[a] - rows[b] || cols[a] - cols[b]);
  const result = emptyMatrix();
  let sum = 0;
  order.forEach((k, at) => {
    sum += values[k];
    if (rows[order[at + 1]] === rows[k] && cols[order[at + 1]] === cols[k]) return;
    if (sum !== 0) addEntry(result, rows[k], cols[k], sum);
    sum = 0;
  });
  return result;
}

/** x'Qx/2, for Q given by its lower triangle. */
export function quadraticValue({ rows, cols, values }: SparseMatrix, x: readonly number[]): number {
  return values.reduce(
    (sum, value, k) => sum + (rows[k] === cols[k] ? 0.5 : 1) * value * x[rows[k]] * x[cols[k]],
    0,
  );
}

/** The value of each constraint at x, with its quadratic term. */
export function constraintValues(constraints: Problem['constraints'], x: readonly number[]): number[] {
  if (!constraints) return [];
  const values = multiply(constraints.matrix, x, constraints.count);
  for (const { constraint, matrix } of constraints.quadratic ?? [])
    values[constraint] += quadraticValue(matrix, x);
  return values;
}
