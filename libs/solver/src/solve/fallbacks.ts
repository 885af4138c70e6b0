// What is tried, in turn, when the method stalls or leaves a small part of the solution inaccurate.
import type { Answer } from '../check/answer.js';
import { interiorPoint } from '../ipm/driver.js';
import { DEFAULT_TOLERANCE, type Monitor } from '../ipm/monitor.js';
import type { ScaledProblem } from '../ipm/scaled-problem.js';
import type { Outcome } from '../ipm/termination.js';
import { REGULARISATION, START, TERMINATION } from '../ipm/thresholds.js';
import type { Model } from '../model/model.js';
import { CAREFUL_FORMULATION, USUAL_FORMULATION } from '../prepare/prepare.js';
import {
  findImprovingRay,
  findInfeasiblePart,
  proveAmongSmallBounds,
  proveWithoutObjective,
} from './diagnose.js';
import { ProblemCache } from './problem-cache.js';
import { conclude, isBetter, isFinal } from './ranking.js';
import { isClaim, settle } from './reduced-accuracy.js';
import { hasDoubtfulBlock, solveBlocksApart } from './separate-blocks.js';
import { solveWithoutSlackLinks } from './slack-links.js';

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

function bySmallBounds({ model, monitor }: Situation): Outcome | undefined {
  return proved(proveAmongSmallBounds(model, monitor));
}

function byBlocks({ model, monitor, best }: Situation): Outcome | undefined {
  return solveBlocksApart(model, best, monitor, solveInOwnCache);
}

function withoutSlackLinks({ model, monitor, best }: Situation): Outcome | undefined {
  return solveWithoutSlackLinks(model, best.answer.solution, monitor, solveInOwnCache);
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
const isSwamped = (miss = 0, { tolerance }: Monitor): boolean =>
  miss > TERMINATION.swamped * Math.max(tolerance, DEFAULT_TOLERANCE);
const missesBound = ({ best, monitor }: Situation): boolean =>
  isSwamped(best.answer.errors?.boundMiss, monitor);
const missesCost = ({ best, monitor }: Situation): boolean =>
  isSwamped(best.answer.errors?.costMiss, monitor);
const missesData = (situation: Situation): boolean => missesBound(situation) || missesCost(situation);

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
  { solve: bySmallBounds, applies: missesBound },
  { solve: withoutSlackLinks, applies: ({ best }) => best.answer.status === 'optimal' },
];

/** Presolve can take what rounding leaves of a dependent equation for a real one, whose multiplier is then huge. */
function withoutFalsePivots(situation: Situation): Outcome | undefined {
  const best = withoutPresolve(situation);
  return isFinal(best, situation.monitor.tolerance) && !missesCost({ ...situation, best }) ? best : undefined;
}

/** For an optimum that passes every test, but perhaps only because some of its numbers are huge. */
const CHECKS_OF_OPTIMUM: Fallback[] = [
  { solve: byBlocks, applies: ({ model, best }) => hasDoubtfulBlock(model, best.answer.solution) },
  { solve: bySmallBounds, applies: missesBound },
  { solve: withoutSlackLinks, applies: missesData },
  { solve: byImprovingRay, applies: missesCost },
  { solve: withoutFalsePivots, applies: missesCost },
];

/** The outcome from the last solution of this structure. Undefined if there is none, or it did not help. */
export function solveWarm(cache: ProblemCache, model: Model, monitor: Monitor): Outcome | undefined {
  const problem = cache.load(model);
  if (!problem.startWarm()) return undefined;
  const outcome = monitor.onTrial(START.warmIterations, () => iterate(problem, monitor));
  const situation = { model, cache, monitor, best: outcome };
  if (isFinal(outcome, monitor.tolerance))
    return missesData(situation) ? withSmallPartsSolved(situation) : outcome;
  if (monitor.interruption())
    return outcome.termination === 'converged' ? conclude(outcome, monitor) : outcome;
  monitor.say(() => 'the warm start did not help; starting cold');
  return undefined;
}

/** An outcome that looks final, unless a large part of the problem turns out to hide a small one. */
function withSmallPartsSolved(situation: Situation): Outcome {
  const { best, monitor } = situation;
  if (best.answer.status !== 'optimal') return best;
  for (const check of CHECKS_OF_OPTIMUM) {
    const outcome = !monitor.interruption() && check.applies(situation) && check.solve(situation);
    if (outcome && outcome.termination === 'converged') return outcome;
  }
  return best;
}

/** The first outcome that leaves nothing to be desired, or else the best one. */
export function solveCold(cache: ProblemCache, model: Model, monitor: Monitor): Outcome {
  const { tolerance } = monitor;
  let best = iterate(cache.load(model, USUAL_FORMULATION).startCold(), monitor);
  if (isFinal(best, tolerance)) return withSmallPartsSolved({ model, cache, monitor, best });
  if (best.termination !== 'stalled' && best.termination !== 'converged') return best;
  for (const fallback of FALLBACKS) {
    const situation = { model, cache, monitor, best };
    const outcome = !monitor.interruption() && fallback.applies(situation) && fallback.solve(situation);
    if (!outcome) continue;
    if (fallback.isLast) return outcome;
    if (isFinal(outcome, tolerance)) return withSmallPartsSolved({ model, cache, monitor, best: outcome });
    if (isBetter(outcome.answer, best.answer, tolerance)) best = outcome;
  }
  return conclude(best, monitor);
}

/** For a model that is derived from the user's, whose analysis and warm start it leaves as they are. */
export function solveInOwnCache(model: Model, monitor: Monitor): Outcome {
  return ProblemCache.using((cache) => solveCold(cache, model, monitor));
}
