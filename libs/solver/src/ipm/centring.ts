import type { Answer } from '../check/answer.js';
import { measureAccuracy } from './accuracy.js';
import { answerAtPoint } from './answer-at-point.js';
import type { Monitor } from './monitor.js';
import { measureProgress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { takeStep } from './step.js';
import { STEP, TERMINATION } from './thresholds.js';

/**
 * Centring steps from the best iterate, which must be the embedding's point. On the central path x is off by about
 * mu, and away from it by about the square root of mu.
 */
export function centre(problem: ScaledProblem, monitor: Monitor, answer: Answer): Answer {
  const { embedding, search, best } = problem;
  for (let round = 0; round < TERMINATION.centringSteps && !monitor.interruption(); round++) {
    embedding.factorise();
    search.centre();
    const stepLength = takeStep(embedding, search, STEP.centringMargin);
    if (stepLength === 0) break;
    monitor.iterations++;
    embedding.updateResiduals();
    const progress = measureProgress(embedding, problem.units);
    monitor.record(problem.model, progress, embedding.mu, stepLength);
    const centred = answerAtPoint(problem, measureAccuracy(embedding, progress));
    if (centred.error > monitor.tolerance) break;
    best.assign(embedding.point);
    answer = centred;
  }
  embedding.moveTo(best);
  return answer;
}
