// Which of several outcomes is the best, and what may be claimed of it.
import type { Answer } from '../check/answer.js';
import type { Monitor } from '../ipm/monitor.js';
import type { Outcome } from '../ipm/termination.js';
import { TERMINATION } from '../ipm/thresholds.js';
import { isClaim, settle } from './reduced-accuracy.js';

export function isFinal({ termination, answer }: Outcome, tolerance: number): boolean {
  return termination === 'converged' && !((answer.strictError ?? 0) > TERMINATION.coarse * tolerance);
}

/** 0 if nothing can be claimed, then an optimum that misses some small row, reduced accuracy, and full accuracy. */
function rankOf(answer: Answer, tolerance: number): number {
  const { termination } = settle(answer, tolerance);
  if (!isClaim(termination)) return 0;
  if ((answer.strictResidual ?? 0) > TERMINATION.coarse * tolerance) return 1;
  return termination === 'converged' ? 3 : 2;
}

export function isBetter(answer: Answer, other: Answer, tolerance: number): boolean {
  const [rank, otherRank] = [rankOf(answer, tolerance), rankOf(other, tolerance)];
  // An exact ray outweighs an optimum that left some small part unsettled.
  if (rank > 0 && otherRank > 0 && answer.status !== other.status) return other.status === 'optimal';
  if (rank !== otherRank) return rank > otherRank;
  const errorOf = ({ error, strictError = 0, uncertainty }: Answer): number =>
    rank > 0 ? Math.max(error, uncertainty ?? strictError) : error;
  return errorOf(answer) < errorOf(other);
}

/** What may be claimed of the best outcome, or else why the solve ended. A cancelled one claims only what converged. */
export function conclude(best: Outcome, monitor: Monitor): Outcome {
  const [settled, interruption] = [settle(best.answer, monitor.tolerance), monitor.interruption()];
  const mayClaim =
    isClaim(settled.termination) && (interruption !== 'cancelled' || best.termination === 'converged');
  return mayClaim || !interruption ? settled : { answer: best.answer, termination: interruption };
}
