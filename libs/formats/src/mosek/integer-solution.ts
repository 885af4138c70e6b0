import { constraintValues, filled, type Problem, type Result } from '@coneyard/models';

export interface IntegerSolution {
  prosta: 'prim_feas' | 'prim_infeas' | 'prim_infeas_or_unbounded' | 'unknown';
  solsta: 'integer_optimal' | 'prim_feas' | 'unknown';
  skc: string[];
  skx: string[];
  xx: number[];
  xc: number[];
}

/** MOSEK's integer solution has neither multipliers nor rays: its problem status alone says that there is no point. */
export function integerSolution(
  { variables, constraints }: Problem,
  { status, termination, x }: Result,
): IntegerSolution {
  const point = status === 'dual_infeas_cer' ? null : x;
  const xx = point ?? filled(variables.count, 0);
  const isInfeasible = status === 'prim_infeas_cer' || termination === 'integer_infeasible';
  const withoutPoint = isInfeasible
    ? 'prim_infeas'
    : status === 'dual_infeas_cer'
      ? 'prim_infeas_or_unbounded'
      : 'unknown';
  return {
    prosta: point ? 'prim_feas' : withoutPoint,
    solsta: status === 'optimal' ? 'integer_optimal' : point ? 'prim_feas' : 'unknown',
    skc: filled(constraints?.count ?? 0, 'unk'),
    skx: filled(variables.count, 'unk'),
    xx,
    xc: constraintValues(constraints, xx),
  };
}
