// The data alone cannot show that a solution is huge, or huge in some entries and tiny in others; an iterate can.
import { copyOfReals, newReals } from '../sparse/allocate.js';
import { diagonalOf } from '../sparse/row-matrix.js';
import { largest } from '../sparse/vectors.js';
import type { Scaling } from './equilibrate.js';
import { forEachCone, type StandardForm } from './standard-form.js';

/** Brings each cone's slack down to size 1, after evening out a power cone's first two entries. */
function scaleCones({ layout, alphas }: StandardForm, s: Float64Array, rows: Float64Array): void {
  const factors = newReals(rows.length).fill(1);
  forEachCone(layout, (begin, end) => {
    if (begin >= layout.power.begin && begin < layout.power.end) {
      const [alpha, ratio] = [alphas[(begin - layout.power.begin) / 3], s[begin + 1] / s[begin]];
      factors[begin] = ratio ** (1 - alpha);
      factors[begin + 1] = ratio ** -alpha;
    }
    let size = 1;
    for (let i = begin; i < end; i++) size = Math.max(size, Math.abs(factors[i] * s[i]));
    for (let i = begin; i < end; i++) rows[i] *= factors[i] / size;
  });
}

/** A scaling in which this point, given in the `old` one, has entries of at most about 1. */
export function rescale(form: StandardForm, old: Scaling, x: Float64Array, s: Float64Array): Scaling {
  const { rowCount, start, index, values } = form.A;
  const firstConeRow = form.layout.equations.end;
  const rows = copyOfReals(old.rows);
  const columns = old.columns.map((scale, j) => scale * Math.max(1, Math.abs(x[j])));
  scaleCones(form, s, rows);
  for (let i = firstConeRow; i < rowCount; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = index[k];
      const fitting = Math.max(1 / Math.abs(rows[i] * values[k]), old.columns[j] * Math.abs(x[j]));
      columns[j] = Math.min(columns[j], fitting);
    }
  }
  for (let i = 0; i < firstConeRow; i++) {
    let size = Math.abs(form.b[i]);
    for (let k = start[i]; k < start[i + 1]; k++)
      size = Math.max(size, Math.abs(values[k]) * columns[index[k]]);
    rows[i] = 1 / (size || 1);
  }
  const slope = largest(form.q.map((entry, j) => entry * columns[j]));
  const bend = largest(diagonalOf(form.P).map((entry, j) => entry * columns[j] * columns[j]));
  return { rows, columns, cost: 1 / (Math.max(slope, bend) || 1) };
}
