import type { Delivery, Result, ScheduleRun, Status, SweepInfo, Termination } from '@coneyard/models';
import { isOfAccounts, isSweep, type Work } from '../api/work.js';
import { plural, sentence, whole } from './text.js';

export type Outcome =
  Status | ScheduleRun['state'] | NonNullable<ScheduleRun['outcome']> | Delivery['state'] | 'gaps';

export const OUTCOMES: Record<Outcome, { label: string; colour: string }> = {
  queued: { label: 'Queued', colour: 'gray' },
  running: { label: 'Running', colour: 'blue' },
  completed: { label: 'Completed', colour: 'teal' },
  gaps: { label: 'Has gaps', colour: 'yellow' },
  solved: { label: 'Solved', colour: 'teal' },
  partial: { label: 'Partly solved', colour: 'yellow' },
  unsolved: { label: 'Unsolved', colour: 'red' },
  failed: { label: 'Failed', colour: 'red' },
  cancelled: { label: 'Cancelled', colour: 'gray' },
  skipped: { label: 'Skipped', colour: 'yellow' },
  missed: { label: 'Missed', colour: 'red' },
  deleted: { label: 'Deleted', colour: 'gray' },
  pending: { label: 'Pending', colour: 'yellow' },
  delivered: { label: 'Delivered', colour: 'teal' },
  optimal: { label: 'Optimal', colour: 'teal' },
  prim_infeas_cer: { label: 'Infeasible', colour: 'orange' },
  dual_infeas_cer: { label: 'Unbounded', colour: 'grape' },
  unknown: { label: 'Unknown', colour: 'yellow' },
};

/** What can become of a sweep's point, besides being optimal. */
export const UNSOLVED = ['prim_infeas_cer', 'dual_infeas_cer', 'unknown', 'failed'] as const;

/** A job, or a point of a sweep. */
export interface Solve {
  state: Work['state'];
  status: Status | null;
  termination: Termination | null;
  error?: string | null;
}

export function outcomeOf({ state, status }: Solve): Outcome {
  return state === 'completed' && status ? status : state;
}

/** Points that have no answer, and might get one from a retry. */
export function gapsOf({ statuses, progress }: SweepInfo): number {
  return (statuses.unknown ?? 0) + progress.failed;
}

/** An infeasible point is normal at the edge of a grid, but an infeasible account is a client without trades. */
function unsolvedAccounts(sweep: SweepInfo): number {
  return isOfAccounts(sweep) ? sweep.progress.finished - (sweep.statuses.optimal ?? 0) : 0;
}

export function workOutcome(work: Work): Outcome {
  if (!isSweep(work)) return work.termination === 'integer_infeasible' ? 'prim_infeas_cer' : outcomeOf(work);
  if (work.state !== 'completed') return work.state;
  return !work.statuses.optimal
    ? 'unsolved'
    : gapsOf(work) + unsolvedAccounts(work) > 0
      ? 'gaps'
      : 'completed';
}

/** A run that was missed, skipped or cancelled says so, which tells more than "failed". */
export function runOutcome({ state, outcome }: ScheduleRun): Outcome {
  return state === 'completed' || state === 'deleted' ? (outcome ?? state) : state;
}

const STOPPED: Partial<Record<Termination, string>> = {
  iteration_limit: 'It reached the iteration limit; a retry with a higher one may settle it.',
  integer_infeasible: 'The constraints can hold, but not with whole numbers for the integer variables.',
  time_limit: 'It reached the time limit; a retry with a higher one may settle it.',
  stalled:
    'It could make no more progress, which often means badly scaled data or a barely feasible problem.',
  cancelled: 'It was cancelled.',
};

/** What happened, for someone who does not know the statuses. */
export function explain(solve: Solve, result?: Result): string {
  if (solve.termination === 'integer_infeasible')
    return 'No solution exists in whole numbers, although one does if they may be fractions.';
  const accuracy =
    solve.termination === 'reduced_accuracy' ? ' It holds to 1e-6, short of the tolerance asked for.' : '';
  switch (outcomeOf(solve)) {
    case 'queued':
      return 'Waiting for a worker.';
    case 'running':
      return 'A worker is solving it.';
    case 'cancelled':
      return 'It was cancelled before it had an answer.';
    case 'optimal':
      return `The best solution was found, and checked against your data.${accuracy}`;
    case 'prim_infeas_cer':
      return `No solution exists: the constraints cannot all hold at once.${accuracy}`;
    case 'dual_infeas_cer':
      return `There is no best solution: along some direction the objective improves without end.${accuracy}`;
    case 'unknown':
      return `${result?.nodes !== undefined && result.x ? 'This is the best solution found, but it is not proved to be the best.' : 'The solver stopped without an answer.'} ${STOPPED[solve.termination ?? 'stalled'] ?? ''}`.trim();
    default:
      return sentence(solve.error ?? 'it failed');
  }
}

/** Why the work deserves a look in the morning, if it does. */
export function troubleOf(work: Work): string | undefined {
  if (work.state === 'failed') return sentence(work.error ?? 'it failed');
  if (!isSweep(work))
    return work.state === 'completed' && work.status !== 'optimal' ? explain(work) : undefined;
  if (work.state === 'cancelled') return undefined;
  const { statuses, progress } = work;
  if (unsolvedAccounts(work) > 0)
    return `Of ${plural(progress.total, 'account')}, ${whole(unsolvedAccounts(work))} could not be solved.`;
  const gaps = [
    progress.failed && `${whole(progress.failed)} failed`,
    statuses.unknown && `${whole(statuses.unknown)} ended without an answer`,
  ];
  if (gapsOf(work) > 0)
    return `Of ${plural(progress.total, 'point')}, ${gaps.filter(Boolean).join(' and ')}.`;
  return work.state === 'completed' && !statuses.optimal
    ? 'No point has a solution: each is infeasible or unbounded.'
    : undefined;
}
