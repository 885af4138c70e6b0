import { stepOf } from '../affine.js';
import { objectiveAt, type Statement } from '../statement.js';

/** Nodes are pruned slightly inside the gap, so that the reported gap is within it after rounding. */
const SHARE_OF_GAP = 0.99;
/** In steps of an objective that takes only multiples of a whole number. */
const STEP_MARGIN = 1e-3;

export interface Acceptance {
  integerGap: number;
  /** Objectives that differ by less, relative to 1 + |objective|, count as equal. */
  tolerance: number;
  /** Whether x passes the row check on the user's data. */
  isFeasible(x: Float64Array): boolean;
}

/** The best integer point so far. */
export class Incumbent {
  x?: Float64Array;
  value = Infinity;
  /** A node whose bound reaches this cannot hold a point that is better by more than the gap. */
  cutoff = Infinity;
  /** The least difference between two integer points' objectives, or 0 if there is none. */
  private readonly step: number;

  constructor(
    private readonly statement: Statement,
    private readonly acceptance: Acceptance,
  ) {
    this.step = statement.quadratic.values.length > 0 ? 0 : stepOf(statement.objective, statement.isInteger);
  }

  /** Returns whether x took the incumbent's place. */
  offer(x: Float64Array): boolean {
    const value = objectiveAt(this.statement, x);
    if (!(value < this.value) || !this.acceptance.isFeasible(x)) return false;
    const { integerGap, tolerance } = this.acceptance;
    const allowance =
      SHARE_OF_GAP * Math.max(integerGap * Math.abs(value), tolerance * (1 + Math.abs(value)));
    [this.x, this.value] = [x, value];
    this.cutoff = Math.min(this.cutoff, value - Math.max(allowance, (1 - STEP_MARGIN) * this.step));
    return true;
  }

  /** The least objective that an integer point can have, given a bound on it. */
  lifted(bound: number): number {
    if (this.step === 0 || !Number.isFinite(bound)) return Math.min(bound, this.value);
    const { constant } = this.statement.objective;
    const steps = Math.ceil((bound - constant) / this.step - STEP_MARGIN / 2);
    return Math.min(Math.max(bound, constant + this.step * steps), this.value);
  }
}
