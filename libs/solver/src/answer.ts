import type { Problem, Result, Status, Termination } from '@coneyard/models';
import { listConflicts } from './check/conflicts.js';
import {
  measureInfeasibility,
  measureOptimality,
  measureUnboundedness,
  type OptimalityErrors,
} from './check/measure.js';
import type { RaySide } from './ipm/rays.js';
import type { Model, Solution } from './model.js';
import { toList } from './sparse/vectors.js';

/** A candidate result that has been measured on the user's data. */
export interface Answer {
  /** What it would claim. */
  status: Exclude<Status, 'unknown'>;
  solution: Solution;
  /** The worst of its errors, on the user's data and on the equilibrated data. */
  error: number;
  /** For `optimal`. */
  errors?: OptimalityErrors;
}

export function optimalAnswer(model: Model, solution: Solution, scaledError: number): Answer {
  const errors = measureOptimality(model, solution);
  const error = Math.max(scaledError, errors.primal, errors.dual, errors.gap);
  return { status: 'optimal', solution, errors, error: Number.isNaN(error) ? Infinity : error };
}

export function certificateAnswer(model: Model, side: RaySide, solution: Solution): Answer {
  return side === 'dual'
    ? { status: 'prim_infeas_cer', solution, error: measureInfeasibility(model, solution.y) }
    : { status: 'dual_infeas_cer', solution, error: measureUnboundedness(model, solution.x) };
}

const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value + 0 : null);

export function resultOf(
  problem: Problem,
  model: Model,
  answer: Answer,
  termination: Termination,
  iterations: number,
): Result {
  const { sign, constant, variableCount, firstConicItem } = model;
  const { solution, errors, error } = answer;
  const isClaim = termination === 'converged' || termination === 'reduced_accuracy';
  const x = answer.status === 'prim_infeas_cer' ? null : toList(solution.x, 1, 0, variableCount);
  const duals =
    answer.status === 'dual_infeas_cer'
      ? null
      : {
          constraints: toList(solution.y, sign, variableCount, firstConicItem),
          variables: toList(solution.y, sign, 0, variableCount),
          conic: toList(solution.y, sign, firstConicItem, solution.y.length),
        };
  const result: Result = {
    status: isClaim ? answer.status : 'unknown',
    termination,
    primalObjective: errors ? finiteOrNull(sign * (errors.primalValue + constant)) : null,
    dualObjective: errors ? finiteOrNull(sign * (errors.dualValue + constant)) : null,
    x,
    duals,
    residuals: errors
      ? {
          primal: finiteOrNull(errors.primal),
          dual: finiteOrNull(errors.dual),
          gap: finiteOrNull(errors.gap),
        }
      : { primal: x && error, dual: duals && error, gap: null },
    iterations,
    solveSeconds: 0,
  };
  if (answer.status === 'prim_infeas_cer') result.conflicts = listConflicts(problem, model, solution.y);
  return result;
}
