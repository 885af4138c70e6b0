import { furtherCorrections } from '../kkt/semidefinite/memory.js';
import type { Embedding } from './embedding.js';
import type { Newton } from './newton.js';
import type { Point } from '../memory/point.js';
import { REFINEMENT } from './thresholds.js';

interface Correction {
  direction: Point;
  /** The change that it makes to the residuals; of unit weighted length, and orthogonal to those before. */
  image: number;
}

/**
 * Iterative refinement on the unregularised equations, as generalised conjugate residuals: plain refinement
 * crawls when regularisation outweighs a pivot, and this never makes the error larger.
 */
export class Refinement {
  /** Corrections that the last call needed. */
  used = 0;
  private readonly corrections: Correction[] = [];
  private readonly error: number;
  private dualAllowance = 1;
  private primalAllowance = 1;

  constructor(
    private readonly embedding: Embedding,
    private readonly newton: Newton,
  ) {
    this.error = embedding.newSide();
  }

  /** Returns the error that is left, as a multiple of what is allowed. */
  refine(direction: Point, reduction: number): number {
    const { embedding, error } = this;
    const { kernels, data, sideLength } = embedding;
    this.setAllowances(reduction);
    data.writeResiduals(direction, error);
    kernels.combine(error, -1, error, -reduction, embedding.dualResidual, sideLength);
    let excess = this.excess();
    // With a Schur complement, a correction that gains little is often followed by one that gains much.
    const hasComplement = data.layout.matrices.length > 0;
    const most = REFINEMENT.mostCorrections + (hasComplement ? furtherCorrections(data.rowCount) : 0);
    for (this.used = 0; excess > 1 && this.used < most;) {
      const correction = this.nextCorrection();
      const squares = this.product(error, error);
      const length = this.product(error, correction.image);
      if (!Number.isFinite(length)) break;
      direction.assignSum(direction, length, correction.direction);
      kernels.combine(error, 1, error, -length, correction.image, sideLength);
      excess = this.excess();
      if (length * length < (1 - REFINEMENT.stagnation) * squares && this.used > 1 && !hasComplement) break;
    }
    return Number.isFinite(this.product(error, error)) ? excess : Infinity;
  }

  private setAllowances(reduction: number): void {
    const { kernels, point, sideLength, mu, dualNorm, primalNorm } = this.embedding;
    const share = REFINEMENT.allowedShare * Math.max(1 - reduction, REFINEMENT.leastRemainder);
    const size = Math.max(kernels.largest(point.x, sideLength), point.tau);
    const harmless = (REFINEMENT.harmlessShare * mu) / size;
    this.dualAllowance = share * Math.max(dualNorm, harmless) + REFINEMENT.rounding * size;
    this.primalAllowance = share * Math.max(primalNorm, harmless) + REFINEMENT.rounding * size;
  }

  private excess(): number {
    const { kernels, data } = this.embedding;
    return Math.max(
      kernels.largest(this.error, data.columnCount) / this.dualAllowance,
      kernels.largest(this.error + 8 * data.columnCount, data.rowCount) / this.primalAllowance,
    );
  }

  private product(a: number, b: number): number {
    const { kernels, data } = this.embedding;
    const skip = 8 * data.columnCount;
    const dual = kernels.dot(a, b, data.columnCount) / (this.dualAllowance * this.dualAllowance);
    return (
      dual + kernels.dot(a + skip, b + skip, data.rowCount) / (this.primalAllowance * this.primalAllowance)
    );
  }

  private nextCorrection(): Correction {
    const { embedding, corrections } = this;
    const { kernels, data, sideLength } = embedding;
    corrections[this.used] ??= { direction: embedding.newPoint(), image: embedding.newSide() };
    const { direction, image } = corrections[this.used];
    this.newton.solveForError(this.error, direction);
    data.writeResiduals(direction, image);
    for (let k = 0; k < this.used; k++) {
      const overlap = this.product(image, corrections[k].image);
      kernels.combine(image, 1, image, -overlap, corrections[k].image, sideLength);
      direction.assignSum(direction, -overlap, corrections[k].direction);
    }
    const scale = 1 / Math.sqrt(this.product(image, image));
    kernels.scale(image, scale, image, sideLength);
    direction.assign(direction, scale);
    return corrections[this.used++];
  }
}
