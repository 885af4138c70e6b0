// What is tried, in turn, when the method stalls or leaves a small part of the solution inaccurate.
import type { Answer } from '../check/answer.js';
import { interiorPoint } from '../ipm/driver.js';
import type { Monitor } from '../ipm/monitor.js';
import type { ScaledProblem } from '../ipm/scaled-problem.js';
import type { Outcome } from '../ipm/termination.js';
import { START, TERMINATION } from '../ipm/thresholds.js';
import type { Model } from '../model/model.js';
import { CAREFUL_FORMULATION, USUAL_FORMULATION } from '../prepare/prepare.js';
import { findImprovingRay, findInfeasiblePart, proveWithoutObjective } from './diagnose.js';
import { ProblemCache } from './problem-cache.js';
import { isClaim, settle } from './reduced-accuracy.js';
import { hasDriftingBlock, solveBlocksApart } from './separate-blocks.js';

/** Another go at the model, given the best outcome so far. Undefined if it does not apply. */
type Fallback = (model: Model, cache: ProblemCache, monitor: Monitor, best: Outcome) => Outcome | undefined;

function iterate(problem: ScaledProblem, monitor: Monitor): Outcome {
  const outcome = interiorPoint(problem, monitor);
  if (outcome.termination === 'converged' && outcome.answer.status === 'optimal') problem.remember();
  return outcome;
}

const byInfeasiblePart: Fallback = (model, _, monitor, { nearCertificate }) => {
  const answer = nearCertificate && findInfeasiblePart(model, nearCertificate, monitor);
  return answer && { termination: 'converged', answer };
};

const byImprovingRay: Fallback = (model, _, monitor, { wasNearRay }) =>
  wasNearRay ? byRaySearch(model, monitor) : undefined;

function byRaySearch(model: Model, monitor: Monitor): Outcome | undefined {
  const answer = findImprovingRay(model, monitor);
  return answer && { termination: 'converged', answer };
}

/** A ray whose cost is small beside the others does not show in the iterates. */
const byHiddenRay: Fallback = (model, _, monitor, { wasNearRay }) =>
  wasNearRay ? undefined : byRaySearch(model, monitor);

const byBlocks: Fallback = (model, _, monitor, best) =>
  solveBlocksApart(model, best, monitor, (part, own) =>
    ProblemCache.using((cache) => solveCold(cache, part, own)),
  );

const inLocalUnits: Fallback = (model, cache, monitor) => {
  monitor.say(() => 'starting again, with each row and column in units of its own');
  return iterate(cache.load(model, CAREFUL_FORMULATION).startCold(), monitor);
};

const byFeasibility: Fallback = (model, _, monitor) => {
  const answer = proveWithoutObjective(model, monitor);
  return answer && { termination: 'converged', answer };
};

const withMoreRegularisation: Fallback = (model, cache, monitor) => {
  monitor.say(() => 'starting again, with more regularisation');
  return iterate(cache.load(model, { ...CAREFUL_FORMULATION, localUnits: false }).startCold(100), monitor);
};

const withoutPresolve: Fallback = (model, cache, monitor) => {
  monitor.say(() => 'starting again, without presolve');
  return iterate(
    cache.load(model, { ...CAREFUL_FORMULATION, presolve: false, balance: false }).startCold(),
    monitor,
  );
};

/** These can sharpen an optimum that already meets the tolerance... */
const FOR_COARSE_ANSWERS = [byBlocks, inLocalUnits, byHiddenRay];
/** ...and these follow only if there is still nothing to claim. */
const FOR_STALLS = [byFeasibility, withMoreRegularisation, withoutPresolve];

function isFinal({ termination, answer }: Outcome, tolerance: number): boolean {
  return termination === 'converged' && !((answer.strictError ?? 0) > TERMINATION.coarse * tolerance);
}

/** 0 if nothing can be claimed, then an optimum that misses some small row, reduced accuracy, and full accuracy. */
function rankOf(answer: Answer, tolerance: number): number {
  const { termination } = settle(answer, tolerance);
  if (!isClaim(termination)) return 0;
  if ((answer.strictResidual ?? 0) > TERMINATION.coarse * tolerance) return 1;
  return termination === 'converged' ? 3 : 2;
}

function isBetter(answer: Answer, other: Answer, tolerance: number): boolean {
  const [rank, otherRank] = [rankOf(answer, tolerance), rankOf(other, tolerance)];
  // An exact ray outweighs an optimum that left some small part unsettled.
  if (rank > 0 && otherRank > 0 && answer.status !== other.status) return other.status === 'optimal';
  if (rank !== otherRank) return rank > otherRank;
  const errorOf = ({ error, strictError = 0, uncertainty }: Answer): number =>
    rank > 0 ? Math.max(error, uncertainty ?? strictError) : error;
  return errorOf(answer) < errorOf(other);
}

/** The outcome from the last solution of this structure. Undefined if there is none, or it did not help. */
export function solveWarm(cache: ProblemCache, model: Model, monitor: Monitor): Outcome | undefined {
  const problem = cache.load(model);
  if (!problem.startWarm()) return undefined;
  const outcome = monitor.onTrial(START.warmIterations, () => iterate(problem, monitor));
  if (isFinal(outcome, monitor.tolerance) || monitor.interruption()) return outcome;
  monitor.say(() => 'the warm start did not help; starting cold');
  return undefined;
}

/** The first outcome that leaves nothing to be desired, or else the best one. */
export function solveCold(cache: ProblemCache, model: Model, monitor: Monitor): Outcome {
  const { tolerance } = monitor;
  let best = iterate(cache.load(model, USUAL_FORMULATION).startCold(), monitor);
  if (isFinal(best, tolerance)) {
    const hasDrifted = best.answer.status === 'optimal' && hasDriftingBlock(model, best.answer.solution);
    const apart = hasDrifted ? byBlocks(model, cache, monitor, best) : undefined;
    return apart?.termination === 'converged' ? apart : best;
  }
  if (best.termination !== 'stalled' && best.termination !== 'converged') return best;
  let hasFinished = true;
  for (const fallback of [byInfeasiblePart, byImprovingRay, ...FOR_COARSE_ANSWERS, ...FOR_STALLS]) {
    if (monitor.interruption()) break;
    if (fallback === byHiddenRay && best.answer.uncertainty !== undefined) continue;
    if (FOR_STALLS.includes(fallback) && isClaim(settle(best.answer, tolerance).termination)) break;
    const outcome = fallback(model, cache, monitor, best);
    if (!outcome) continue;
    if (isFinal(outcome, tolerance) || fallback === byBlocks) return outcome;
    hasFinished = outcome.termination === 'stalled' || isClaim(outcome.termination);
    if (isBetter(outcome.answer, best.answer, tolerance)) best = outcome;
  }
  const [settled, interruption] = [settle(best.answer, tolerance), monitor.interruption()];
  const isCutShort =
    interruption === 'cancelled'
      ? best.termination !== 'converged'
      : !isClaim(settled.termination) && !hasFinished;
  return isCutShort && interruption ? { answer: best.answer, termination: interruption } : settled;
}
