import type { Problem, Result, Termination } from '@coneyard/models';
import type { Answer } from '../check/answer.js';
import { listConflicts } from '../check/conflicts.js';
import type { Model } from '../model/model.js';
import { toList } from '../sparse/vectors.js';
import { isClaim } from './reduced-accuracy.js';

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
    status: isClaim(termination) ? answer.status : 'unknown',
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
