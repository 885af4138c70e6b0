// Least-squares scaling of the entries' logarithms (Curtis and Reid, 1972). Unlike scaling by largest entries, it
// has one answer, so it undoes whatever units the user chose for rows and columns.
import { newReals } from '../sparse/allocate.js';
import { diagonalOf } from '../sparse/row-matrix.js';
import { tieMatrixExponents } from './semidefinite/norms.js';
import { forEachCone, type StandardForm } from './standard-form.js';

const MOST_PASSES = 30;
/** In powers of two. */
const SETTLED_CHANGE = 0.5;
/** Holds rows and columns without entries in place. */
const ANCHOR_WEIGHT = 1e-3;

const real = new Float64Array(1);
const words = new Int32Array(real.buffer);

/** log2 |value| to within 0.09, read from its bits. */
function roughLog(value: number): number {
  real[0] = value;
  return (words[1] & 0x7fffffff) / 2 ** 20 - 1023;
}

/** The best exponents for rows that share a cone, given each row's own best and the weight of its opinion. */
function tieConeRows({ layout, alphas }: StandardForm, exponent: Float64Array, weight: Float64Array): void {
  forEachCone(layout, (begin, end) => {
    if (begin >= layout.semidefinite.begin)
      return tieMatrixExponents(exponent.subarray(begin, end), weight.subarray(begin, end));
    let sum = 0;
    let total = 0;
    for (let i = begin; i < end; i++) {
      sum += weight[i] * exponent[i];
      total += weight[i];
    }
    const isPower = begin >= layout.power.begin && begin < layout.power.end;
    for (let i = begin; i < end; i++) if (!isPower || weight[i] === ANCHOR_WEIGHT) exponent[i] = sum / total;
    if (!isPower) return;
    // A power cone is unchanged by any scaling with e2 = alpha e0 + (1 - alpha) e1.
    const alpha = alphas[(begin - layout.power.begin) / 3];
    const [first, second, third] = [
      alpha / weight[begin],
      (1 - alpha) / weight[begin + 1],
      1 / weight[begin + 2],
    ];
    const miss = alpha * exponent[begin] + (1 - alpha) * exponent[begin + 1] - exponent[begin + 2];
    const pull = miss / (alpha * first + (1 - alpha) * second + third);
    exponent[begin] -= pull * first;
    exponent[begin + 1] -= pull * second;
    exponent[begin + 2] = alpha * exponent[begin] + (1 - alpha) * exponent[begin + 1];
  });
}

/**
 * Writes base-2 exponents for the rows (but bounds) and columns. b acts as one more column, and q and the
 * diagonal of P as one more row. `b` holds zero for the rows whose bound says nothing about the scale.
 */
export function balance(
  form: StandardForm,
  b: Float64Array,
  rows: Float64Array,
  columns: Float64Array,
): void {
  const { q, layout } = form;
  const { rowCount, start, index, values } = form.A;
  const curvature = diagonalOf(form.P);
  const firstRow = layout.bounds.end;
  const [rowLogs, rowWeight] = [newReals(rowCount), newReals(rowCount).fill(ANCHOR_WEIGHT)];
  const [columnLogs, columnWeight] = [newReals(q.length), newReals(q.length).fill(ANCHOR_WEIGHT)];
  for (let i = firstRow; i < rowCount; i++) {
    let sum = b[i] === 0 ? 0 : roughLog(b[i]);
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const log = roughLog(values[k]);
      sum += log;
      columnLogs[index[k]] += log;
      columnWeight[index[k]]++;
    }
    rowLogs[i] = sum;
    rowWeight[i] += start[i + 1] - start[i] + (b[i] === 0 ? 0 : 1);
  }

  const sums = newReals(q.length);
  let sideExponent = 0;
  for (let pass = 0, change = Infinity; pass < MOST_PASSES && change > SETTLED_CHANGE; pass++) {
    for (let i = firstRow; i < rowCount; i++) {
      let sum = rowLogs[i] + (b[i] === 0 ? 0 : sideExponent);
      if (pass > 0) for (let k = start[i], end = start[i + 1]; k < end; k++) sum += columns[index[k]];
      rows[i] = -sum / rowWeight[i];
    }
    tieConeRows(form, rows, rowWeight);
    sums.set(columnLogs);
    for (let i = firstRow; i < rowCount; i++) {
      const exponent = rows[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) sums[index[k]] += exponent;
    }
    sideExponent = -meanLog(b, rows, 1, firstRow);
    const linearExponent = -meanLog(q, columns, 1, 0);
    const curvedExponent = -meanLog(curvature, columns, 2, 0);
    change = 0;
    for (let j = 0; j < q.length; j++) {
      let [sum, weight] = [sums[j], columnWeight[j]];
      if (q[j] !== 0) {
        sum += roughLog(q[j]) + linearExponent;
        weight += 1;
      }
      if (j < curvature.length && curvature[j] !== 0) {
        sum += (roughLog(curvature[j]) + curvedExponent) / 2;
        weight += 1;
      }
      change = Math.max(change, Math.abs(columns[j] + sum / weight));
      columns[j] = -sum / weight;
    }
  }
}

/** The mean of log2 |v[i]| + power * exponent[i] over the nonzero entries from `first` on. */
function meanLog(v: Float64Array, exponent: Float64Array, power: number, first: number): number {
  let sum = 0;
  let count = 0;
  for (let i = first; i < v.length; i++) {
    if (v[i] === 0) continue;
    sum += roughLog(v[i]) + power * exponent[i];
    count++;
  }
  return sum / Math.max(1, count);
}
