// The primal-dual interior-point method on the homogeneous embedding: Mehrotra's predictor and corrector, as Goulart
// and Chen state them for Clarabel, with Dahl and Andersen's treatment of nonsymmetric cones.
import { measureProgress } from './progress.js';
import type { Monitor } from './monitor.js';
import type { ScaledProblem } from './scaled-problem.js';
import { stepMargin, takeStep } from './step.js';
import { TerminationTest, type Outcome } from './termination.js';

/** Iterates from the problem's current point until there is an answer, progress ends or a limit is reached. */
export function interiorPoint(problem: ScaledProblem, monitor: Monitor): Outcome {
  const { embedding, search } = problem;
  const termination = new TerminationTest(problem, monitor);
  search.reset();
  for (let stepLength = 0; ; monitor.iterations++) {
    // 1. Residuals and mu.
    embedding.updateResiduals();
    const progress = measureProgress(embedding, problem.units);
    monitor.record(problem.model, progress, embedding.mu, stepLength);

    // 2. Termination: an optimum, a certificate, a limit or a stall.
    const outcome = termination.check(progress);
    if (outcome) return outcome;

    // 3. Factor [P A'; A -H]. The start or the last step has left the cones' scaling H at this point.
    embedding.factorise();

    // 4. The predictor aims at mu = 0; how far it gets sets the centring parameter sigma.
    search.predict();

    // 5. The corrector aims at sigma mu, and allows for the predictor's second-order term.
    search.correct();
    if (!search.isAccurate && termination.isContent()) return termination.stop('converged');
    if (!search.isAccurate) search.retryWithOtherRegularisation();

    // 6. The step, which stays inside the cones and scales them at the new point.
    stepLength = takeStep(embedding, search, stepMargin(search));
    if (stepLength === 0) return termination.stop('stalled');
  }
}
