import type { Status } from '@coneyard/models';
import type { Model, RaySide, Solution } from '../model/model.js';
import { balanceByBounds, measureInfeasibility, measureUnboundedness } from './certificates.js';
import { measureOptimality, type OptimalityErrors } from './measure.js';

/** A candidate result that has been measured on the user's data. */
export interface Answer {
  /** What it would claim. */
  status: Exclude<Status, 'unknown'>;
  solution: Solution;
  /** The worst of its errors, on the user's data and on the equilibrated data. */
  error: number;
  /** For `optimal`: its error with no allowance for small numbers. If that is large, a small part may be inaccurate. */
  strictError?: number;
  /** The residuals' part of that. */
  strictResidual?: number;
  /** For `optimal` with no interior: the share by which the objective may be off, though the conditions hold. */
  uncertainty?: number;
  /** For `optimal`. */
  errors?: OptimalityErrors;
}

export function optimalAnswer(model: Model, solution: Solution, scaledError: number): Answer {
  const errors = measureOptimality(model, solution);
  const error = Math.max(scaledError, errors.primal, errors.dual, errors.gap);
  return { status: 'optimal', solution, errors, error: Number.isNaN(error) ? Infinity : error };
}

export function certificateAnswer(model: Model, side: RaySide, solution: Solution): Answer {
  if (side === 'dual') balanceByBounds(model, solution.y);
  const { overall, rowByRow } =
    side === 'dual' ? measureInfeasibility(model, solution.y) : measureUnboundedness(model, solution.x);
  return {
    status: side === 'dual' ? 'prim_infeas_cer' : 'dual_infeas_cer',
    solution,
    error: Math.max(overall, rowByRow),
  };
}
