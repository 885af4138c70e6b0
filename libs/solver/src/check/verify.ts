import type { Problem, Result } from '@coneyard/models';
import { modelOf, type Model } from '../model/model.js';
import { repairedModel } from '../repair/rounded-quadratic.js';
import { newReals } from '../sparse/allocate.js';
import { measureCertificate } from './claims.js';
import { measureOptimality } from './measure.js';

export interface Verification {
  holds: boolean;
  /** Relative errors by name. Empty for `unknown`, which claims nothing and never holds. */
  errors: Record<string, number>;
}

/** Entries that are missing become NaN, which no tolerance accepts. */
function vectorOf(length: number, factor: number, ...parts: (number[] | null | undefined)[]): Float64Array {
  const entries = parts.flatMap((part) => part ?? []);
  const vector = newReals(length).fill(NaN);
  if (entries.length === length) entries.forEach((entry, i) => (vector[i] = factor * entry));
  return vector;
}

function errorsOf(model: Model, { status, x: values, duals, ...reported }: Result): Record<string, number> {
  const x = vectorOf(model.variableCount, 1, values);
  const y = vectorOf(model.lower.length, model.sign, duals?.variables, duals?.constraints, duals?.conic);
  switch (status) {
    case 'optimal': {
      const { primal, dual, gap, primalValue } = measureOptimality(model, { x, y });
      const objective = model.sign * (primalValue + model.constant);
      const misreport = Math.abs(objective - (reported.primalObjective ?? NaN)) / (1 + Math.abs(objective));
      return { primal, dual, gap, reportedObjective: misreport };
    }
    case 'prim_infeas_cer':
    case 'dual_infeas_cer':
      return { certificate: measureCertificate(model, status, { x, y }) };
    case 'unknown':
      return {};
  }
}

function judge(model: Model, result: Result, tolerance: number): Verification {
  const errors = errorsOf(model, result);
  const sizes = Object.values(errors);
  return { holds: sizes.length > 0 && sizes.every((size) => size <= tolerance), errors };
}

/** Checks a result's claim from the numbers alone. If Q is not convex by rounding, a claim about its repair holds too. */
export function verify(problem: Problem, result: Result, tolerance = 1e-6): Verification {
  const model = modelOf(problem);
  const asGiven = judge(model, result, tolerance);
  const repaired = asGiven.holds ? undefined : repairedModel(model);
  const asRepaired = repaired && judge(repaired, result, tolerance);
  return asRepaired?.holds ? asRepaired : asGiven;
}
