import type { Problem, Result } from '@coneyard/models';
import type { Verification } from '../check/verify.js';
import { verifyWithIntegers } from '../integer/verify.js';
import { hasQuadraticConstraints, Restatement } from './restatement.js';
import { decidingTangents } from './tangents.js';

/** Checks a result's claim from the numbers alone. Throws an InputError for a constraint that is not convex. */
export function verify(problem: Problem, result: Result, tolerance?: number): Verification {
  if (!hasQuadraticConstraints(problem)) return verifyWithIntegers(problem, result, tolerance);
  // Tangents prove nothing about a constraint that is not convex, and restating refuses those.
  const { problem: cones } = new Restatement(problem);
  // A ray must have Qx = 0, which the cones demand and no tangent does.
  const linear = result.status === 'dual_infeas_cer' ? cones : decidingTangents(problem, result);
  return verifyWithIntegers(linear, result, tolerance);
}
