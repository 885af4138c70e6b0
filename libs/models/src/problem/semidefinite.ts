// A semidefinite cone's vector is the lower triangle of its matrix, column by column, with the entries off the
// diagonal times sqrt(2). That makes the dot product of two such vectors the inner product of their matrices.

/** The dimension of the cone of matrices of this order. */
export function packedSize(order: number): number {
  return (order * (order + 1)) / 2;
}

/** The order of the largest matrix that fits a cone of this dimension. */
export function matrixOrder(dim: number): number {
  return Math.floor((Math.sqrt(8 * dim + 1) - 1) / 2);
}

/** Where the matrix's entry (i, j), of either triangle, lies in the vector. */
export function packedIndex(order: number, i: number, j: number): number {
  const column = Math.min(i, j);
  return column * order - packedSize(column) + Math.max(i, j);
}

/** The vector's entry for the matrix's entry (i, j). */
export function packedValue(i: number, j: number, value: number): number {
  return i === j ? value : Math.SQRT2 * value;
}

/** Visits the lower triangle in the vector's order. */
export function forEachPacked(order: number, visit: (index: number, i: number, j: number) => void): void {
  for (let j = 0, index = 0; j < order; j++) for (let i = j; i < order; i++) visit(index++, i, j);
}
