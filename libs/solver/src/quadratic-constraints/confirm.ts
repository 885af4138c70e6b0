// A cone's multiplier w gives the constraint's from w[0] alone. The rest of w stands for y Q x, and near the optimum
// is right only to about the root of the gap. So a claim is measured again on the constraints as the user gave them.
import {
  filled,
  quadraticValue,
  withoutIntegrality,
  type Problem,
  type Result,
  type SolveHooks,
  type SolveOptions,
} from '@coneyard/models';
import { verifyWithIntegers } from '../integer/verify.js';
import { REDUCED_ACCURACY } from '../solve/reduced-accuracy.js';
import { solve } from '../solver.js';

import { curvatureOf, decidingTangents, tangentsAt } from './tangents.js';

const DEFAULT_TOLERANCE = 1e-8;
/** Each squares the error, so a second is rarely needed. */
const MOST_NEWTON_STEPS = 2;

/**
 * The quadratic program of a Newton step on the optimality conditions at p (Nocedal and Wright, section 18.1): the
 * constraints' tangents, and their curvature H moved to the objective as (x - p)'H(x - p)/2.
 */
function newtonProblem(problem: Problem, point: number[], y: number[]): Problem {
  const { sense, linear, constant = 0, quadratic } = problem.objective;
  const curvature = curvatureOf(problem, y);
  const H = {
    ...curvature,
    values: curvature.values.map((value) => (sense === 'maximize' ? -value : value)),
  };
  const slope = filled(linear.length, 0);
  H.values.forEach((value, k) => {
    slope[H.rows[k]] += value * point[H.cols[k]];
    if (H.rows[k] !== H.cols[k]) slope[H.cols[k]] += value * point[H.rows[k]];
  });
  const joined = (key: 'rows' | 'cols' | 'values') => H[key].concat(quadratic?.[key] ?? []);
  const objective = {
    sense,
    linear: linear.map((cost, j) => cost - slope[j]),
    quadratic: { rows: joined('rows'), cols: joined('cols'), values: joined('values') },
    constant: constant + quadraticValue(H, point),
  };
  return { ...withoutIntegrality(tangentsAt(problem, point)), objective };
}

function measured(problem: Problem, result: Result): { result: Result; error: number } {
  const stated = result.duals ? withoutIntegrality(problem) : problem;
  const { errors } = verifyWithIntegers(decidingTangents(stated, result), result);
  const error = Math.max(...Object.values(errors));
  const { primal, dual, gap } = errors;
  const residuals = result.status === 'optimal' && result.duals ? { primal, dual, gap } : result.residuals;
  return { result: { ...result, residuals }, error: error >= 0 ? error : Infinity };
}

/** The result with a claim that holds on the quadratic constraints themselves, or else as `unknown`. */
export function confirmed(problem: Problem, found: Result, options: SolveOptions, hooks: SolveHooks): Result {
  // The cones state exactly what a ray must satisfy.
  if (found.status === 'unknown' || found.status === 'dual_infeas_cer') return found;
  const { tolerance = DEFAULT_TOLERANCE, timeLimitSeconds = Infinity } = options;
  let best = measured(problem, found);
  let { iterations, solveSeconds } = found;
  for (
    let step = 0;
    step < MOST_NEWTON_STEPS && best.error > tolerance && solveSeconds < timeLimitSeconds;
    step++
  ) {
    const { x, duals } = best.result;
    if (!x || !duals) break;
    hooks.log?.("taking a Newton step for the quadratic constraints' multipliers");
    const stepOptions = { ...options, polish: true, timeLimitSeconds: timeLimitSeconds - solveSeconds };
    const next = solve(newtonProblem(problem, x, duals.constraints), stepOptions, {
      shouldCancel: hooks.shouldCancel,
    });
    iterations += next.iterations;
    solveSeconds += next.solveSeconds;
    const candidate = next.status === 'optimal' && measured(problem, { ...found, ...next });
    if (!candidate || candidate.error >= best.error) break;
    best = candidate;
  }
  const result = { ...best.result, iterations, solveSeconds };
  if (best.error > Math.max(tolerance, REDUCED_ACCURACY))
    return { ...result, status: 'unknown', termination: 'stalled' };
  // The accuracy of a search or a certificate is what the solver said.
  if (!result.x || !result.duals) return result;
  return { ...result, termination: best.error <= tolerance ? 'converged' : 'reduced_accuracy' };
}
