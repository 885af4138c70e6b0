export const STATUSES = ['optimal', 'prim_infeas_cer', 'dual_infeas_cer', 'unknown'] as const;
export type Status = (typeof STATUSES)[number];

export const TERMINATIONS = [
  'converged',
  'reduced_accuracy',
  'iteration_limit',
  'time_limit',
  'stalled',
  'cancelled',
  'integer_infeasible',
] as const;
export type Termination = (typeof TERMINATIONS)[number];

/** Multipliers y, r, w with c + Qx = A'y + r + F'w. */
export interface Duals {
  constraints: number[];
  variables: number[];
  conic: number[];
}

/** A constraint, variable bound or cone that carries part of an infeasibility certificate. */
export interface Conflict {
  kind: 'constraint' | 'variable' | 'cone';
  index: number;
  /** The user's name for it, or one made from its kind and index. */
  name: string;
  /** Absent for a cone. */
  side?: 'lower' | 'upper';
  /** Its share of the certificate, relative to the largest. */
  weight: number;
}

export interface Result {
  status: Status;
  termination: Termination;
  primalObjective: number | null;
  dualObjective: number | null;
  x: number[] | null;
  duals: Duals | null;
  /** Relative errors on the original data; `null` where the status makes no such claim. */
  residuals: { primal: number | null; dual: number | null; gap: number | null };
  iterations: number;
  solveSeconds: number;
  /** With integer variables: no integer point has a better objective than this. `null` if nothing is proved. */
  bound?: number | null;
  /** With integer variables: how many nodes branch and bound has solved. */
  nodes?: number;
  /** With integer variables: the option of that name, which says how near to `bound` an optimum is. */
  integerGap?: number;
  /** With `prim_infeas_cer`: what cannot hold together, heaviest first. */
  conflicts?: Conflict[];
  /** What was assumed or repaired on the way, in words. */
  notes?: string[];
}

/** The result of a solve that ended before it had any iterate to show. */
export function emptyResult(termination: Termination, solveSeconds = 0): Result {
  return {
    status: 'unknown',
    termination,
    primalObjective: null,
    dualObjective: null,
    x: null,
    duals: null,
    residuals: { primal: null, dual: null, gap: null },
    iterations: 0,
    solveSeconds,
  };
}

/** One line of the iteration log. */
export interface IterationRecord {
  iteration: number;
  primalObjective: number;
  dualObjective: number;
  primalResidual: number;
  dualResidual: number;
  gap: number;
  /** Mean complementarity. */
  mu: number;
  /** Length of the step that led here, from 0 to 1. */
  step: number;
  seconds: number;
}

/** The state of branch and bound at one moment. A figure that is not known yet is `null`. */
export interface SearchRecord {
  nodes: number;
  /** Nodes that are still to be solved. */
  open: number;
  /** The objective of the best integer point so far. */
  incumbent: number | null;
  bound: number | null;
  /** |incumbent - bound| / |incumbent| */
  gap: number | null;
  seconds: number;
}

export interface SolveHooks {
  /** Receives the log, a line at a time, without line ends. */
  log?: (line: string) => void;
  onIteration?: (record: IterationRecord) => void;
  /** With integer variables: called for each new incumbent, and now and then between them. */
  onSearch?: (record: SearchRecord) => void;
  /** Read between steps; `true` ends the solve as `cancelled`. */
  shouldCancel?: () => boolean;
}
