import { newRecord } from '../arena';
import { Ints, Reals } from '../arrays';
import { Rows } from './rows';

export const LINEAR = -1;

/** A RowForm without its Q and its cones. */
@unmanaged
export class Form {
  columnCount: i32;
  linear: Reals;
  matrix: Rows;
  lower: Reals;
  upper: Reals;
  coneOf: Ints;
}

export function newForm(
  columnCount: i32,
  linear: Reals,
  matrix: Rows,
  lower: Reals,
  upper: Reals,
  coneOf: Ints,
): Form {
  const form = newRecord<Form>();
  form.columnCount = columnCount;
  form.linear = linear;
  form.matrix = matrix;
  form.lower = lower;
  form.upper = upper;
  form.coneOf = coneOf;
  return form;
}

/** 1, or the largest bound if all are smaller. */
export function boundUnit(form: Form): f64 {
  let most: f64 = 0;
  for (let row = 0; row < form.matrix.count && most < 1; row++) {
    if (form.lower[row] > -Infinity) most = max(most, abs(form.lower[row]));
    if (form.upper[row] < Infinity) most = max(most, abs(form.upper[row]));
  }
  return min(1, most);
}
