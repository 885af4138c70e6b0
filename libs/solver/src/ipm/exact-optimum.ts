// Optima whose active inequalities hold exactly, found from an iterate near them.
import type { Answer } from '../check/answer.js';
import { measureAccuracy } from './accuracy.js';
import { ActiveSet } from './active-set.js';
import { answerAtPoint } from './answer-at-point.js';
import { measureProgress, type Progress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { ACTIVE_SET } from './thresholds.js';

/** Keeps the embedding's point in `saved`, and guesses its active set. */
function guessActiveSet({ embedding, search, saved }: ScaledProblem): ActiveSet {
  saved.assign(embedding.point);
  return new ActiveSet(embedding, saved, search.lastPredictor);
}

function answerOnBoundary(
  problem: ScaledProblem,
  mostResidual: number,
  tolerance: number,
): Answer | undefined {
  const accuracy = measureAccuracy(problem.embedding, measureProgress(problem.embedding, problem.units));
  if (!(accuracy.strictResidual <= mostResidual)) return undefined;
  const answer = answerAtPoint(problem, accuracy, true);
  return answer.error <= tolerance ? answer : undefined;
}

/**
 * With curved cones: the optimum at the embedding's point, moved onto its bounds, if there are any that it can be moved
 * onto at no cost in accuracy. The interior point is left in `saved`, and `strictError` is the caller's to raise.
 */
export function moveOntoBounds(problem: ScaledProblem, tolerance: number): Answer | undefined {
  const activeSet = guessActiveSet(problem);
  if (!activeSet.hasActiveRows) return undefined;
  activeSet.impose();
  const answer =
    answerOnBoundary(problem, ACTIVE_SET.unprojectedShare * tolerance, tolerance) ??
    (activeSet.settle() ? answerOnBoundary(problem, tolerance, tolerance) : undefined);
  if (!answer) problem.embedding.moveTo(problem.saved);
  return answer;
}

/** On a linear or quadratic program: tries the active set from time to time, until it gives the optimum. */
export class ExactOptimumSearch {
  private triesLeft = ACTIVE_SET.mostTries;
  private nextMu = Infinity;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly tolerance: number,
  ) {}

  /** Whether to iterate on for another try, though the iterate is as accurate as was asked. */
  wantsMore(): boolean {
    this.triesLeft = Math.min(
      this.triesLeft,
      this.tolerance > ACTIVE_SET.firstTry ? 0 : ACTIVE_SET.lastTries,
    );
    return this.triesLeft > 0;
  }

  /** The exact optimum, which is then the embedding's point. If there is none, the point is left as it was. */
  find(progress: Progress): Answer | undefined {
    const { problem, tolerance } = this;
    // At a warm start, the last problem's active set is often still right.
    if (!problem.takeWarmGuess() && !this.isDue(progress)) return undefined;
    this.triesLeft--;
    const activeSet = guessActiveSet(problem);
    activeSet.impose();
    const answer = activeSet.settle()
      ? answerOnBoundary(problem, Math.min(tolerance, ACTIVE_SET.acceptable), tolerance)
      : undefined;
    if (!answer) problem.embedding.moveTo(problem.saved);
    return answer;
  }

  private isDue({ error }: Progress): boolean {
    const { relativeMu, data } = this.problem.embedding;
    // Without inequalities there is nothing to guess, and the optimum solves one linear system.
    if (data.layout.inequalities.end === 0 && this.triesLeft === ACTIVE_SET.mostTries) return true;
    const firstTry = data.halfP.index.length > 0 ? ACTIVE_SET.firstQuadraticTry : ACTIVE_SET.firstTry;
    const isNear = error <= Math.max(this.tolerance, firstTry);
    if (this.triesLeft === 0 || !isNear || !(relativeMu < this.nextMu)) return false;
    this.nextMu = ACTIVE_SET.progress * relativeMu;
    return true;
  }
}
