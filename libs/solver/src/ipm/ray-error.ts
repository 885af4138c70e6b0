// A small residual does not prove infeasibility: it only shows that any solution is huge. So a ray must also
// satisfy each equation relative to that equation's own terms, which makes it exact for data that differ from
// the given ones in their last digits, however large the solution.
import { newReals } from '../sparse/allocate.js';
import type { RowMatrix } from '../sparse/row-matrix.js';
import type { ScaledData } from '../prepare/scaled-data.js';
import { CERTIFICATE } from './thresholds.js';

/** Sums, with the total size of their terms. */
class Sums {
  private readonly sums: Float64Array;
  private readonly sizes: Float64Array;

  constructor(count: number) {
    this.sums = newReals(count);
    this.sizes = newReals(count);
  }

  add(i: number, term: number): void {
    this.sums[i] += term;
    this.sizes[i] += Math.abs(term);
  }

  addProduct({ rowCount, start, index, values }: RowMatrix, v: Float64Array): void {
    for (let i = 0; i < rowCount; i++)
      for (let k = start[i]; k < start[i + 1]; k++) this.add(i, values[k] * v[index[k]]);
  }

  addTransposedProduct({ rowCount, start, index, values }: RowMatrix, v: Float64Array): void {
    for (let i = 0; i < rowCount; i++) {
      if (v[i] !== 0) for (let k = start[i]; k < start[i + 1]; k++) this.add(index[k], values[k] * v[i]);
    }
  }

  worstShare(): number {
    let worst = 0;
    for (let i = 0; i < this.sums.length; i++) {
      if (this.sums[i] !== 0) worst = Math.max(worst, Math.abs(this.sums[i]) / this.sizes[i]);
    }
    return worst;
  }
}

/** `error`, if v'side is negative by a clear margin; otherwise Infinity. */
function ifFalling(side: Float64Array, v: Float64Array, error: number): number {
  let [sum, size] = [0, 0];
  for (let i = 0; i < side.length; i++) {
    sum += side[i] * v[i];
    size += Math.abs(side[i] * v[i]);
  }
  return -sum > CERTIFICATE.margin * (error + Number.EPSILON) * size ? error : Infinity;
}

/** The relative change in the data that would make A'z = 0, given b'z < 0. */
export function infeasibilityError(data: ScaledData, z: Float64Array): number {
  const sums = new Sums(data.columnCount);
  sums.addTransposedProduct(data.A, z);
  return ifFalling(data.b, z, sums.worstShare());
}

/** The relative change in the data that would make Ax + s = 0 and Px = 0, given q'x < 0. */
export function unboundednessError(data: ScaledData, x: Float64Array, s: Float64Array): number {
  const [rows, bend] = [new Sums(data.rowCount), new Sums(data.columnCount)];
  rows.addProduct(data.A, x);
  for (let i = 0; i < s.length; i++) rows.add(i, s[i]);
  bend.addProduct(data.halfP, x);
  bend.addTransposedProduct(data.halfP, x);
  return ifFalling(data.q, x, Math.max(rows.worstShare(), bend.worstShare()));
}
