import type { Point } from '../memory/point.js';
import { newReals } from '../sparse/allocate.js';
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
  private readonly isActive: Uint8Array;
  /** H = s / z of the inequalities at the interior point. */
  private readonly weights: Float64Array;
  private readonly z: Float64Array;
  private readonly s: Float64Array;
  private readonly interior: { z: Float64Array; s: Float64Array };
  private readonly count: number;

  /**
   * Works on the embedding's point, which must be a copy of `interior` with the cones scaled. `predictor` is the
   * last affine-scaling direction: it shrinks the entry that is on its way to zero (Tapia's indicator).
   */
  constructor(
    private readonly embedding: Embedding,
    interior: Point,
    predictor?: Point,
  ) {
    const { columnCount, rowCount, layout } = embedding.data;
    const sidesOf = ({ values }: Point): ActiveSet['interior'] => ({
      z: values.subarray(columnCount),
      s: values.subarray(columnCount + rowCount),
    });
    embedding.chooseShifts(REGULARISATION.mostShift);
    embedding.measureTerms();
    this.count = layout.inequalities.end;
    ({ z: this.z, s: this.s } = sidesOf(embedding.point));
    const { z, s } = (this.interior = sidesOf(interior));
    const step = predictor && sidesOf(predictor);
    this.isActive = new Uint8Array(this.count);
    this.weights = newReals(this.count);
    for (let i = 0; i < this.count; i++) {
      this.isActive[i] = Number(step ? step.s[i] * z[i] < step.z[i] * s[i] : s[i] < z[i]);
      this.weights[i] = s[i] / z[i];
    }
  }

  get hasActiveRows(): boolean {
    return this.isActive.includes(1);
  }

  /** Sets the vanishing entries to zero, and puts variables on their active bounds. */
  impose(): void {
    for (let i = 0; i < this.count; i++) {
      if (this.isActive[i]) this.closeSlack(i);
      else this.z[i] = 0;
    }
    this.embedding.updateResiduals();
  }

  /** Solves the equations for the present guess, by iterative refinement from the present point. False if they contradict. */
  private project(): boolean {
    const { embedding } = this;
    const { kkt, cones, point, trial: correction } = embedding;
    const { diagonal } = kkt.blocks;
    for (let i = 0; i < this.count; i++)
      diagonal[i] = this.isActive[i]
        ? this.weights[i] / ACTIVE_SET.stiffness
        : this.weights[i] * ACTIVE_SET.stiffness;
    embedding.refactorise();
    let miss = Infinity;
    for (let round = 0; round < ACTIVE_SET.mostRefinements; round++) {
      kkt.solve(embedding.dualResidual, correction);
      cones.completeSlack(correction);
      correction.tau = correction.kappa = 0;
      point.assignSum(point, -1, correction);
      this.impose();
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
    const { z, s, interior, isActive } = this;
    let hasChanged = false;
    for (let i = 0; i < this.count; i++) {
      const share = isActive[i] ? z[i] / interior.z[i] : s[i] / interior.s[i];
      if (share >= ACTIVE_SET.vanished) continue;
      // An entry that has all but vanished belongs to a degenerate pair, for which either guess is right.
      z[i] = 0;
      this.closeSlack(i);
      if (share > -ACTIVE_SET.vanished) continue;
      isActive[i] ^= 1;
      hasChanged = true;
    }
    this.embedding.updateResiduals();
    return hasChanged;
  }

  private closeSlack(i: number): void {
    const { data, point } = this.embedding;
    this.s[i] = 0;
    if (i < data.layout.bounds.end)
      point.values[data.A.index[i]] = (data.b[i] * point.tau) / data.A.values[i];
  }
}
