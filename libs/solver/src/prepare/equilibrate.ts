import { copyOfReals, newReals } from '../sparse/allocate.js';
import { diagonalOf } from '../sparse/row-matrix.js';
import { balance } from './balance.js';
import { tieMatrixNorms } from './semidefinite/norms.js';
import { forEachCone, type StandardForm } from './standard-form.js';

/** With E = diag(rows) and D = diag(columns), the scaled data are EAD, Eb, cost Dq and cost DPD. */
export interface Scaling {
  rows: Float64Array;
  columns: Float64Array;
  cost: number;
}

/** Further passes saved no iterations. */
const NORM_PASSES = 3;
/** An inequality that x = 0 meets by this much may stand in for infinity... */
const FAR_BOUND = 1e6;
/** ...and is taken so if, once scaled, it dwarfs the other right-hand sides by this much. */
const FAR_RATIO = 1e3;

/** b without the bounds that may stand in for infinity. */
function nearSides({ b, layout }: StandardForm): Float64Array {
  const near = copyOfReals(b);
  for (let i = 0; i < layout.inequalities.end; i++) if (b[i] >= FAR_BOUND) near[i] = 0;
  return near;
}

/** One pass of Ruiz's method: moves the largest entry of each row and column halfway to 1. */
function evenOutNorms(form: StandardForm, { rows, columns, cost }: Scaling, curvature: Float64Array): void {
  const { rowCount, start, index, values } = form.A;
  const [rowNorms, columnNorms] = [newReals(rowCount), newReals(columns.length)];
  for (let i = form.layout.bounds.end; i < rowCount; i++) {
    const scale = rows[i];
    let norm = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = index[k];
      const size = Math.abs(values[k]) * scale * columns[j];
      if (size > norm) norm = size;
      if (size > columnNorms[j]) columnNorms[j] = size;
    }
    rowNorms[i] = norm;
  }
  forEachCone(form.layout, (begin, end) => {
    if (begin >= form.layout.semidefinite.begin) return tieMatrixNorms(rowNorms.subarray(begin, end));
    let norm = 0;
    for (let i = begin; i < end; i++) norm = Math.max(norm, rowNorms[i]);
    for (let i = begin; i < end; i++) rowNorms[i] = norm;
  });
  for (let j = 0; j < curvature.length; j++) {
    columnNorms[j] = Math.max(columnNorms[j], cost * curvature[j] * columns[j] * columns[j]);
  }
  for (let i = 0; i < rowCount; i++) if (rowNorms[i] > 0) rows[i] /= Math.sqrt(rowNorms[i]);
  for (let j = 0; j < columns.length; j++) if (columnNorms[j] > 0) columns[j] /= Math.sqrt(columnNorms[j]);
}

/** The root mean square of the nonzero entries of v * scale^power. */
function typicalSize(v: Float64Array, scale: Float64Array, power: 1 | 2): number {
  let sum = 0;
  let count = 0;
  for (let i = 0; i < v.length; i++) {
    if (v[i] === 0) continue;
    const size = v[i] * scale[i] * (power === 2 ? scale[i] : 1);
    sum += size * size;
    count++;
  }
  return count > 0 ? Math.sqrt(sum / count) : 0;
}

/** Scales the bounds' rows, and then all of x and the objective, so that b and the objective have size 1. */
function normaliseSides(
  form: StandardForm,
  scaling: Scaling,
  near: Float64Array,
  curvature: Float64Array,
): void {
  const { rows, columns } = scaling;
  const { index, values } = form.A;
  for (let i = 0; i < form.layout.bounds.end; i++) rows[i] = 1 / Math.abs(values[i] * columns[index[i]]);
  const [slope, bend] = [typicalSize(form.q, columns, 1), typicalSize(curvature, columns, 2)];
  const size = typicalSize(near, rows, 1) || (slope > 0 && bend > 0 ? slope / bend : 1);
  for (let i = 0; i < rows.length; i++) rows[i] /= size;
  for (let j = 0; j < columns.length; j++) columns[j] *= size;
  scaling.cost = 1 / (Math.max(slope * size, bend * size * size) || 1);
}

export function equilibrate(form: StandardForm, withBalance: boolean): Scaling {
  const [rows, columns] = [newReals(form.b.length), newReals(form.q.length)];
  const scaling = { rows, columns, cost: 1 };
  const near = nearSides(form);
  const curvature = diagonalOf(form.P);
  if (withBalance) {
    balance(form, near, rows, columns);
    for (const scales of [rows, columns]) scales.forEach((exponent, i) => (scales[i] = 2 ** exponent));
  } else {
    rows.fill(1);
    columns.fill(1);
  }
  for (let pass = 0; pass < NORM_PASSES; pass++) {
    if (curvature.length > 0) normaliseSides(form, scaling, near, curvature);
    evenOutNorms(form, scaling, curvature);
  }
  normaliseSides(form, scaling, near, curvature);
  for (let i = 0; i < form.layout.inequalities.end; i++) {
    if (near[i] !== form.b[i] && rows[i] * form.b[i] > FAR_RATIO) rows[i] = 1 / form.b[i];
  }
  return scaling;
}
