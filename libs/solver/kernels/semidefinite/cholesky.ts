import { Reals } from '../arrays';
import { fill, scale } from '../vectors';
import { strideOf } from './matrix';
import { subtractColumns } from './product';

/** Replaces a symmetric matrix by the lower triangular L for which it is L L'. False unless it is positive definite. */
export function cholesky(matrix: Reals, order: i32): bool {
  const stride = strideOf(order);
  for (let j = 0; j < order; j++) {
    const column = matrix.from(j * stride + j);
    subtractColumns(column, order - j, matrix.from(j), stride, j, matrix.from(j), stride);
    const pivot = column[0];
    if (!(pivot > 0 && pivot < Infinity)) return false;
    scale(column, 1 / sqrt(pivot), column, order - j);
    fill(matrix.from(j * stride), 0, j);
  }
  return true;
}
