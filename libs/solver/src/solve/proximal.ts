import { optimalAnswer } from '../check/answer.js';
import type { Outcome } from '../ipm/termination.js';
import type { Model } from '../model/model.js';
import { isClaim, settle } from './reduced-accuracy.js';

const MOST_ROUNDS = 20;
/** A round that leaves more than this share of the error is following negative curvature, not converging. */
const SLOWEST_RATE = 0.7;

/**
 * From the optimum with Q + D to one that holds for Q itself, by the proximal point method:
 *
 *     x_next = argmin  c'x + x'Qx / 2 + (x - x_last)' D (x - x_last) / 2.
 *
 * It converges if Q is convex along the constraints that bind. Undefined if it does not.
 */
export function refineToGivenQuadratic(
  given: Model,
  convex: Model,
  shifts: Float64Array,
  first: Outcome,
  tolerance: number,
  solve: (model: Model) => Outcome,
): Outcome | undefined {
  let best = optimalAnswer(given, first.answer.solution, first.answer.error);
  for (let round = 0; round < MOST_ROUNDS && best.error > tolerance; round++) {
    const { x } = best.solution;
    const { termination, answer } = solve({
      ...convex,
      linear: given.linear.map((cost, j) => cost - shifts[j] * x[j]),
    });
    if (termination !== 'converged' || answer.status !== 'optimal') break;
    const next = optimalAnswer(given, answer.solution, answer.error);
    if (!(next.error < SLOWEST_RATE * best.error)) break;
    best = next;
  }
  const outcome = settle(best, tolerance);
  return isClaim(outcome.termination) ? outcome : undefined;
}
