import { furtherCorrections } from '../kkt/semidefinite/memory.js';
import type { Embedding } from './embedding.js';
import type { Newton } from './newton.js';
import type { Point } from '../memory/point.js';
import { REFINEMENT } from './thresholds.js';

interface Correction {
  direction: Point;
  /** The change that it makes to the residuals; of unit length, and orthogonal to those before. */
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
  /** By equation. Errors and images are kept in these units. */
  private readonly allowances: Float64Array;

  constructor(
    private readonly embedding: Embedding,
    private readonly newton: Newton,
  ) {
    this.error = embedding.newSide();
    this.allowances = embedding.newVector();
  }

  /** Returns the error that is left, as a multiple of what is allowed, which `slack` multiplies. */
  refine(direction: Point, reduction: number, slack = 1): number {
    const { embedding, error } = this;
    const { kernels, data, sideLength } = embedding;
    this.setAllowances(slack * REFINEMENT.allowedShare * Math.max(1 - reduction, REFINEMENT.leastRemainder));
    data.writeResiduals(direction, error);
    kernels.combine(error, -1, error, -reduction, embedding.dualResidual, sideLength);
    kernels.divide(error, error, this.allowances.byteOffset, sideLength);
    let excess = kernels.largest(error, sideLength);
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
      excess = kernels.largest(error, sideLength);
      if (length * length < (1 - REFINEMENT.stagnation) * squares && this.used > 1 && !hasComplement) break;
    }
    return Number.isFinite(this.product(error, error)) ? excess : Infinity;
  }

  private setAllowances(share: number): void {
    const { allowances, embedding } = this;
    const { kernels, point, sideLength, mu, dualNorm, primalNorm } = embedding;
    const { columnCount } = embedding.data;
    const allowance = (residual: number, harmless: number, terms: number): number =>
      share * Math.max(residual, REFINEMENT.harmlessShare * harmless) + REFINEMENT.rounding * terms;
    if (!embedding.isLocal) {
      const size = Math.max(kernels.largest(point.x, sideLength), point.tau);
      const harmless = mu / size;
      embedding.fillSide(
        allowances.byteOffset,
        allowance(dualNorm, harmless, size),
        allowance(primalNorm, harmless, size),
      );
      return;
    }
    // A residual is harmless if its product with its unknown is below mu, and it is small beside its terms.
    const { ofEquations, ofUnknowns } = embedding.sizes;
    kernels.magnitudes(allowances.byteOffset, 1, embedding.dualResidual, sideLength);
    for (let k = 0; k < sideLength; k++) {
      const least = mu / (point.tau + (k < columnCount ? embedding.primalSize : embedding.dualSize));
      const harmless = Math.max(
        least,
        Math.min(mu / ofUnknowns[k], REFINEMENT.smallBesideTerms * ofEquations[k]),
      );
      allowances[k] = allowance(allowances[k], harmless, ofEquations[k]);
    }
  }

  private product(a: number, b: number): number {
    return this.embedding.kernels.dot(a, b, this.embedding.sideLength);
  }

  private nextCorrection(): Correction {
    const { embedding, corrections } = this;
    const { kernels, data, sideLength } = embedding;
    corrections[this.used] ??= { direction: embedding.newPoint(), image: embedding.newSide() };
    const { direction, image } = corrections[this.used];
    kernels.multiply(image, this.error, this.allowances.byteOffset, sideLength);
    this.newton.solveForError(image, direction);
    data.writeResiduals(direction, image);
    kernels.divide(image, image, this.allowances.byteOffset, sideLength);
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
