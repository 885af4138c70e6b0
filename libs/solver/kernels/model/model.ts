import { newRecord } from '../arena';
import { Reals } from '../arrays';
import { Rows } from '../prepare/rows';

/** A Model without its cones. Its items are the variables, then the constraints, then the conic rows. */
@unmanaged
export class Model {
  variableCount: i32;
  firstConicItem: i32;
  itemCount: i32;
  linear: Reals;
  /** The lower triangle. */
  quadratic: Rows;
  rows: Rows;
  lower: Reals;
  upper: Reals;

  /** The bound that an item's multiplier leans on: infinite if the multiplier has the wrong sign. */
  @inline
  boundUnder(item: i32, multiplier: f64): f64 {
    return (item >= this.firstConicItem || multiplier > 0 ? this.lower : this.upper)[item];
  }
}

export function newModel(
  variableCount: i32,
  firstConicItem: i32,
  linear: Reals,
  quadratic: Rows,
  rows: Rows,
  lower: Reals,
  upper: Reals,
): Model {
  const model = newRecord<Model>();
  model.variableCount = variableCount;
  model.firstConicItem = firstConicItem;
  model.itemCount = variableCount + rows.count;
  model.linear = linear;
  model.quadratic = quadratic;
  model.rows = rows;
  model.lower = lower;
  model.upper = upper;
  return model;
}
