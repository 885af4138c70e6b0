import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Problem, Status } from '@coneyard/models';
import { brokenConditions } from '../claim-check.js';
import type { Attempt, Solution, SolverName } from './protocol.js';
import type { SolverProcess } from './solver-process.js';

/** The solvers of one run, and its settings. */
export interface Arena {
  coneyard: SolverProcess;
  peers: SolverProcess[];
  /** A folder for the problems' files. */
  scratch: string;
  timeLimit: number;
  /** The most times one solver runs one problem. */
  repeats: number;
  /** Whether Coneyard also solves each problem in a new process. */
  cold: boolean;
}

/** Every solver reads its problem from the same file. */
export function stage({ scratch }: Arena, name: string, problem: Problem): string {
  const file = join(scratch, `${name}.json`);
  writeFileSync(file, JSON.stringify(problem));
  return file;
}

export interface Assessment {
  solved: boolean;
  /** Whether the answer passes the independent check. */
  checked: boolean;
}

/**
 * An answer that passes the independent check counts for anyone, whatever the solver calls it. A peer also gets
 * the benefit of the doubt: its word that it reached the tolerance is enough, unless the status is known to differ.
 */
export function assess(
  solver: SolverName,
  problem: Problem,
  attempt: Attempt,
  solution: Solution,
  expected?: Status,
): Assessment {
  const status = attempt.status === 'unknown' ? (expected ?? 'optimal') : attempt.status;
  const checked = brokenConditions(problem, { status, ...solution }).length === 0;
  if (solver === 'coneyard') return { solved: checked && attempt.status !== 'unknown', checked };
  return { solved: checked || (attempt.accurate && status === (expected ?? status)), checked };
}
