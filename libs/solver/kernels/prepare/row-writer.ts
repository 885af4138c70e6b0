// Writes a model's items as the rows of a form, and remembers which row came from which.
import { newInts, newReals, newRecord } from '../arena';
import { Ints, Reals } from '../arrays';
import { Model } from '../model/model';
import { fill } from '../vectors';
import { Form, LINEAR } from './form';
import { tidyEntries } from './rows';

@unmanaged
export class RowWriter {
  model: Model;
  /** Its matrix's `count` is that of the rows so far. */
  form: Form;
  used: i32;
  /** Each says that a row holds an item with a factor. */
  originRows: Ints;
  originItems: Ints;
  originFactors: Reals;
  originCount: i32;

  /** Items past the model's own are added variables. */
  @inline
  addItem(item: i32, factor: f64): void {
    const model = this.model;
    const index = this.form.matrix.index.from(this.used);
    const values = this.form.matrix.values.from(this.used);
    if (item < model.variableCount || item >= model.itemCount) {
      index[0] = item < model.variableCount ? item : item - model.rows.count;
      values[0] = factor;
      this.used++;
    } else {
      const begin = model.rows.start[item - model.variableCount];
      const length = model.rows.lengthOf(item - model.variableCount);
      const columns = model.rows.index.from(begin);
      const entries = model.rows.values.from(begin);
      for (let k = 0; k < length; k++) {
        index[k] = columns[k];
        values[k] = factor * entries[k];
      }
      this.used += length;
    }
    if (item >= model.itemCount) return;
    this.originRows[this.originCount] = this.form.matrix.count;
    this.originItems[this.originCount] = item;
    this.originFactors[this.originCount++] = factor;
  }

  @inline
  endRow(lower: f64, upper: f64, cone: i32): void {
    const form = this.form;
    const row = form.matrix.count++;
    form.matrix.start[row + 1] = this.used;
    form.lower[row] = lower;
    form.upper[row] = upper;
    form.coneOf[row] = cone;
  }
}

/** `form` must have no rows yet, and room for all. */
export function newRowWriter(model: Model, form: Form, mostOrigins: i32): RowWriter {
  const writer = newRecord<RowWriter>();
  writer.model = model;
  writer.form = form;
  writer.used = writer.originCount = form.matrix.count = form.matrix.start[0] = 0;
  writer.originRows = newInts(mostOrigins);
  writer.originItems = newInts(mostOrigins);
  writer.originFactors = newReals(mostOrigins);
  return writer;
}

export function writtenRowCount(writer: RowWriter): i32 {
  return writer.form.matrix.count;
}

/** The variables and constraints that have a bound. */
export function writeBoundedItems(writer: RowWriter): void {
  const model = writer.model;
  for (let item = 0; item < model.firstConicItem; item++) {
    if (model.lower[item] === -Infinity && model.upper[item] === Infinity) continue;
    writer.addItem(item, 1);
    writer.endRow(model.lower[item], model.upper[item], LINEAR);
  }
}

/** A row for each of the conic items [begin, end), whose value may be kept from falling below zero, or rising above it. */
export function writeConicItems(
  writer: RowWriter,
  begin: i32,
  end: i32,
  hasLower: bool,
  hasUpper: bool,
  cone: i32,
): void {
  for (let item = begin; item < end; item++) {
    const zero = writer.model.lower[item];
    writer.addItem(item, 1);
    writer.endRow(hasLower ? zero : -Infinity, hasUpper ? zero : Infinity, cone);
  }
}

/** A row for factor * item + otherFactor * otherItem. Only the first may be an added variable. */
export function writeTerm(
  writer: RowWriter,
  item: i32,
  factor: f64,
  otherItem: i32,
  otherFactor: f64,
  cone: i32,
): void {
  const model = writer.model;
  const matrix = writer.form.matrix;
  const begin = writer.used;
  let lower = item < model.itemCount ? factor * model.lower[item] : 0;
  writer.addItem(item, factor);
  if (otherFactor !== 0) {
    lower += otherFactor * model.lower[otherItem];
    writer.addItem(otherItem, otherFactor);
    writer.used =
      begin + tidyEntries(matrix.index.from(begin), matrix.values.from(begin), writer.used - begin);
  }
  writer.endRow(lower, Infinity, cone);
}

/** The multiplier of each item, from those of the rows. */
export function restoreItems(writer: RowWriter, ofRows: Reals, y: Reals): void {
  fill(y, 0, writer.model.itemCount);
  for (let k = 0; k < writer.originCount; k++)
    y[writer.originItems[k]] += writer.originFactors[k] * ofRows[writer.originRows[k]];
}
