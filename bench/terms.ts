// Sums that remember how large their terms were, so that each can be judged by its own.
import type { SparseMatrix } from '@coneyard/models';

export class Sums {
  readonly values: number[];
  readonly sizes: number[];

  constructor(start: number[]) {
    this.values = [...start];
    this.sizes = start.map(Math.abs);
  }

  add(i: number, term: number): void {
    this.values[i] += term;
    this.sizes[i] += Math.abs(term);
  }

  addProduct(matrix: SparseMatrix | undefined, v: number[], transposed = false): this {
    if (!matrix) return this;
    const [to, from] = transposed ? [matrix.cols, matrix.rows] : [matrix.rows, matrix.cols];
    matrix.values.forEach((entry, k) => this.add(to[k], entry * v[from[k]]));
    return this;
  }

  /** Adds Qx, given the lower triangle of Q. */
  addSymmetricProduct(triangle: SparseMatrix | undefined, x: number[]): this {
    triangle?.values.forEach((entry, k) => {
      const [row, col] = [triangle.rows[k], triangle.cols[k]];
      this.add(row, entry * x[col]);
      if (row !== col) this.add(col, entry * x[row]);
    });
    return this;
  }
}
