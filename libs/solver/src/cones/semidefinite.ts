import { matrixOrder, packedIndex } from '@coneyard/models';
import type { Cone, StepLengths } from './cone.js';
import type { Kernels } from '../generated/kernels.js';
import type { Point } from '../memory/point.js';
import type { Workspace } from '../memory/workspace.js';
import type { MatrixRows } from '../prepare/standard-form.js';

/** The semidefinite cones and their Nesterov-Todd scaling, which the Schur complement reads from `blocks`. */
export class SemidefiniteCones implements Cone {
  readonly degree: number;
  leastProduct = Infinity;
  readonly orders: number[];
  readonly largestOrder: number;
  readonly blocks: number;
  readonly scratch: number;
  private readonly kernels: Kernels;

  constructor(
    workspace: Workspace,
    readonly matrices: MatrixRows[],
  ) {
    const kernels = (this.kernels = workspace.kernels);
    this.orders = matrices.map(({ begin, end }) => matrixOrder(end - begin));
    this.degree = this.orders.reduce((sum, order) => sum + order);
    this.largestOrder = this.orders.reduce((most, order) => Math.max(most, order));
    this.scratch = kernels.newScratch(this.largestOrder);
    this.blocks = kernels.newBlocks(matrices.length);
    matrices.forEach(({ begin, isVariable }, k) =>
      kernels.setBlock(this.blocks, k, this.orders[k], begin, Number(isVariable)),
    );
  }

  writeUnit(unit: number): void {
    this.orders.forEach((order, k) => {
      for (let i = 0; i < order; i++)
        this.kernels.fill(unit + 8 * (this.matrices[k].begin + packedIndex(order, i, i)), 1, 1);
    });
  }

  scale({ s, z }: Point): boolean {
    this.leastProduct = this.kernels.semidefiniteScaling(this.scratch, this.orders.length, this.blocks, s, z);
    return this.leastProduct > 0;
  }

  writeOffset({ s }: Point, { s: ds, z: dz }: Point, target: number, weight: number, offset: number): void {
    const { scratch, orders, blocks } = this;
    this.kernels.semidefiniteOffset(scratch, orders.length, blocks, s, ds, dz, target, weight, offset);
  }

  /** To one length, since a longer one for either side would take eigenvalues that are otherwise spared. */
  shorten(steps: StepLengths, _: Point, { s, z }: Point): void {
    const { kernels, scratch, orders, blocks } = this;
    const limit = Math.min(steps.primal, steps.dual);
    steps.primal = steps.dual = kernels.semidefiniteStep(scratch, orders.length, blocks, s, z, limit);
  }

  /** Multiplies the matrix variables' rows of a vector by H, and the inequalities' rows by its inverse. */
  weigh(vector: number): void {
    this.kernels.semidefiniteWeigh(this.scratch, this.orders.length, this.blocks, vector);
  }
}
