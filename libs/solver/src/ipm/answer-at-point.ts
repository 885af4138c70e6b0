import { optimalAnswer, type Answer } from '../check/answer.js';
import { rotatedConeError } from '../check/rotated-error.js';
import type { Point } from '../memory/point.js';
import { snapToBounds } from '../model/snap.js';
import type { Accuracy } from './accuracy.js';
import type { ScaledProblem } from './scaled-problem.js';

/** How far the gap of an interior point is from showing every digit of the objective. */
export function strictGapOf({ hasObjective }: ScaledProblem, { finestGap, relativeGap }: Accuracy): number {
  return hasObjective ? Math.max(finestGap, relativeGap) : 0;
}

/** A point as an optimum of the model, measured there. On the boundary, s z is exactly 0 for each inequality. */
export function answerAtPoint(
  problem: ScaledProblem,
  accuracy: Accuracy,
  isOnBoundary = false,
  point: Point = problem.embedding.point,
): Answer {
  const { model, hasObjective } = problem;
  const solution = problem.solutionAt(point);
  // Without an objective, zero multipliers are exactly optimal.
  if (!hasObjective) solution.y.fill(0);
  snapToBounds(model, solution.x, isOnBoundary ? solution.y : undefined);
  const strictResidual = Math.max(accuracy.strictResidual, rotatedConeError(model, solution.x));
  const answer = optimalAnswer(model, solution, accuracy.error);
  answer.strictResidual = strictResidual;
  answer.strictError = Math.max(strictResidual, isOnBoundary ? 0 : strictGapOf(problem, accuracy));
  return answer;
}
