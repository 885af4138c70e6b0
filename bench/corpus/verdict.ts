import type { Problem, Result } from '@coneyard/models';
import { brokenConditions } from '../claim-check.js';
import { CORRECTED_OBJECTIVES } from './corrections.js';
import type { CorpusEntry } from './reference.js';

export interface Verdict {
  verdict: 'solved' | 'unsolved' | 'wrong';
  /** Why it is not solved, or what is unusual about its answer. */
  note?: string;
}

export function judge(entry: CorpusEntry, problem: Problem, result: Result): Verdict {
  if (result.status === 'unknown') return { verdict: 'unsolved', note: result.termination };
  const broken = brokenConditions(problem, result);
  if (broken.length > 0) return { verdict: 'wrong', note: `${result.status} without ${broken.join(', ')}` };
  if (entry.status && result.status !== entry.status) {
    // A problem and its dual can both be infeasible, so one certificate does not contradict the other.
    const verdict = [entry.status, result.status].includes('optimal') ? 'wrong' : 'unsolved';
    return { verdict, note: `a checked ${result.status}, published ${entry.status}` };
  }
  const correction = CORRECTED_OBJECTIVES[entry.name];
  const expected = correction?.objective ?? entry.objective;
  if (expected === undefined) return { verdict: 'solved' };

  const comparison = `${result.primalObjective}, published ${entry.objective}`;
  const error = Math.abs((result.primalObjective ?? NaN) - expected) / (1 + Math.abs(expected));
  if (!(error <= entry.tolerance))
    return { verdict: 'wrong', note: `${comparison} (off by ${error.toExponential(1)})` };
  return { verdict: 'solved', note: correction && `${comparison}; confirmed by ${correction.confirmedBy}` };
}
