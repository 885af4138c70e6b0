import type { Point } from '../memory/point.js';
import { at } from '../memory/workspace.js';
import type { Embedding } from './embedding.js';
import { ACTIVE_SET, REGULARISATION } from './thresholds.js';

/**
 * Takes an interior point to the boundary that it is heading for. Each inequality is guessed to be active (s = 0)
 * or inactive (z = 0), and the point is projected onto the equations that remain:
 *
 *     Px + A'z + q tau = 0,   Ax + s - b tau = 0.
 *
 * The projection is weighted as the Newton system is, so small entries move little (Mehrotra and Ye, 1993). On a
 * linear or quadratic program the right guess gives the optimum to rounding. Other cones keep their scaling.
 */
export class ActiveSet {
  readonly hasActiveRows: boolean;
  /** The address of a mark for each inequality. */
  private readonly isActive: number;
  private readonly count: number;

  /**
   * Works on the embedding's point, which must be a copy of `interior` with the cones scaled. `predictor` is the
   * last affine-scaling direction: it shrinks the entry that is on its way to zero (Tapia's indicator).
   */
  constructor(
    private readonly embedding: Embedding,
    private readonly interior: Point,
    predictor?: Point,
  ) {
    this.count = embedding.data.layout.inequalities.end;
    embedding.chooseShifts(this.count > 0 ? REGULARISATION.mostShift : ACTIVE_SET.shiftOfEquations);
    embedding.measureTerms();
    this.isActive = embedding.marks;
    const { s, z } = interior;
    this.hasActiveRows =
      embedding.kernels.guessActive(this.count, s, z, predictor?.s ?? 0, predictor?.z ?? 0, this.isActive) >
      0;
  }

  /** Sets the vanishing entries to zero, and puts variables on their active bounds. */
  impose(): void {
    const { kernels, point } = this.embedding;
    kernels.zeroInactive(this.count, this.isActive, point.z);
    this.closeSlacks(this.isActive);
  }

  /** Solves the equations for the present guess, by iterative refinement from the present point. False if they contradict. */
  private project(): boolean {
    const { embedding } = this;
    const { kkt, cones, point, trial: correction } = embedding;
    const { s, z } = this.interior;
    embedding.kernels.stiffen(
      this.count,
      s,
      z,
      this.isActive,
      ACTIVE_SET.stiffness,
      at(kkt.blocks.diagonal, 0),
    );
    embedding.refactorise();
    let miss = Infinity;
    for (let round = 0; round < ACTIVE_SET.mostRefinements; round++) {
      kkt.solve(embedding.dualResidual, correction);
      cones.completeSlack(correction);
      correction.tau = correction.kappa = 0;
      point.assignSum(point, -1, correction);
      this.impose();
      // With only equations this begins at the origin, where most of them have no terms.
      if (this.count === 0 && round === 0) embedding.measureTerms();
      const last = miss;
      miss = embedding.relativeResidual();
      if (!(miss > ACTIVE_SET.exact && miss < ACTIVE_SET.briskRefinement * last)) break;
    }
    return miss <= ACTIVE_SET.contradictory;
  }

  /** Projects, and revises the guess, until no slack or multiplier is negative. False if that does not happen soon. */
  settle(): boolean {
    for (let round = 0; round < ACTIVE_SET.mostGuesses && this.project(); round++)
      if (!this.revise()) return true;
    return false;
  }

  /** Changes the guess where a slack or a multiplier came out negative. Returns whether any did. */
  private revise(): boolean {
    const { count, interior, isActive } = this;
    const { kernels, point } = this.embedding;
    const isClosed = isActive + 4 * count;
    const hasChanged = kernels.reviseActive(
      count,
      point.s,
      point.z,
      interior.s,
      interior.z,
      ACTIVE_SET.vanished,
      isActive,
      isClosed,
    );
    this.closeSlacks(isClosed);
    return hasChanged !== 0;
  }

  private closeSlacks(marks: number): void {
    const { kernels, data, point } = this.embedding;
    const { layout, records } = data;
    kernels.closeSlacks(
      this.count,
      marks,
      layout.bounds.end,
      records.A,
      records.b,
      point.tau,
      point.x,
      point.s,
    );
    this.embedding.updateResiduals();
  }
}
