import type { Kernels } from '../generated/kernels.js';
import type { Point } from '../memory/point.js';
import type { Workspace } from '../memory/workspace.js';
import type { RowRange } from '../prepare/standard-form.js';
import type { Cone, StepLengths } from './cone.js';

/** The kernels of one three-dimensional barrier. */
interface Barrier {
  recordBytes: number;
  setUp(count: number, records: number, unit: number): void;
  scaling: Kernels['powerScaling'];
  offset: Kernels['powerOffset'];
  primalStep: Kernels['powerPrimalStep'];
  dualStep: Kernels['powerDualStep'];
}

/** `alphas` is read at each `writeUnit`. */
export function powerBarrier(kernels: Kernels, alphas: Float64Array): Barrier {
  return {
    recordBytes: kernels.powerRecordBytes(),
    setUp: (count, records, unit) => kernels.powerSetUp(count, records, alphas.byteOffset, unit),
    scaling: kernels.powerScaling,
    offset: kernels.powerOffset,
    primalStep: kernels.powerPrimalStep,
    dualStep: kernels.powerDualStep,
  };
}

export function exponentialBarrier(kernels: Kernels): Barrier {
  return {
    recordBytes: kernels.exponentialRecordBytes(),
    setUp: (count, _records, unit) => kernels.exponentialSetUp(count, unit),
    scaling: kernels.exponentialScaling,
    offset: kernels.exponentialOffset,
    primalStep: kernels.exponentialPrimalStep,
    dualStep: kernels.exponentialDualStep,
  };
}

export class NonsymmetricCones implements Cone {
  readonly degree: number;
  leastProduct = Infinity;
  private readonly count: number;
  private readonly records: number;
  /** Bytes from the start of a vector to these rows. */
  private readonly skip: number;

  /** `roots` is the address of these cones' part of the scaling's roots. */
  constructor(
    workspace: Workspace,
    private readonly barrier: Barrier,
    { begin, end }: RowRange,
    private readonly roots: number,
  ) {
    this.degree = end - begin;
    this.count = this.degree / 3;
    this.records = workspace.allocate(this.count * barrier.recordBytes);
    this.skip = 8 * begin;
  }

  writeUnit(unit: number): void {
    this.barrier.setUp(this.count, this.records, unit + this.skip);
  }

  scale({ s, z }: Point): boolean {
    this.leastProduct = this.barrier.scaling(
      this.count,
      this.records,
      s + this.skip,
      z + this.skip,
      this.roots,
    );
    return this.leastProduct > 0;
  }

  writeOffset(
    { s, z }: Point,
    { s: ds, z: dz }: Point,
    target: number,
    weight: number,
    offset: number,
  ): void {
    const { count, records, skip } = this;
    this.barrier.offset(
      count,
      records,
      s + skip,
      z + skip,
      ds + skip,
      dz + skip,
      target,
      weight,
      offset + skip,
    );
  }

  shorten(steps: StepLengths, { s, z }: Point, { s: ds, z: dz }: Point): void {
    const { barrier, count, records, skip } = this;
    steps.primal = barrier.primalStep(count, records, s + skip, ds + skip, steps.primal);
    steps.dual = barrier.dualStep(count, records, z + skip, dz + skip, steps.dual);
  }
}
