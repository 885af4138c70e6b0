// Further solves that make a certificate say what the user needs to know.
import { certificateAnswer, type Answer } from './answer.js';
import { Ladder } from './ladder.js';
import type { Model } from './model.js';
import { elasticOf, restrictTo } from './prepare/elastic.js';
import type { Run } from './run.js';
import { newReals } from './sparse/allocate.js';
import { NO_ROWS } from './sparse/assemble.js';
import { STRATEGIES } from './strategies.js';

/** Tight enough for the elastic problem's multipliers to pass as a certificate themselves, as a rule. */
const ELASTIC_TOLERANCE = 1e-10;

function solveAside(model: Model, run: Run, tolerance: number = run.tolerance): Answer | undefined {
  const ladder = new Ladder();
  try {
    const { termination, answer } = run.aside(tolerance, (side) =>
      ladder.climb(model, side, { strategies: STRATEGIES.slice(0, 1) }),
    );
    return termination === 'converged' || termination === 'reduced_accuracy' ? answer : undefined;
  } finally {
    ladder.workspace.release();
  }
}

function withoutObjective(model: Model): Model {
  return { ...model, linear: newReals(model.variableCount), quadratic: NO_ROWS, constant: 0 };
}

/** An improving ray can exist where no point is feasible; then infeasibility is the answer that helps. */
function preferInfeasibility(model: Model, unbounded: Answer, run: Run): Answer {
  run.say(() => 'found an improving ray; checking that some point is feasible');
  const answer = solveAside(withoutObjective(model), run);
  return answer?.status === 'prim_infeas_cer' && answer.error <= run.tolerance ? answer : unbounded;
}

/** The multipliers, among those of y's constraints, that hold the least violation up. Undefined if all do. */
function bindingPart(model: Model, y: Float64Array, run: Run): Float64Array | undefined {
  const elastic = elasticOf(model, y);
  const leastViolation = elastic && solveAside(elastic.model, run, ELASTIC_TOLERANCE);
  return leastViolation?.status === 'optimal' ? elastic?.bindingOf(leastViolation.solution) : undefined;
}

function ifCertificate(model: Model, y: Float64Array, run: Run): Answer | undefined {
  const answer = certificateAnswer(model, 'dual', { x: newReals(model.variableCount), y });
  return answer.error <= run.tolerance ? answer : undefined;
}

/** A certificate from the constraints of y alone. */
function proveWithin(model: Model, y: Float64Array, run: Run): Answer | undefined {
  const answer = solveAside(restrictTo(withoutObjective(model), y), run);
  return answer?.status === 'prim_infeas_cer' ? ifCertificate(model, answer.solution.y, run) : undefined;
}

/**
 * The method's certificate involves every constraint that any certificate can. The constraints that hold the
 * least violation up are far fewer, and are infeasible by themselves.
 */
function narrowConflict(model: Model, infeasible: Answer, run: Run): Answer {
  run.say(() => 'found a certificate; narrowing it to the constraints that conflict');
  const binding = bindingPart(model, infeasible.solution.y, run);
  return (binding && (ifCertificate(model, binding, run) ?? proveWithin(model, binding, run))) ?? infeasible;
}

/** A problem that stalls on the edge of infeasibility often has a small part that is plainly infeasible. */
export function confirmInfeasibility(model: Model, suspicion: Float64Array, run: Run): Answer | undefined {
  run.say(() => 'no more progress; looking for a part that is infeasible by itself');
  const binding = bindingPart(model, suspicion, run);
  return binding && proveWithin(model, binding, run);
}

/** An answer that is at least as true as the one given. */
export function diagnose(model: Model, answer: Answer, run: Run): Answer {
  if (answer.status === 'dual_infeas_cer') answer = preferInfeasibility(model, answer, run);
  return answer.status === 'prim_infeas_cer' ? narrowConflict(model, answer, run) : answer;
}
