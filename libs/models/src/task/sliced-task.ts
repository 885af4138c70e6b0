import { requireLength } from '../validation.js';
import { finiteList, piecesOf } from './arguments.js';
import type { BoundKey } from './bound-keys.js';
import { requireDistinct } from './editable-matrix.js';
import { LinearTask } from './linear-task.js';

type List = ArrayLike<number>;
type Keys = ArrayLike<BoundKey>;

/** The calls that set many items of a LinearTask at once. A slice runs from `first` up to but not including `last`. */
export class SlicedTask extends LinearTask {
  putCSlice(first: number, last: number, values: List): void {
    this.putCList(this.variables.slice(first, last), values);
  }

  putVarBoundSlice(first: number, last: number, keys: Keys, lower: List, upper: List): void {
    this.variables.boundEach(this.variables.slice(first, last), keys, lower, upper);
  }

  putConBoundSlice(first: number, last: number, keys: Keys, lower: List, upper: List): void {
    this.constraints.boundEach(this.constraints.slice(first, last), keys, lower, upper);
  }

  putVarBoundList(variables: List, keys: Keys, lower: List, upper: List): void {
    this.variables.boundEach(this.variables.indices(variables), keys, lower, upper);
  }

  putConBoundList(constraints: List, keys: Keys, lower: List, upper: List): void {
    this.constraints.boundEach(this.constraints.indices(constraints), keys, lower, upper);
  }

  putVarBoundListConst(variables: List, key: BoundKey, lower?: number, upper?: number): void {
    this.variables.bound(this.variables.indices(variables), key, lower, upper);
  }

  putConBoundListConst(constraints: List, key: BoundKey, lower?: number, upper?: number): void {
    this.constraints.bound(this.constraints.indices(constraints), key, lower, upper);
  }

  /** Replaces a whole column of A. */
  putACol(variable: number, constraints: List, values: List): void {
    const rows = this.constraints.indices(constraints);
    this.putAColList([this.variables.index(variable)], [0], [rows.length], rows, values);
  }

  /** Replaces columns of A. The k-th takes the entries from `starts[k]` up to but not including `ends[k]`. */
  putAColList(variables: List, starts: List, ends: List, constraints: List, values: List): void {
    const cols = this.variables.indices(variables);
    const lines = this.lines(
      cols.length,
      starts,
      ends,
      this.constraints.indices(constraints),
      values,
      'constraints',
    );
    cols.forEach((col, k) => this.matrix.replaceColumn(col, ...lines[k]));
  }

  putAColSlice(first: number, last: number, starts: List, ends: List, constraints: List, values: List): void {
    this.putAColList(this.variables.slice(first, last), starts, ends, constraints, values);
  }

  /** Replaces rows of A, as `putAColList` does columns. */
  putARowList(constraints: List, starts: List, ends: List, variables: List, values: List): void {
    const rows = this.constraints.indices(constraints);
    const lines = this.lines(
      rows.length,
      starts,
      ends,
      this.variables.indices(variables),
      values,
      'variables',
    );
    rows.forEach((row, k) => this.matrix.replaceRow(row, ...lines[k]));
  }

  putARowSlice(first: number, last: number, starts: List, ends: List, variables: List, values: List): void {
    this.putARowList(this.constraints.slice(first, last), starts, ends, variables, values);
  }

  /** The indices and values of `count` rows or columns, all checked before any is stored. */
  protected lines(
    count: number,
    starts: List,
    ends: List,
    indices: number[],
    values: List,
    field: string,
  ): [indices: number[], values: number[]][] {
    const numbers = finiteList(values, 'values', indices.length);
    requireLength(starts, count, 'row or column', 'starts');
    return piecesOf(indices.length, starts, ends).map(([start, end]) => {
      requireDistinct(indices.slice(start, end), field);
      return [indices.slice(start, end), numbers.slice(start, end)];
    });
  }
}
