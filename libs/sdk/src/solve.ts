import {
  InputError,
  parseOptions,
  parseProblem,
  parseResult,
  quote,
  requireResultFits,
  type Problem,
  type Result,
  type SolveHooks,
  type SolveOptions,
} from '@coneyard/models';
import * as core from '@coneyard/solver';

export interface Verification {
  holds: boolean;
  /** The relative error of each condition that the result's status claims. */
  errors: Record<string, number>;
}

/** Solves on the calling thread. A problem that is malformed or not convex throws an InputError. */
export function solve(problem: Problem, options?: SolveOptions, hooks?: SolveHooks): Result {
  return core.solve(parseProblem(problem), parseOptions(options), hooks);
}

/** Checks a solution or certificate against the problem's own numbers. An `unknown` result never holds. */
export function verify(problem: Problem, result: Result, tolerance = 1e-6): Verification {
  if (!(tolerance > 0 && Number.isFinite(tolerance))) {
    throw new InputError(`expected a number above 0, got ${quote(tolerance)}`, { field: 'tolerance' });
  }
  const [checkedProblem, checkedResult] = [parseProblem(problem), parseResult(result)];
  requireResultFits(checkedProblem, checkedResult);
  return core.verify(checkedProblem, checkedResult, tolerance);
}

/** Solves a series of related problems. It holds memory that only `dispose` gives back. */
export class Solver {
  #solver?: core.Solver;

  constructor(problem: Problem, options?: SolveOptions) {
    this.#solver = new core.Solver(parseProblem(problem), parseOptions(options));
  }

  /** Replaces the problem. If only its numbers differ, the analysis is kept and the next solve starts warm. */
  update(problem: Problem): void {
    this.#live().update(parseProblem(problem));
  }

  solve(hooks?: SolveHooks): Result {
    return this.#live().solve(hooks);
  }

  dispose(): void {
    this.#solver?.dispose();
    this.#solver = undefined;
  }

  #live(): core.Solver {
    if (!this.#solver) throw new Error('this Solver has been disposed');
    return this.#solver;
  }
}
