// What is tried, in turn, when the method stalls.
import { interiorPoint } from '../ipm/driver.js';
import type { Monitor } from '../ipm/monitor.js';
import type { ScaledProblem } from '../ipm/scaled-problem.js';
import type { Outcome } from '../ipm/termination.js';
import { START } from '../ipm/thresholds.js';
import type { Model } from '../model/model.js';
import { USUAL_FORMULATION } from '../prepare/prepare.js';
import { findInfeasiblePart } from './diagnose.js';
import type { ProblemCache } from './problem-cache.js';
import { settleFor } from './reduced-accuracy.js';

/** Loads the model in some form, and returns it ready for the first iteration. */
type Start = (cache: ProblemCache, model: Model) => ScaledProblem;

const RESCALED = { ...USUAL_FORMULATION, scaleByIterate: true };

function usually(cache: ProblemCache, model: Model): ScaledProblem {
  return cache.load(model).startCold();
}

function withAnotherScaling(cache: ProblemCache, model: Model): ScaledProblem {
  return cache.load(model, { ...RESCALED, balance: true, rotatedAsPower: true }).startCold();
}

function withMoreRegularisation(cache: ProblemCache, model: Model): ScaledProblem {
  return cache.load(model, { ...RESCALED, rotatedAsPower: true }).startCold(100);
}

function withoutPresolve(cache: ProblemCache, model: Model): ScaledProblem {
  return cache.load(model, { ...RESCALED, presolve: false, balance: true }).startCold();
}

const COLD_STARTS: [name: string, start: Start][] = [
  ['a cold start', usually],
  ['another scaling', withAnotherScaling],
  ['more regularisation', withMoreRegularisation],
  ['no presolve', withoutPresolve],
];

function iterate(problem: ScaledProblem, monitor: Monitor): Outcome {
  const outcome = interiorPoint(problem, monitor);
  if (outcome.termination === 'converged' && outcome.answer.status === 'optimal') problem.remember();
  return outcome;
}

/** The outcome from the last solution of this structure. Undefined if there is none, or it did not help. */
export function solveWarm(cache: ProblemCache, model: Model, monitor: Monitor): Outcome | undefined {
  const problem = cache.load(model);
  if (!problem.startWarm()) return undefined;
  const outcome = monitor.onTrial(START.warmIterations, () => iterate(problem, monitor));
  if (outcome.termination === 'converged' || monitor.interruption()) return outcome;
  monitor.say(() => 'the warm start did not help; starting cold');
  return undefined;
}

/** The first outcome that is not a stall, or else the best of the stalled ones. */
export function solveCold(cache: ProblemCache, model: Model, monitor: Monitor): Outcome {
  let best: Outcome | undefined;
  let hasSoughtPart = false;
  for (const [name, start] of COLD_STARTS) {
    if (best) monitor.say(() => `no more progress; trying ${name}`);
    const outcome = iterate(start(cache, model), monitor);
    if (outcome.termination === 'converged') return outcome;
    if (outcome.termination !== 'stalled') return settleFor(best, outcome, monitor.tolerance);
    if (outcome.nearCertificate && !hasSoughtPart) {
      hasSoughtPart = true;
      const certificate = findInfeasiblePart(model, outcome.nearCertificate, monitor);
      if (certificate) return { termination: 'converged', answer: certificate };
    }
    if (!best || outcome.answer.error < best.answer.error) best = outcome;
  }
  return settleFor(best, best as Outcome, monitor.tolerance);
}
