import type { Embedding } from './embedding.js';
import type { Point } from '../memory/point.js';

/**
 * Newton directions for the embedding. With r the residuals, a direction d satisfies
 *
 *     P dx + A'dz + q dtau = -reduction r_x        ds + H dz = -offset
 *     A dx + ds - b dtau   = -reduction r_z        kappa dtau + tau dkappa = -pairOffset
 *
 * and the linearised third equation. It is found as d = rho (x, z, -s, tau, -kappa) + a remainder. The usual
 * elimination solves for (-q, b), whose solution is as large as the iterate and must then cancel; here both
 * solves have right-hand sides that vanish with the residuals, so regularisation errors vanish with them.
 */
export class Newton {
  /** The direction for rho = 1 and no right-hand side. */
  private readonly homogeneous: Point;
  private readonly side: number;
  private readonly otherSide: number;
  /** The coefficient of rho in the third equation. */
  private pivot = 1;

  constructor(private readonly embedding: Embedding) {
    this.homogeneous = embedding.newPoint();
    this.side = embedding.newSide();
    this.otherSide = embedding.newSide();
  }

  /** The direction that aims straight at a solution. The system must have been factored at the point. */
  predict(direction: Point): void {
    const { embedding, homogeneous } = this;
    const { kernels, kkt, cones, point, data, complementarity } = embedding;
    this.writeSide(this.side, 1, 1, point.s);
    this.writeSide(this.otherSide, 1, 2, point.s);
    kkt.solve(this.side, direction, this.otherSide, homogeneous);
    cones.completeSlack(homogeneous);
    // The pivot is tau kappa plus a sum of squares; only rounding can make it smaller.
    this.pivot = Math.max(complementarity - this.residualWork(homogeneous), point.tau * point.kappa);
    kernels.combine(homogeneous.x, 1, homogeneous.x, 1, point.x, embedding.sideLength);
    kernels.combine(homogeneous.s, 1, homogeneous.s, -1, point.s, data.rowCount);
    homogeneous.tau = point.tau;
    homogeneous.kappa = -point.kappa;
    this.complete(direction, 0, point.tau * point.kappa, point.s);
  }

  /** `offset` is the address of a vector by rows. */
  solve(reduction: number, offset: number, pairOffset: number, direction: Point): void {
    const { kernels, kkt, point, data, complementarity } = this.embedding;
    this.writeSide(this.side, reduction, 1, offset);
    kkt.solve(this.side, direction);
    const gapChange = reduction * complementarity - pairOffset - kernels.dot(point.z, offset, data.rowCount);
    this.complete(direction, gapChange, pairOffset, offset);
  }

  /** The direction that changes the residuals by `error` and nothing else. */
  solveForError(error: number, direction: Point): void {
    this.embedding.kkt.solve(error, direction);
    this.complete(direction, 0, 0);
  }

  /** side = -reduction r + (0, weight offset) */
  private writeSide(side: number, reduction: number, weight: number, offset: number): void {
    const { kernels, data, dualResidual, primalResidual } = this.embedding;
    kernels.scale(side, -reduction, dualResidual, data.columnCount);
    kernels.combine(side + 8 * data.columnCount, -reduction, primalResidual, weight, offset, data.rowCount);
  }

  /** r_x'dx - r_z'dz */
  private residualWork({ x, z }: Point): number {
    const { kernels, data, dualResidual, primalResidual } = this.embedding;
    return kernels.dot(dualResidual, x, data.columnCount) - kernels.dot(primalResidual, z, data.rowCount);
  }

  private complete(direction: Point, gapChange: number, pairOffset: number, offset?: number): void {
    const { kernels, cones, point, data } = this.embedding;
    cones.completeSlack(direction);
    if (offset !== undefined) kernels.combine(direction.s, 1, direction.s, -1, offset, data.rowCount);
    direction.tau = 0;
    direction.kappa = -pairOffset / point.tau;
    direction.assignSum(direction, (gapChange + this.residualWork(direction)) / this.pivot, this.homogeneous);
  }
}
