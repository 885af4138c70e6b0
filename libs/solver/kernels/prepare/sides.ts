// The sides of a form's rows, in the order of the standard form. A row's number stands for its lower bound, and its
// bitwise complement for its upper bound.
import { Ints, Reals } from '../arrays';
import { fill, scale } from '../vectors';
import { Form, LINEAR } from './form';
import { Rows } from './rows';

/** The first groups of the standard form. The caller numbers those of the cones. */
const BOUNDS = 0;
const INEQUALITIES = 1;
const EQUATIONS = 2;

/** Lists each side at the place that `next` holds for its group, and moves that on. Returns their entries in all. */
export function listSides(form: Form, groupOfCone: Ints, next: Ints, sides: Ints): f64 {
  const isCounting = changetype<usize>(sides) === 0;
  let entries: f64 = 0;
  for (let row = 0; row < form.matrix.count; row++) {
    const length = form.matrix.lengthOf(row);
    const isRange = form.coneOf[row] === LINEAR && form.lower[row] !== form.upper[row];
    let group = EQUATIONS;
    if (isRange) group = length === 1 ? BOUNDS : INEQUALITIES;
    else if (form.coneOf[row] !== LINEAR) group = groupOfCone[form.coneOf[row]];
    if (!isRange || form.lower[row] > -Infinity) {
      const place = next.take(group);
      if (!isCounting) sides[place] = row;
      entries += length;
    }
    if (isRange && form.upper[row] < Infinity) {
      const place = next.take(group);
      if (!isCounting) sides[place] = ~row;
      entries += length;
    }
  }
  return entries;
}

/** Writes the A and b of Ax + s = b. */
export function writeSides(form: Form, sides: Ints, A: Rows, b: Reals): void {
  const from = form.matrix;
  let used = 0;
  A.start[0] = 0;
  for (let i = 0; i < A.count; i++) {
    const isUpper = sides[i] < 0;
    const row = isUpper ? ~sides[i] : sides[i];
    const columns = from.index.from(from.start[row]);
    const index = A.index.from(used);
    const length = from.lengthOf(row);
    for (let k = 0; k < length; k++) index[k] = columns[k];
    scale(A.values.from(used), isUpper ? 1 : -1, from.values.from(from.start[row]), length);
    A.start[i + 1] = used += length;
    b[i] = isUpper ? form.upper[row] : -form.lower[row];
  }
}

/** The multiplier of each row, from those of its sides. */
export function joinSides(sideCount: i32, sides: Ints, z: Reals, rowCount: i32, y: Reals): void {
  fill(y, 0, rowCount);
  for (let i = 0; i < sideCount; i++) {
    if (sides[i] < 0) y[~sides[i]] -= z[i];
    else y[sides[i]] += z[i];
  }
}
