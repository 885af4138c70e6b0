// Further solves that make a certificate say what the user needs to know.
import { certificateAnswer, type Answer } from './answer.js';
import { Ladder } from './ladder.js';
import type { Model } from './model.js';
import { elasticOf, restrictTo } from './prepare/elastic.js';
import type { Run } from './run.js';
import { newReals } from './sparse/allocate.js';
import { stackBlocks } from './sparse/assemble.js';
import { STRATEGIES } from './strategies.js';
import { tune } from './tune.js';

/** Tight enough for the elastic problem's multipliers to pass as a certificate themselves, as a rule. */
const ELASTIC_TOLERANCE = tune('elastic', 1e-10);

function solveAside(model: Model, run: Run, tolerance: number = run.tolerance): Answer | undefined {
  const ladder = new Ladder();
  try {
    const { termination, answer } = run.aside(tolerance, (side) =>
      ladder.climb(model, side, false, STRATEGIES.slice(0, 1)),
    );
    return termination === 'converged' || termination === 'reduced_accuracy' ? answer : undefined;
  } finally {
    ladder.workspace.release();
  }
}

function withoutObjective(model: Model): Model {
  const quadratic = stackBlocks([]);
  return { ...model, linear: newReals(model.variableCount), quadratic, constant: 0 };
}

/** An improving ray can exist where no point is feasible; then infeasibility is the answer that helps. */
function preferInfeasibility(model: Model, unbounded: Answer, run: Run): Answer {
  run.say(() => 'found an improving ray; checking that some point is feasible');
  const answer = solveAside(withoutObjective(model), run);
  return answer?.status === 'prim_infeas_cer' && answer.error <= run.tolerance ? answer : unbounded;
}

/**
 * The method's certificate involves every constraint that any certificate can. The constraints that hold the
 * least violation up are far fewer, and are infeasible by themselves.
 */
function narrowConflict(model: Model, infeasible: Answer, run: Run): Answer {
  const elastic = elasticOf(model, infeasible.solution.y);
  if (!elastic || tune('nonarrow', 0)) return infeasible;
  run.say(() => 'found a certificate; narrowing it to the constraints that conflict');
  const leastViolation = solveAside(elastic.model, run, ELASTIC_TOLERANCE);
  const binding =
    leastViolation?.status === 'optimal' ? elastic.bindingOf(leastViolation.solution) : undefined;
  if (!binding) return infeasible;
  const holding = (y: Float64Array): Answer | undefined => {
    const answer = certificateAnswer(model, 'dual', { x: infeasible.solution.x, y });
    return answer.error <= run.tolerance ? answer : undefined;
  };
  const direct = holding(binding);
  if (direct) return direct;
  // The violation is too small for those multipliers to prove it; their constraints are solved for a certificate.
  const narrow = solveAside(restrictTo(withoutObjective(model), binding), run);
  return (narrow?.status === 'prim_infeas_cer' && holding(narrow.solution.y)) || infeasible;
}

/** An answer that is at least as true as the one given. */
export function diagnose(model: Model, answer: Answer, run: Run): Answer {
  if (answer.status === 'dual_infeas_cer') answer = preferInfeasibility(model, answer, run);
  return answer.status === 'prim_infeas_cer' ? narrowConflict(model, answer, run) : answer;
}
