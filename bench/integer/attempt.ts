import type { Problem, Result } from '@coneyard/models';
import { solve } from '@coneyard/solver';
import { brokenPrimalConditions } from '../claim-check.js';
import type { CorpusEntry } from '../corpus/reference.js';
import type { Verdict } from '../corpus/verdict.js';
import { CpuClock } from './cpu-limit.js';

export const INTEGER_SECONDS = 60;
export const INTEGER_GAP = 1e-4;

/** What any solver reports of a search. */
export type SearchClaim = Pick<
  Result,
  'status' | 'termination' | 'x' | 'primalObjective' | 'bound' | 'nodes' | 'solveSeconds'
>;

/** The limit and the reported seconds are CPU time. */
export function solveWithin(problem: Problem, seconds: number): Result {
  const clock = new CpuClock();
  const result = solve(
    problem,
    { integerGap: INTEGER_GAP },
    { shouldCancel: () => clock.hasPassed(seconds) },
  );
  const termination = result.termination === 'cancelled' ? 'time_limit' : result.termination;
  return { ...result, termination, solveSeconds: clock.seconds };
}

/** An unfinished search can be wrong too: its point must be feasible, and its bound must not pass the optimum. */
export function judgeSearch(
  { objective = NaN, tolerance }: Pick<CorpusEntry, 'objective' | 'tolerance'>,
  problem: Problem,
  { status, termination, x, primalObjective, bound }: SearchClaim,
): Verdict {
  const wrong = (note: string): Verdict => ({
    verdict: 'wrong',
    note: `${note}, where the optimum is ${objective}`,
  });
  const sign = problem.objective.sense === 'minimize' ? 1 : -1;
  const excess = (value: number): number => (sign * (value - objective)) / Math.abs(objective);
  if (termination === 'integer_infeasible' || status.endsWith('_cer'))
    return wrong(`${status} (${termination})`);
  if (bound != null && excess(bound) > tolerance) return wrong(`a bound of ${bound}`);
  const broken = x ? brokenPrimalConditions(problem, x) : [];
  if (x && problem.variables.integer?.some((j) => !Number.isInteger(x[j]))) broken.push('whole numbers');
  if (broken.length > 0) return wrong(`a point without ${broken.join(', ')}`);
  if (status !== 'optimal') return { verdict: 'unsolved', note: termination };
  return Math.abs(excess(primalObjective ?? NaN)) <= tolerance
    ? { verdict: 'solved' }
    : wrong(`${primalObjective}`);
}
