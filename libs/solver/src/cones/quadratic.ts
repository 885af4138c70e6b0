import type { Kernels } from '../generated/kernels.js';
import type { Point } from '../memory/point.js';
import type { Workspace } from '../memory/workspace.js';
import type { Cone, ScalingBlocks, StepLengths } from './cone.js';

abstract class QuadraticCones implements Cone {
  readonly degree: number;
  protected readonly kernels: Kernels;
  protected readonly starts: number;
  /** The Nesterov-Todd scaling: w and lambda indexed by row, eta by cone. */
  protected readonly w: number;
  protected readonly lambda: number;
  protected readonly eta: number;
  private readonly scratch: number;

  /** `firstRows` holds the first row of each cone, and the end of the last. */
  constructor(
    workspace: Workspace,
    protected readonly blocks: ScalingBlocks,
    protected readonly firstRows: number[],
  ) {
    this.degree = firstRows.length - 1;
    this.kernels = workspace.kernels;
    this.starts = workspace.copyOfInts(firstRows).byteOffset;
    const rowCount = firstRows[this.degree] - firstRows[0];
    this.w = workspace.zeros(rowCount) - 8 * firstRows[0];
    this.lambda = workspace.zeros(rowCount) - 8 * firstRows[0];
    this.eta = workspace.allocate(8 * this.degree);
    this.scratch = workspace.allocate(8 * rowCount);
  }

  protected abstract writeBlocks(): void;

  writeUnit(unit: number): void {
    for (let k = 0; k < this.degree; k++) this.kernels.fill(unit + 8 * this.firstRows[k], 1, 1);
  }

  scale({ s, z }: Point): boolean {
    if (!this.kernels.quadraticScaling(this.degree, this.starts, s, z, this.w, this.lambda, this.eta))
      return false;
    this.writeBlocks();
    return true;
  }

  writeOffset({ s }: Point, { s: ds, z: dz }: Point, target: number, weight: number, offset: number): void {
    const { degree, starts, w, lambda, eta, scratch } = this;
    this.kernels.quadraticOffset(degree, starts, w, lambda, eta, s, ds, dz, target, weight, offset, scratch);
  }

  shorten(steps: StepLengths, { s, z }: Point, direction: Point): void {
    steps.primal = this.kernels.quadraticStep(this.degree, this.starts, s, direction.s, steps.primal);
    steps.dual = this.kernels.quadraticStep(this.degree, this.starts, z, direction.z, steps.dual);
  }

  writeRecentring(
    _: Point,
    { s, z }: Point,
    length: number,
    low: number,
    high: number,
    offset: number,
  ): void {
    const { degree, starts, w, lambda, eta, scratch } = this;
    this.kernels.quadraticRecentre(degree, starts, w, lambda, eta, s, z, length, low, high, offset, scratch);
  }
}

/** Cones of dimension 3. They are the first rows of `roots`. */
export class SmallQuadraticCones extends QuadraticCones {
  protected writeBlocks(): void {
    this.kernels.quadraticRoots(
      this.degree,
      this.w + 8 * this.firstRows[0],
      this.eta,
      this.blocks.roots.byteOffset,
    );
  }
}

/** Larger cones, whose H stays sparse as a diagonal and two rank-one terms. */
export class WideQuadraticCones extends QuadraticCones {
  protected writeBlocks(): void {
    const { diagonal, u, v } = this.blocks;
    this.kernels.quadraticExpansion(this.degree, this.starts, this.w, this.eta, diagonal.byteOffset, u, v);
  }

  completeSlack({ s, z }: Point): void {
    this.kernels.quadraticSlackStep(this.degree, this.starts, this.w, this.eta, z, s);
  }
}
