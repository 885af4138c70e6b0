import type { Problem, Result } from '@coneyard/models';
import { modelOf, type Model } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import { measureInfeasibility, measureOptimality, measureUnboundedness } from './measure.js';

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
      return { certificate: measureInfeasibility(model, y) };
    case 'dual_infeas_cer':
      return { certificate: measureUnboundedness(model, x) };
    case 'unknown':
      return {};
  }
}

/** Checks a result's claim from the numbers alone. */
export function verify(problem: Problem, result: Result, tolerance = 1e-6): Verification {
  const errors = errorsOf(modelOf(problem), result);
  const sizes = Object.values(errors);
  return { holds: sizes.length > 0 && sizes.every((size) => size <= tolerance), errors };
}
