export const PRIMAL_TOLERANCE = 1e-8;
const SMALLEST_PIVOT = 1e-9;
/** How far a multiplier may pass zero so that a larger pivot can be taken (Harris). */
const DUAL_SLACK = 1e-10;

/** The active constraints, by their place in the basis. */
export interface ActiveSet {
  ids: Int32Array;
  multipliers: Float64Array;
  /** 1 at the lower bound, -1 at the upper, 0 for a free variable that rests at neither. */
  sides: Int8Array;
}

/** The dual ratio test, with Harris's tolerance and bound flipping. */
export class RatioTest {
  /** The places of the constraints that move to their other bound. */
  readonly flips: number[] = [];
  private readonly candidates: Int32Array;

  constructor(private readonly active: ActiveSet) {
    this.candidates = new Int32Array(active.ids.length);
  }

  /**
   * As the entering multiplier grows by t, the others change by -t sign alpha. Returns the place of the constraint
   * that leaves, or -1 if none does and the dual objective grows without end.
   */
  choose(
    alpha: Float64Array,
    sign: number,
    violation: number,
    lower: Float64Array,
    upper: Float64Array,
  ): number {
    const { candidates, flips } = this;
    const { ids, multipliers, sides } = this.active;
    let count = 0;
    for (let q = 0; q < alpha.length; q++) {
      if (Math.abs(alpha[q]) < SMALLEST_PIVOT || sides[q] * sign * alpha[q] < 0) continue;
      if (lower[ids[q]] < upper[ids[q]]) candidates[count++] = q;
    }
    flips.length = 0;
    let slope = violation;
    while (count > 0) {
      let limit = Infinity;
      for (let k = 0; k < count; k++) {
        const q = candidates[k];
        limit = Math.min(limit, (Math.max(0, sides[q] * multipliers[q]) + DUAL_SLACK) / Math.abs(alpha[q]));
      }
      const earlierFlips = flips.length;
      let best = -1;
      let left = 0;
      for (let k = 0; k < count; k++) {
        const q = candidates[k];
        const size = Math.abs(alpha[q]);
        if ((sides[q] * multipliers[q]) / size > limit) candidates[left++] = q;
        else {
          flips.push(q);
          slope -= size * (upper[ids[q]] - lower[ids[q]]);
          if (best < 0 || size > Math.abs(alpha[best])) best = q;
        }
      }
      if (!(slope > PRIMAL_TOLERANCE)) {
        flips.length = earlierFlips;
        return best;
      }
      count = left;
    }
    return -1;
  }
}
