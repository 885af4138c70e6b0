// A small residual does not prove infeasibility: it only shows that any solution is huge. So a ray must also
// satisfy each equation relative to that equation's own terms, which makes it exact for data that differ from
// the given ones in their last digits, however large the solution.
import type { Cone, ConeType } from '@coneyard/models';
import { isWithin } from '../check/cone-distance.js';
import { forEachCone } from '../prepare/standard-form.js';
import type { RowMatrix } from '../sparse/row-matrix.js';
import { dot, largest } from '../sparse/vectors.js';
import type { Embedding } from './embedding.js';
import type { ScaledData } from './scaled-data.js';

/** Entries on their way to zero are cut off; each of these shares of the largest entry is tried. */
const CUTOFFS = [1e-4, 1e-7, 1e-10, 1e-13, 0];

export interface Ray {
  /** z, or x and then s. */
  values: Float64Array;
  /** The relative change in the data that would make it exact. */
  error: number;
}

/** Sums, with the total size of their terms. */
class Sums {
  private readonly sums: Float64Array;
  private readonly sizes: Float64Array;

  constructor(count: number) {
    this.sums = new Float64Array(count);
    this.sizes = new Float64Array(count);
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

/** Puts back the entries of each cone that the cut has pushed outside. */
function mendCones(
  { layout, alphas }: ScaledData,
  isDual: boolean,
  cut: Float64Array,
  whole: Float64Array,
): void {
  forEachCone(layout, (begin, end) => {
    let zeros = 0;
    for (let i = begin; i < end; i++) if (cut[i] === 0) zeros++;
    if (zeros === 0 || zeros === end - begin) return;
    const cone: Cone = { type: 'quadratic', dim: end - begin };
    let type: ConeType = 'quadratic';
    if (begin >= layout.power.begin && begin < layout.power.end) {
      const alpha = alphas[(begin - layout.power.begin) / 3];
      cone.alpha = [alpha, 1 - alpha];
      type = isDual ? 'dual_power' : 'power';
    } else if (begin >= layout.exponential.begin && begin < layout.exponential.end) {
      type = isDual ? 'dual_exponential' : 'exponential';
    }
    if (!isWithin(cone, type, cut, begin, 0)) cut.set(whole.subarray(begin, end), begin);
  });
}

/** The cut version of a ray with the least error; the first, and so sparsest, that is good enough. */
function bestCut(whole: Float64Array, enough: number, errorOf: (cut: Float64Array) => number): Ray {
  const size = largest(whole);
  let best: Ray = { values: whole, error: Infinity };
  let lastKept = -1;
  for (const cutoff of CUTOFFS) {
    const values = new Float64Array(whole.length);
    let kept = 0;
    for (let i = 0; i < whole.length; i++) {
      if (Math.abs(whole[i]) <= cutoff * size) continue;
      values[i] = whole[i];
      kept++;
    }
    if (kept === lastKept) continue;
    lastKept = kept;
    const error = errorOf(values);
    if (error < best.error) best = { values, error };
    if (error <= enough) break;
  }
  return best;
}

/** How much of the size of its terms v'side falls below zero by. */
function fall(side: Float64Array, v: Float64Array): number {
  let size = 0;
  for (let i = 0; i < side.length; i++) size += Math.abs(side[i] * v[i]);
  return -dot(side, v) / size;
}

/** A'z = 0 and b'z < 0, with z in the dual cones. */
export function infeasibilityRay({ data, point }: Embedding, enough: number): Ray {
  const z = point.values.slice(data.columnCount, data.columnCount + data.rowCount);
  return bestCut(z, enough, (cut) => {
    mendCones(data, true, cut, z);
    const sums = new Sums(data.columnCount);
    sums.addTransposedProduct(data.A, cut);
    const error = sums.worstShare();
    return fall(data.b, cut) > error ? error : Infinity;
  });
}

/** Ax + s = 0, Px = 0 and q'x < 0, with s in the cones. */
export function unboundednessRay({ data, point }: Embedding, enough: number): Ray {
  const { columnCount, rowCount } = data;
  const whole = new Float64Array(columnCount + rowCount);
  whole.set(point.values.subarray(0, columnCount));
  whole.set(point.values.subarray(whole.length, whole.length + rowCount), columnCount);
  return bestCut(whole, enough, (cut) => {
    const s = cut.subarray(columnCount);
    mendCones(data, false, s, whole.subarray(columnCount));
    const [rows, bend] = [new Sums(rowCount), new Sums(columnCount)];
    rows.addProduct(data.A, cut);
    for (let i = 0; i < rowCount; i++) rows.add(i, s[i]);
    bend.addProduct(data.halfP, cut);
    bend.addTransposedProduct(data.halfP, cut);
    const error = Math.max(rows.worstShare(), bend.worstShare());
    return fall(data.q, cut) > error ? error : Infinity;
  });
}
