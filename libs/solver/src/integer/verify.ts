import { withoutIntegrality, type Problem, type Result } from '@coneyard/models';
import { verify, type Verification } from '../check/verify.js';
import { DEFAULT_INTEGER_GAP, objectiveScaleOf } from './gap.js';
import { rowCheckOf } from './row-check.js';
import { objectiveAt, statementOf } from './statement.js';

/**
 * Checks a result's claim from the numbers alone. Of an integer optimum that is the point, its objective and its
 * distance from the bound. The bound itself rests on the whole tree, which no Result holds.
 */
export function verifyWithIntegers(problem: Problem, result: Result, tolerance = 1e-6): Verification {
  const { integer = [], count } = problem.variables;
  if (integer.length === 0 || result.status !== 'optimal')
    return verify(withoutIntegrality(problem), result, tolerance);
  const x = result.x?.length === count ? Float64Array.from(result.x) : new Float64Array(count).fill(NaN);
  const integers = integer.reduce((worst, j) => Math.max(worst, Math.abs(x[j] - Math.round(x[j]))), 0);
  // Multipliers prove an integral solution of the relaxation optimal outright.
  const others = result.duals
    ? verify(withoutIntegrality(problem), result).errors
    : searchErrors(problem, result, x);
  const errors = { ...others, integers };
  return { holds: Object.values(errors).every((error) => error <= tolerance), errors };
}

function searchErrors(problem: Problem, result: Result, x: Float64Array): Record<string, number> {
  const scale = objectiveScaleOf(problem, Infinity);
  const value = objectiveAt(statementOf(problem, scale), x);
  const distance = value - scale * (result.bound ?? NaN);
  const allowed = (result.integerGap ?? DEFAULT_INTEGER_GAP) * Math.abs(value);
  const size = 1 + Math.abs(value);
  return {
    primal: rowCheckOf(problem)(x),
    gap: Math.max(0, distance - allowed, -distance) / size,
    reportedObjective: Math.abs(value - scale * (result.primalObjective ?? NaN)) / size,
  };
}
