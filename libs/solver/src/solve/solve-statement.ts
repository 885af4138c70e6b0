import type { Result, Status } from '@coneyard/models';
import type { Monitor } from '../ipm/monitor.js';
import type { Outcome } from '../ipm/termination.js';
import type { Model } from '../model/model.js';
import { reduceToZeroFace } from '../model/zero-face.js';
import { contradictionNote, noInteriorNote, roundedQuadraticNote } from '../repair/notes.js';
import { solveDespiteRounding } from './contradictions.js';
import { narrowConflict, preferInfeasibility } from './diagnose.js';
import { solveCold, solveInOwnCache, solveWarm } from './fallbacks.js';
import type { ProblemCache } from './problem-cache.js';
import { refineToGivenQuadratic } from './proximal.js';
import { isClaim } from './reduced-accuracy.js';
import { resultOf } from './result.js';
import type { Statement } from './statement.js';

function solveModel(cache: ProblemCache, model: Model, monitor: Monitor, mayStartWarm: boolean): Outcome {
  return (mayStartWarm ? solveWarm(cache, model, monitor) : undefined) ?? solveCold(cache, model, monitor);
}

/** The optimum in the user's terms, if some cone has an input held at zero and the model without that cone gives one. */
function solveOnZeroFace(statement: Statement, monitor: Monitor): Outcome | undefined {
  const face = statement.shifts || statement.contradiction ? undefined : reduceToZeroFace(statement.convex);
  if (!face) return undefined;
  monitor.say(() => 'an input of a cone is held at zero; writing the cone as linear rows');
  const { termination, answer } = solveInOwnCache(face.model, monitor);
  if (!isClaim(termination) || answer.status !== 'optimal') return undefined;
  const solution = { x: answer.solution.x, y: face.lift(answer.solution.y, statement.restatedHeads) };
  const outcome = statement.conclude(
    { termination, answer: { ...answer, solution } },
    face.model,
    monitor.tolerance,
  );
  return isClaim(outcome.termination) ? outcome : undefined;
}

/** The outcome in the user's terms. Adds to `notes` what had to be repaired. */
function solveWithRepairs(
  statement: Statement,
  cache: ProblemCache,
  monitor: Monitor,
  mayStartWarm: boolean,
  notes: string[],
): Outcome {
  const { problem, given, restated, convex, shifts, contradiction } = statement;
  let outcome: Outcome = contradiction
    ? { termination: 'converged', answer: contradiction }
    : solveModel(cache, convex, monitor, mayStartWarm);
  let solved = convex;
  const claims = (status: Status): boolean =>
    isClaim(outcome.termination) && outcome.answer.status === status;
  if (claims('dual_infeas_cer')) outcome.answer = preferInfeasibility(convex, outcome.answer, monitor);
  const eased = claims('prim_infeas_cer') ? solveDespiteRounding(convex, outcome, monitor) : undefined;
  if (eased) outcome = eased.outcome;
  if (eased?.bounds)
    notes.push(contradictionNote(problem, given, eased.bounds.easedItems, eased.bounds.largestEasing));
  if (claims('prim_infeas_cer')) {
    // A narrowed certificate lies on its cones' boundaries, where rounding can spoil it in the user's terms.
    const narrowed = { ...outcome, answer: narrowConflict(convex, outcome.answer, monitor) };
    if (statement.conclude(narrowed, convex, monitor.tolerance).termination === 'converged')
      outcome = narrowed;
  }
  if (shifts) {
    const solveNext = (model: Model): Outcome => solveModel(cache, model, monitor, true);
    const refined =
      claims('optimal') &&
      refineToGivenQuadratic(restated, convex, shifts, outcome, monitor.tolerance, solveNext);
    if (refined) [outcome, solved] = [refined, restated];
    notes.push(roundedQuadraticNote(given.sign, shifts, solved === restated));
  }
  return statement.conclude(outcome, solved, monitor.tolerance);
}

/** Everything between a problem that has been set up and its Result. */
export function solveStatement(
  statement: Statement,
  cache: ProblemCache,
  monitor: Monitor,
  mayStartWarm: boolean,
): Result {
  const { problem, given } = statement;
  const notes = [...statement.notes];
  const { answer, termination } =
    solveOnZeroFace(statement, monitor) ?? solveWithRepairs(statement, cache, monitor, mayStartWarm, notes);
  if (isClaim(termination) && answer.uncertainty) notes.push(noInteriorNote(answer.uncertainty));
  const result = resultOf(problem, given, answer, termination, monitor.iterations);
  if (notes.length > 0) result.notes = notes;
  return result;
}
