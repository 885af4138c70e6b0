export type Vector = ArrayLike<number>;

export function dot(a: Vector, b: Vector, length: number = a.length): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += a[i] * b[i];
  return total;
}

export function sum(values: Vector): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function largestMagnitude(values: readonly number[]): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

export function transpose(rows: number[][]): number[][] {
  return rows[0].map((_, j) => rows.map((row) => row[j]));
}

/** The inner products of every pair of rows. */
export function gram(rows: number[][]): number[][] {
  const products = rows.map(() => new Array<number>(rows.length).fill(0));
  rows.forEach((row, i) => {
    for (let j = 0; j <= i; j++) products[i][j] = products[j][i] = dot(row, rows[j]);
  });
  return products;
}

/** In units of correlation: a pivot below this ends the factorisation, and what remains must be rounding. */
const NEGLIGIBLE_PIVOT = 1e-11;
const ROUNDING_REMAINDER = 1e-8;

/**
 * Rows G with G'G = `matrix`, as many as its rank, by Cholesky factorisation with diagonal pivoting.
 * Gives `undefined` when the matrix is not positive semidefinite.
 */
export function squareRoot(matrix: number[][]): number[][] | undefined {
  // Working on correlations keeps an asset of tiny variance from being taken for rounding.
  const scale = matrix.map((row, i) => (row[i] > 0 ? Math.sqrt(row[i]) : 1));
  const factor = matrix.map(() => new Float64Array(matrix.length));
  const pivots = matrix.map((row, i) => row[i] / scale[i] ** 2);
  let open = matrix.map((_, i) => i);
  let rank = 0;
  const remainder = (i: number, j: number): number =>
    matrix[i][j] / (scale[i] * scale[j]) - dot(factor[i], factor[j], rank);

  for (; open.length > 0; rank++) {
    const pivot = open.reduce((best, i) => (pivots[i] > pivots[best] ? i : best));
    if (pivots[pivot] < NEGLIGIBLE_PIVOT) break;
    const root = Math.sqrt(pivots[pivot]);
    for (const i of open) {
      factor[i][rank] = remainder(i, pivot) / root;
      pivots[i] -= factor[i][rank] ** 2;
    }
    open = open.filter((i) => i !== pivot);
  }
  if (open.some((i) => open.some((j) => j <= i && Math.abs(remainder(i, j)) > ROUNDING_REMAINDER))) {
    return undefined;
  }
  return Array.from({ length: rank }, (_, k) => factor.map((row, i) => row[k] * scale[i]));
}
