import type { Problem } from '@coneyard/models';
import { optimalAnswer, type Answer } from '../check/answer.js';
import { balanceByBounds } from '../check/certificates.js';
import { measureCertificate } from '../check/claims.js';
import type { Outcome } from '../ipm/termination.js';
import type { Model } from '../model/model.js';
import { restateRotatedCones, type Restatement } from '../model/rotated-cones.js';
import { uncrossBounds } from '../repair/crossed-bounds.js';
import { crossedBoundsNote } from '../repair/notes.js';
import { withShiftedDiagonal } from '../repair/rounded-quadratic.js';
import { isClaim, settle } from './reduced-accuracy.js';

/** The user's problem as it is put to the method: rounded data repaired, and cancelling cones restated. */
export class Statement {
  /** With Q as it was given. */
  readonly restated: Model;
  /** The model to solve: `restated`, with the shifts added to the diagonal of Q. */
  readonly convex: Model;
  readonly notes: string[] = [];
  /** A certificate for `convex` that was found before any iteration. */
  contradiction?: Answer;
  private readonly restatement?: Restatement;

  constructor(
    readonly problem: Problem,
    readonly given: Model,
    readonly shifts?: Float64Array,
  ) {
    const uncrossed = uncrossBounds(given);
    if (uncrossed) this.notes.push(crossedBoundsNote(problem, given, uncrossed.items));
    const model = uncrossed?.model ?? given;
    this.restatement = restateRotatedCones(model);
    this.restated = this.restatement?.model ?? model;
    this.convex = shifts ? withShiftedDiagonal(this.restated, shifts) : this.restated;
  }

  /** The first items of the cones that were restated. */
  get restatedHeads(): number[] {
    return this.restatement?.heads ?? [];
  }

  /** The outcome on `solved`, in the user's terms. Its claim stands only if it holds on the user's data too. */
  conclude(outcome: Outcome, solved: Model, tolerance: number): Outcome {
    if (solved === this.given) return outcome;
    const answer = this.remeasure(outcome.answer, { ...this.given, quadratic: solved.quadratic });
    return isClaim(outcome.termination) ? settle(answer, tolerance) : { ...outcome, answer };
  }

  private remeasure({ status, solution: { x, y }, error, uncertainty }: Answer, model: Model): Answer {
    const solution = { x, y: this.restatement?.toOriginal(y) ?? y };
    if (status === 'optimal') return { ...optimalAnswer(model, solution, error), uncertainty };
    if (status === 'prim_infeas_cer') balanceByBounds(model, solution.y);
    return { status, solution, error: measureCertificate(model, status, solution) };
  }
}
