import type { SparseMatrix } from '@coneyard/models';
import { constantOf, type Affine } from '../affine.js';

/** Beyond this many coupled variables the factor's dense rows make the simplex method slower than the conic one. */
const MOST_COUPLED = 120;
/** What is left of a unit diagonal entry once the factor has explained it. */
const EXPLAINED = 1e-11;

/**
 * Linear functions e with x'Qx = sum(e^2), by Cholesky's method with pivoting. `undefined` if Q is too large, or is
 * semidefinite only up to rounding.
 */
export function squaresOf({ rows, cols, values }: SparseMatrix): Affine[] | undefined {
  const coupled = [...new Set(rows.flatMap((row, k) => (row === cols[k] ? [] : [row, cols[k]])))];
  if (coupled.length > MOST_COUPLED) return undefined;
  const placeOf = new Map(coupled.map((j, k) => [j, k]));
  const matrix = coupled.map(() => new Float64Array(coupled.length));
  const squares: Affine[] = [];
  for (const [k, value] of values.entries()) {
    const [i, j] = [placeOf.get(rows[k]), placeOf.get(cols[k])];
    if (i !== undefined && j !== undefined) matrix[i][j] = matrix[j][i] = value;
    else if (value < 0) return undefined;
    else squares.push({ index: [rows[k]], values: [Math.sqrt(value)], constant: 0 });
  }
  const diagonal = matrix.map((row, i) => row[i]);
  for (let step = 0; step < coupled.length; step++) {
    const left = matrix.map((row, i) => (row[i] > EXPLAINED * diagonal[i] ? row[i] : 0));
    const pivot = left.indexOf(Math.max(...left));
    if (left[pivot] === 0) break;
    const column = matrix[pivot].map((entry) => entry / Math.sqrt(left[pivot]));
    const square = constantOf(0);
    column.forEach((entry, i) => {
      if (entry === 0) return;
      square.index.push(coupled[i]);
      square.values.push(entry);
      for (let j = 0; j < column.length; j++)
        matrix[i][j] = i === pivot || j === pivot ? 0 : matrix[i][j] - entry * column[j];
    });
    squares.push(square);
  }
  const isExplained = matrix.every((row, i) =>
    row.every((entry, j) => Math.abs(entry) <= 10 * EXPLAINED * Math.sqrt(diagonal[i] * diagonal[j])),
  );
  return isExplained ? squares : undefined;
}
