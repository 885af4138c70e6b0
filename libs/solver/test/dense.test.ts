import type { DenseMatrix } from '@coneyard/models';
import { expect, it } from 'vitest';
import { gram, pivotedCholesky, rowProducts, semidefiniteRank } from '../src/dense.js';

function matrixOf(rows: number, columns: number): DenseMatrix {
  return {
    rows,
    columns,
    values: Float64Array.from({ length: rows * columns }, (_, k) => Math.sin(k * k + 1)),
  };
}

const largestDifference = (a: ArrayLike<number>, b: Float64Array) =>
  b.reduce((most, value, k) => Math.max(most, Math.abs(value - a[k])), 0);

it.each([
  [1, 1],
  [3, 7],
  [130, 5],
  [67, 391],
])('the Gram matrix of %d rows and %d columns is the sum of products', (rows, columns) => {
  const x = matrixOf(rows, columns);
  const expected = new Float64Array(columns ** 2).map((_, k) => {
    let total = 0;
    for (let t = 0; t < rows; t++)
      total += x.values[t * columns + (k % columns)] * x.values[t * columns + Math.floor(k / columns)];
    return total;
  });
  expect(largestDifference(gram(x).values, expected)).toBeLessThan(1e-12);
});

it.each([
  [2, 3],
  [64, 64],
  [70, 150],
  [300, 131],
])('a Gram matrix of %d rows and %d columns has a root with a row per rank', (rows, columns) => {
  const matrix = gram(matrixOf(rows, columns));
  const { root } = pivotedCholesky(matrix)!;
  expect(root.rows).toBe(Math.min(rows, columns));
  expect(semidefiniteRank(matrix)).toBe(Math.min(rows, columns));
  expect(largestDifference(gram(root).values, matrix.values)).toBeLessThan(1e-10);
  matrix.values[columns - 1] = matrix.values[columns * (columns - 1)] = rows;
  expect(pivotedCholesky(matrix)).toBeUndefined();
  expect(semidefiniteRank(matrix)).toBeUndefined();
});

it('a tiny variance is not taken for rounding', () => {
  const matrix = gram({ rows: 2, columns: 3, values: Float64Array.of(1, 2, 1e-9, 2, 4, 0) });
  const { root } = pivotedCholesky(matrix)!;
  expect(root.rows).toBe(2);
  gram(root).values.forEach((value, k) => expect(value / matrix.values[k]).toBeCloseTo(1, 12));
});

it('the products of centred rows are those of the columns of their transpose', () => {
  const [rows, columns] = [37, 150];
  const [x, means] = [matrixOf(rows, columns), matrixOf(1, columns).values];
  const turned = x.values.map((_, k) => {
    const column = Math.floor(k / rows);
    return x.values[(k % rows) * columns + column] - means[column];
  });
  const expected = gram({ rows: columns, columns: rows, values: turned });
  const { diagonal, sumOfSquares } = rowProducts(x, means);
  expect(
    largestDifference(
      diagonal,
      expected.values.filter((_, k) => k % (rows + 1) === 0),
    ),
  ).toBeLessThan(1e-12);
  expect(sumOfSquares / expected.values.reduce((sum, value) => sum + value ** 2, 0)).toBeCloseTo(1, 13);
});
