// What is tried, in turn, when the method stalls or leaves a small part of the solution inaccurate.
import type { Answer } from '../check/answer.js';
import { interiorPoint } from '../ipm/driver.js';
import type { Monitor } from '../ipm/monitor.js';
import type { ScaledProblem } from '../ipm/scaled-problem.js';
import type { Outcome } from '../ipm/termination.js';
import { REGULARISATION, START, TERMINATION } from '../ipm/thresholds.js';
import type { Model } from '../model/model.js';
import { CAREFUL_FORMULATION, USUAL_FORMULATION } from '../prepare/prepare.js';
import { findImprovingRay, findInfeasiblePart, proveWithoutObjective } from './diagnose.js';
import { ProblemCache } from './problem-cache.js';
import { isClaim, settle } from './reduced-accuracy.js';
import { hasDoubtfulBlock, solveBlocksApart } from './separate-blocks.js';

interface Situation {
  model: Model;
  cache: ProblemCache;
  monitor: Monitor;
  /** The best outcome so far. */
  best: Outcome;
}

interface Fallback {
  applies(situation: Situation): boolean;
  /** Undefined if it finds nothing. */
  solve(situation: Situation): Outcome | undefined;
  /** Its outcome stands, even if it is `unknown`, because it has tried the other fallbacks on each part. */
  isLast?: boolean;
}

function iterate(problem: ScaledProblem, monitor: Monitor): Outcome {
  const outcome = interiorPoint(problem, monitor);
  if (outcome.termination === 'converged' && outcome.answer.status === 'optimal') problem.remember();
  return outcome;
}

function proved(certificate: Answer | undefined): Outcome | undefined {
  return certificate && { termination: 'converged', answer: certificate };
}

function byInfeasiblePart({ model, monitor, best }: Situation): Outcome | undefined {
  return proved(best.nearCertificate && findInfeasiblePart(model, best.nearCertificate, monitor));
}

function byImprovingRay({ model, monitor }: Situation): Outcome | undefined {
  return proved(findImprovingRay(model, monitor));
}

function byFeasibility({ model, monitor }: Situation): Outcome | undefined {
  return proved(proveWithoutObjective(model, monitor));
}

function byBlocks({ model, monitor, best }: Situation): Outcome | undefined {
  return solveBlocksApart(model, best, monitor, (part, own) =>
    ProblemCache.using((cache) => solveCold(cache, part, own)),
  );
}

function inLocalUnits({ model, cache, monitor }: Situation): Outcome {
  monitor.say(() => 'starting again, with each row and column in units of its own');
  return iterate(cache.load(model, CAREFUL_FORMULATION).startCold(), monitor);
}

function withMoreRegularisation({ model, cache, monitor }: Situation): Outcome {
  monitor.say(() => 'starting again, with more regularisation');
  const problem = cache.load(model, { ...CAREFUL_FORMULATION, localUnits: false });
  return iterate(problem.startCold(REGULARISATION.fallbackFactor), monitor);
}

function withoutPresolve({ model, cache, monitor }: Situation): Outcome {
  monitor.say(() => 'starting again, without presolve');
  return iterate(
    cache.load(model, { ...CAREFUL_FORMULATION, presolve: false, balance: false }).startCold(),
    monitor,
  );
}

const always = (): boolean => true;
const hasNoClaim = ({ best, monitor }: Situation): boolean =>
  !isClaim(settle(best.answer, monitor.tolerance).termination);

const FALLBACKS: Fallback[] = [
  { solve: byInfeasiblePart, applies: always },
  { solve: byImprovingRay, applies: ({ best }) => best.wasNearRay === true },
  { solve: byBlocks, applies: always, isLast: true },
  { solve: inLocalUnits, applies: always },
  // A ray whose cost is small beside the others does not show in the iterates.
  { solve: byImprovingRay, applies: ({ best }) => !best.wasNearRay && best.answer.uncertainty === undefined },
  { solve: byFeasibility, applies: hasNoClaim },
  { solve: withMoreRegularisation, applies: hasNoClaim },
  { solve: withoutPresolve, applies: hasNoClaim },
];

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

/** What may be claimed of the best outcome, or else why the solve ended. A cancelled one claims only what converged. */
function conclude(best: Outcome, monitor: Monitor): Outcome {
  const [settled, interruption] = [settle(best.answer, monitor.tolerance), monitor.interruption()];
  const mayClaim =
    isClaim(settled.termination) && (interruption !== 'cancelled' || best.termination === 'converged');
  return mayClaim || !interruption ? settled : { answer: best.answer, termination: interruption };
}

/** The outcome from the last solution of this structure. Undefined if there is none, or it did not help. */
export function solveWarm(cache: ProblemCache, model: Model, monitor: Monitor): Outcome | undefined {
  const problem = cache.load(model);
  if (!problem.startWarm()) return undefined;
  const outcome = monitor.onTrial(START.warmIterations, () => iterate(problem, monitor));
  if (isFinal(outcome, monitor.tolerance)) return outcome;
  if (monitor.interruption())
    return outcome.termination === 'converged' ? conclude(outcome, monitor) : outcome;
  monitor.say(() => 'the warm start did not help; starting cold');
  return undefined;
}

/** The first outcome that leaves nothing to be desired, or else the best one. */
export function solveCold(cache: ProblemCache, model: Model, monitor: Monitor): Outcome {
  const { tolerance } = monitor;
  let best = iterate(cache.load(model, USUAL_FORMULATION).startCold(), monitor);
  if (isFinal(best, tolerance)) {
    const isDoubtful = best.answer.status === 'optimal' && hasDoubtfulBlock(model, best.answer.solution);
    const apart = isDoubtful ? byBlocks({ model, cache, monitor, best }) : undefined;
    return apart?.termination === 'converged' ? apart : best;
  }
  if (best.termination !== 'stalled' && best.termination !== 'converged') return best;
  for (const fallback of FALLBACKS) {
    const situation = { model, cache, monitor, best };
    const outcome = !monitor.interruption() && fallback.applies(situation) && fallback.solve(situation);
    if (!outcome) continue;
    if (isFinal(outcome, tolerance) || fallback.isLast) return outcome;
    if (isBetter(outcome.answer, best.answer, tolerance)) best = outcome;
  }
  return conclude(best, monitor);
}
