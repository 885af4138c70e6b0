import type { Outcome } from '../ipm/termination.js';

/** An answer that misses the tolerance is still claimed, as `reduced_accuracy`, if it is within this. */
export const REDUCED_ACCURACY = 1e-6;

/** The stalled outcome if it is good enough to claim; otherwise the better answer, ending as the last did. */
export function settleFor(stalled: Outcome | undefined, last: Outcome, tolerance: number): Outcome {
  if (!stalled) return last;
  const { answer } = stalled;
  if (last.termination !== 'cancelled' && answer.error <= Math.max(REDUCED_ACCURACY, tolerance)) {
    return { answer, termination: answer.error <= tolerance ? 'converged' : 'reduced_accuracy' };
  }
  return answer.error < last.answer.error ? { ...last, answer } : last;
}
