// Further solves that make a certificate say what the user needs to know.
import { certificateAnswer, type Answer } from '../check/answer.js';
import { interiorPoint } from '../ipm/driver.js';
import type { Model } from '../model/model.js';
import { elasticOf, restrictTo } from '../prepare/elastic.js';
import { CAREFUL_FORMULATION, USUAL_FORMULATION, type Formulation } from '../prepare/prepare.js';
import { recessionOf } from '../prepare/recession.js';
import { withoutHugeBounds } from '../prepare/small-bounds.js';
import type { Monitor } from '../ipm/monitor.js';
import { newReals } from '../sparse/allocate.js';
import { NO_ROWS } from '../sparse/row-matrix.js';
import { ProblemCache } from './problem-cache.js';
import { REDUCED_ACCURACY } from './reduced-accuracy.js';

/** Tight enough for the elastic problem's multipliers to pass as a certificate themselves, as a rule. */
const ELASTIC_TOLERANCE = 1e-10;

function solveAuxiliary(
  model: Model,
  monitor: Monitor,
  tolerance: number = monitor.tolerance,
  formulation: Formulation = USUAL_FORMULATION,
): Answer | undefined {
  const outcome = ProblemCache.using((cache) =>
    monitor.auxiliary(tolerance, (own) => interiorPoint(cache.load(model, formulation).startCold(), own)),
  );
  const isGoodEnough = outcome.termination === 'stalled' && outcome.answer.error <= REDUCED_ACCURACY;
  return outcome.termination === 'converged' || isGoodEnough ? outcome.answer : undefined;
}

function withoutObjective(model: Model): Model {
  return { ...model, linear: newReals(model.variableCount), quadratic: NO_ROWS, constant: 0 };
}

/** An improving ray can exist where no point is feasible; then infeasibility is the answer that helps. */
export function preferInfeasibility(model: Model, unbounded: Answer, monitor: Monitor): Answer {
  monitor.say(() => 'found an improving ray; checking that some point is feasible');
  const answer = solveAuxiliary(withoutObjective(model), monitor);
  return answer?.status === 'prim_infeas_cer' && answer.error <= monitor.tolerance ? answer : unbounded;
}

/** The multipliers, among those of y's constraints, that hold the least violation up. Undefined if all do. */
function bindingPart(model: Model, y: Float64Array, monitor: Monitor): Float64Array | undefined {
  const elastic = elasticOf(model, y);
  const leastViolation = elastic && solveAuxiliary(elastic.model, monitor, ELASTIC_TOLERANCE);
  return leastViolation?.status === 'optimal' ? elastic?.bindingOf(leastViolation.solution) : undefined;
}

function ifCertificate(model: Model, y: Float64Array, monitor: Monitor): Answer | undefined {
  const answer = certificateAnswer(model, 'dual', { x: newReals(model.variableCount), y });
  return answer.error <= monitor.tolerance ? answer : undefined;
}

/** A certificate for the model from one for a relaxation of it. */
function proveByRelaxation(model: Model, relaxed: Model, monitor: Monitor): Answer | undefined {
  const answer = solveAuxiliary(withoutObjective(relaxed), monitor);
  return answer?.status === 'prim_infeas_cer' ? ifCertificate(model, answer.solution.y, monitor) : undefined;
}

/** A certificate from the constraints of y alone. */
function proveWithin(model: Model, y: Float64Array, monitor: Monitor): Answer | undefined {
  return proveByRelaxation(model, restrictTo(model, y), monitor);
}

/**
 * The method's certificate involves every constraint that any certificate can. The constraints that hold the
 * least violation up are far fewer, and are infeasible by themselves.
 */
export function narrowConflict(model: Model, infeasible: Answer, monitor: Monitor): Answer {
  monitor.say(() => 'found a certificate; narrowing it to the constraints that conflict');
  const binding = bindingPart(model, infeasible.solution.y, monitor);
  return (
    (binding && (ifCertificate(model, binding, monitor) ?? proveWithin(model, binding, monitor))) ??
    infeasible
  );
}

/** A problem that stalls on the edge of infeasibility often has a small part that is plainly infeasible. */
export function findInfeasiblePart(
  model: Model,
  nearCertificate: Float64Array,
  monitor: Monitor,
): Answer | undefined {
  monitor.say(() => 'no more progress; looking for a part that is infeasible by itself');
  const binding = bindingPart(model, nearCertificate, monitor);
  return binding && proveWithin(model, binding, monitor);
}

/** A quadratic program closes in on an improving ray too slowly to make it exact; its recession problem does not. */
export function findImprovingRay(model: Model, monitor: Monitor): Answer | undefined {
  monitor.say(() => 'no more progress; looking for an improving ray by itself');
  const found = solveAuxiliary(recessionOf(model), monitor, monitor.tolerance, CAREFUL_FORMULATION);
  if (found?.status !== 'dual_infeas_cer') return undefined;
  const answer = certificateAnswer(model, 'primal', { x: found.solution.x, y: newReals(model.lower.length) });
  return answer.error <= monitor.tolerance ? answer : undefined;
}

/** A large objective in one part can keep a small contradiction in another from ever standing out. */
export function proveWithoutObjective(model: Model, monitor: Monitor): Answer | undefined {
  monitor.say(() => 'no more progress; looking for a contradiction without the objective');
  const answer = solveAuxiliary(withoutObjective(model), monitor, monitor.tolerance, CAREFUL_FORMULATION);
  return answer?.status === 'prim_infeas_cer' && answer.error <= monitor.tolerance ? answer : undefined;
}

/** A point of huge numbers can meet, to the tolerance, constraints that contradict each other. */
export function proveAmongSmallBounds(model: Model, monitor: Monitor): Answer | undefined {
  monitor.say(() => 'a bound is missed by much; looking for a contradiction without the huge numbers');
  const relaxations = withoutHugeBounds(model);
  for (const relaxed of relaxations.length > 0 ? relaxations : [model]) {
    const proof = proveByRelaxation(model, relaxed, monitor);
    if (proof) return proof;
  }
  return undefined;
}
