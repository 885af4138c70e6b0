import type { Kernels } from '../generated/kernels.js';
import { at, type Workspace } from './workspace.js';

/** An iterate or a direction, stored as [x | z | s | tau | kappa]. `x`, `z` and `s` are addresses. */
export class Point {
  readonly values: Float64Array;
  readonly x: number;
  readonly z: number;
  readonly s: number;
  private readonly length: number;
  private readonly kernels: Kernels;

  constructor(workspace: Workspace, columnCount: number, rowCount: number) {
    this.kernels = workspace.kernels;
    this.length = columnCount + 2 * rowCount + 2;
    this.values = workspace.reals(this.length);
    this.x = at(this.values, 0);
    this.z = this.x + 8 * columnCount;
    this.s = this.z + 8 * rowCount;
  }

  get tau(): number {
    return this.values[this.length - 2];
  }

  set tau(value: number) {
    this.values[this.length - 2] = value;
  }

  get kappa(): number {
    return this.values[this.length - 1];
  }

  set kappa(value: number) {
    this.values[this.length - 1] = value;
  }

  /** this = factor * other */
  assign(other: Point, factor = 1): void {
    this.kernels.scale(this.x, factor, other.x, this.length);
  }

  /** this = base + length * direction */
  assignSum(base: Point, length: number, direction: Point): void {
    this.kernels.combine(this.x, 1, base.x, length, direction.x, this.length);
  }
}
