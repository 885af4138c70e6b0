import type { Termination } from '@coneyard/models';
import type { Answer } from '../check/answer.js';
import type { Outcome } from '../ipm/termination.js';
import { TERMINATION } from '../ipm/thresholds.js';

/**
 * An answer that misses the tolerance is still claimed, as `reduced_accuracy`, if it is within this.
 * That is half of the 1e-6 promised, because ways of measuring the distance to a cone differ by up to a factor of 2.
 */
export const REDUCED_ACCURACY = 5e-7;

export function isClaim(termination: Termination): boolean {
  return termination === 'converged' || termination === 'reduced_accuracy';
}

/** What may be claimed of an answer that will get no better. */
export function settle(answer: Answer, tolerance: number): Outcome {
  if ((answer.strictResidual ?? 0) > Math.max(tolerance, TERMINATION.mostStrictResidual))
    return { answer, termination: 'stalled' };
  const isCertain = (answer.uncertainty ?? 0) <= Math.max(tolerance, 2 * REDUCED_ACCURACY);
  if (answer.error <= tolerance && isCertain) return { answer, termination: 'converged' };
  return {
    answer,
    termination: answer.error <= Math.max(tolerance, REDUCED_ACCURACY) ? 'reduced_accuracy' : 'stalled',
  };
}
