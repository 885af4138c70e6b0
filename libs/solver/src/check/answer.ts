import type { Status } from '@coneyard/models';
import type { Model, RaySide, Solution } from '../model/model.js';
import {
  measureInfeasibility,
  measureOptimality,
  measureUnboundedness,
  type OptimalityErrors,
} from './measure.js';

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
