import { constraintValues, filled, totalDim, type Problem, type Result, type Status } from '@coneyard/models';
import { integerSolution, type IntegerSolution } from './integer-solution.js';

type Vectors = Record<'xx' | 'xc' | 'y' | 'slc' | 'suc' | 'slx' | 'sux' | 'doty', number[]>;

/** A result under MOSEK's names. The half of a certificate that a Result leaves out is zeros. */
export function solutionVectors(
  { objective, variables, constraints, conic }: Problem,
  { x, duals }: Pick<Result, 'x' | 'duals'>,
): Vectors {
  const xx = x ?? filled(variables.count, 0);
  const y = duals?.constraints ?? filled(constraints?.count ?? 0, 0);
  const r = duals?.variables ?? filled(variables.count, 0);
  // y = slc - suc and r = slx - sux, where each part is >= 0 when minimising and <= 0 when maximising.
  const clamp = objective.sense === 'minimize' ? Math.max : Math.min;
  const part = (multipliers: number[], sign: number) =>
    multipliers.map((value) => clamp(sign * value, 0) + 0);
  return {
    xx,
    xc: constraintValues(constraints, xx),
    y,
    slc: part(y, 1),
    suc: part(y, -1),
    slx: part(r, 1),
    sux: part(r, -1),
    doty: duals?.conic ?? filled(totalDim(conic?.cones), 0),
  };
}

export type ProblemStatus = 'prim_and_dual_feas' | 'dual_infeas' | IntegerSolution['prosta'];

/** MOSEK's verdict on a continuous problem, which it gives beside that on the solution. */
export const PROBLEM_STATUS: Record<Status, ProblemStatus> = {
  optimal: 'prim_and_dual_feas',
  prim_infeas_cer: 'prim_infeas',
  dual_infeas_cer: 'dual_infeas',
  unknown: 'unknown',
};

export function problemStatus(problem: Problem, result: Result): ProblemStatus {
  return result.nodes === undefined ? PROBLEM_STATUS[result.status] : integerSolution(problem, result).prosta;
}
