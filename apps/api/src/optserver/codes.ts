import type { JobInfo, Termination } from '@coneyard/models';

const OK = 'MSK_RES_OK';
/** For a job that the server could not finish, or could not wait for. */
export const SERVER_ERROR = 'MSK_RES_ERR_SERVER_STATUS';

const TERMINATION_CODES: Record<Termination, string> = {
  converged: OK,
  integer_infeasible: OK,
  // MOSEK, too, reports a stall beside a solution that it accepts at a looser tolerance.
  reduced_accuracy: 'MSK_RES_TRM_STALL',
  stalled: 'MSK_RES_TRM_STALL',
  iteration_limit: 'MSK_RES_TRM_MAX_ITERATIONS',
  time_limit: 'MSK_RES_TRM_MAX_TIME',
  cancelled: 'MSK_RES_TRM_USER_CALLBACK',
};

/** How a job ended, in MOSEK's terms. Its clients raise a `response` that is not OK, and return `termination`. */
export function codesOf({ state, termination, error }: JobInfo): { response: string; termination: string } {
  if (state !== 'failed') return { response: OK, termination: TERMINATION_CODES[termination ?? 'cancelled'] };
  return {
    response: error?.includes('not convex') ? 'MSK_RES_ERR_NONCONVEX' : SERVER_ERROR,
    termination: OK,
  };
}
