import type { LinearProgram } from '../simplex/linear-program.js';
import { ABSENT, type LinearRow } from '../simplex/rows.js';

/** A coefficient below this share of its row's largest is moved to the bound, if its variable has one. */
const NEGLIGIBLE_SHARE = 1e-8;
/** A sum below this share of the term just added has cancelled. */
const CANCELLED = 1e-11;

/** Adds up terms into a row of unit length. */
export class CutBuilder {
  private readonly sums: Float64Array;
  private readonly isListed: Uint8Array;
  private readonly listed: number[] = [];
  /** Bounds that hold in the whole tree. */
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor({ size, lower, upper }: LinearProgram) {
    [this.sums, this.isListed] = [new Float64Array(size), new Uint8Array(size)];
    [this.lower, this.upper] = [lower.slice(0, size), upper.slice(0, size)];
  }

  add(column: number, value: number): void {
    const sum = this.sums[column] + value;
    this.sums[column] = Math.abs(sum) <= CANCELLED * Math.abs(value) ? 0 : sum;
    if (this.isListed[column]) return;
    this.isListed[column] = 1;
    this.listed.push(column);
  }

  /** The row "terms >= least", if x breaks it by more than `violation`. Either way the terms are cleared. */
  finish(least: number, x?: Float64Array, violation = 0): LinearRow | undefined {
    const { sums, listed } = this;
    let [squares, value] = [0, 0];
    for (const j of listed) {
      squares += sums[j] * sums[j];
      if (x) value += sums[j] * x[j];
    }
    const length = Math.sqrt(squares);
    const isWanted = length > 0 && length < Infinity && (!x || least - value > violation * length);
    const row = isWanted ? this.rowOf(least, length) : undefined;
    for (const j of listed) sums[j] = this.isListed[j] = 0;
    listed.length = 0;
    return row;
  }

  private rowOf(least: number, length: number): LinearRow {
    const { sums } = this;
    const kept = this.listed.filter((j) => {
      if (Math.abs(sums[j]) > NEGLIGIBLE_SHARE * length) return true;
      const most = sums[j] === 0 ? 0 : sums[j] * (sums[j] > 0 ? this.upper[j] : this.lower[j]);
      if (most === Infinity) return true;
      least -= most;
      return false;
    });
    const [index, values] = [new Int32Array(kept.length), new Float64Array(kept.length)];
    for (let k = 0; k < kept.length; k++) values[k] = sums[(index[k] = kept[k])] / length;
    return { index, values, lower: least / length, upper: Infinity, id: ABSENT, lastActive: 0 };
  }
}
