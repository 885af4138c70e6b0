import type { Kernels } from '../generated/kernels.js';
import type { Point } from '../memory/point.js';
import type { Cone, ScalingBlocks, StepLengths } from './cone.js';

/** The first `degree` rows. */
export class NonnegativeCone implements Cone {
  constructor(
    private readonly kernels: Kernels,
    private readonly blocks: ScalingBlocks,
    readonly degree: number,
  ) {}

  writeUnit(unit: number): void {
    this.kernels.fill(unit, 1, this.degree);
  }

  scale({ s, z }: Point): boolean {
    this.kernels.nonnegativeScaling(this.degree, s, z, this.blocks.diagonal.byteOffset);
    return true;
  }

  writeOffset({ s, z }: Point, predictor: Point, target: number, weight: number, offset: number): void {
    this.kernels.nonnegativeOffset(this.degree, s, z, predictor.s, predictor.z, target, weight, offset);
  }

  shorten(steps: StepLengths, { s, z }: Point, direction: Point): void {
    steps.primal = this.kernels.nonnegativeStep(this.degree, s, direction.s, steps.primal);
    steps.dual = this.kernels.nonnegativeStep(this.degree, z, direction.z, steps.dual);
  }

  writeRecentring(
    { s, z }: Point,
    step: Point,
    length: number,
    low: number,
    high: number,
    offset: number,
  ): void {
    this.kernels.nonnegativeRecentre(this.degree, s, z, step.s, step.z, length, low, high, offset);
  }
}
