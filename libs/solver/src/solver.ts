import type { Problem, Result, SolveHooks, SolveOptions } from '@coneyard/models';
import { DEFAULT_TOLERANCE, Monitor } from './ipm/monitor.js';
import { Workspace } from './memory/workspace.js';
import { quadraticIn, type Model } from './model/model.js';
import { isMultipleOf } from './repair/convexity.js';
import { requireConvex } from './repair/rounded-quadratic.js';
import { isVouchedFor } from './repair/vouched.js';
import { findPlainContradiction } from './solve/contradictions.js';
import { ProblemCache } from './solve/problem-cache.js';
import { solveStatement } from './solve/solve-statement.js';
import { Statement } from './solve/statement.js';
import { detached, type RowMatrix } from './sparse/row-matrix.js';

export interface SolverOptions extends SolveOptions {
  /** A promise that no problem is edited in place, so that an update with the same Q need not read it again. */
  immutableProblems?: boolean;
}

/** Set up once, then update and solve many times. */
export class Solver {
  private cache?: ProblemCache = new ProblemCache();
  private current?: Statement;
  /** The last Q that was found convex, and the shifts of its diagonal that this took. */
  private knownConvex?: { quadratic: RowMatrix; shifts?: Float64Array; isCopy?: boolean };
  private setUpSeconds = 0;

  constructor(
    problem: Problem,
    private readonly options: SolverOptions = {},
  ) {
    try {
      this.update(problem);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** The entries of the factor, and the arithmetic operations that one factorisation takes. */
  get factorSize(): { entries: number; operations: number } {
    return this.cache?.factorSize ?? { entries: 0, operations: 0 };
  }

  /** Replaces the problem. If only its numbers differ, the analysis is kept and the next solve starts warm. */
  update(problem: Problem): void {
    const started = performance.now();
    const cache = this.liveCache();
    const previous = this.current;
    this.current = undefined;
    // The new model takes the place of the one whose Q this is.
    if (this.knownConvex && !this.knownConvex.isCopy)
      Object.assign(this.knownConvex, { quadratic: detached(this.knownConvex.quadratic), isCopy: true });
    const model = cache.modelOf(problem, this.options.immutableProblems);
    const isKept = previous?.given.quadratic === model.quadratic;
    const shifts = isKept ? previous.shifts : this.convexifyingShifts(problem, model);
    const statement = new Statement(problem, model, shifts);
    // A problem that follows a feasible one is feasible too, as a rule.
    if (!cache.hasSolution)
      statement.contradiction = findPlainContradiction(
        statement.convex,
        this.options.tolerance ?? DEFAULT_TOLERANCE,
      );
    if (!statement.contradiction) cache.load(statement.convex);
    this.current = statement;
    this.setUpSeconds = (performance.now() - started) / 1000;
  }

  solve(hooks: SolveHooks = {}): Result {
    const cache = this.liveCache();
    if (!this.current) throw new Error('the solver holds no problem: its last update failed');
    const monitor = new Monitor(this.options, hooks, this.setUpSeconds);
    this.setUpSeconds = 0;
    if (this.current.contradiction)
      monitor.say(() => 'the bounds that the constraints imply contradict each other');
    else monitor.sayHeadings(cache.load(this.current.convex).embedding.data, cache.factorSize.entries);
    const result = solveStatement(this.current, cache, monitor, this.options.warmStart !== false);
    monitor.say(() => `${result.status} (${result.termination}) after ${monitor.iterations} iterations`);
    result.solveSeconds = monitor.seconds;
    return result;
  }

  /** Gives the memory back. */
  dispose(): void {
    this.cache?.release();
    this.cache = this.current = this.knownConvex = undefined;
  }

  private convexifyingShifts({ objective }: Problem, { quadratic, sign }: Model): Float64Array | undefined {
    if (quadratic.index.length === 0 || isVouchedFor(objective)) return undefined;
    if (!this.knownConvex || !isMultipleOf(quadratic, this.knownConvex.quadratic))
      this.knownConvex = {
        quadratic,
        shifts: requireConvex(quadratic, sign, this.liveCache().workspace),
      };
    const ratio = quadratic.values[0] / this.knownConvex.quadratic.values[0];
    return this.knownConvex.shifts?.map((shift) => ratio * shift);
  }

  private liveCache(): ProblemCache {
    if (!this.cache) throw new Error('the solver has been disposed');
    return this.cache;
  }
}

export function solve(problem: Problem, options?: SolveOptions, hooks?: SolveHooks): Result {
  const solver = new Solver(problem, options);
  try {
    return solver.solve(hooks);
  } finally {
    solver.dispose();
  }
}

/** Throws an InputError if the objective is not convex, and rounding of Q does not explain that. */
export function assertConvex(problem: Problem): void {
  const sign = problem.objective.sense === 'maximize' ? -1 : 1;
  Workspace.lend((workspace) => requireConvex(quadraticIn(workspace, problem), sign, workspace));
}
