import type { Problem, Result, SolveHooks, SolveOptions } from '@coneyard/models';
import { resultOf } from './solve/result.js';
import { diagnose } from './solve/diagnose.js';
import { Workspace } from './memory/workspace.js';
import { solveCold, solveWarm } from './solve/fallbacks.js';
import { ProblemCache } from './solve/problem-cache.js';
import { modelOf, quadraticOf, type Model } from './model/model.js';
import { isMultipleOf, requireConvex } from './prepare/convexity.js';
import { Monitor } from './ipm/monitor.js';
import type { RowMatrix } from './sparse/row-matrix.js';

/** Set up once, then update and solve many times. */
export class Solver {
  private cache?: ProblemCache = new ProblemCache();
  private current?: { problem: Problem; model: Model };
  private knownConvex?: RowMatrix;
  private setUpSeconds = 0;

  constructor(
    problem: Problem,
    private readonly options: SolveOptions = {},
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
    this.current = undefined;
    const model = modelOf(problem);
    const { quadratic } = model;
    if (quadratic.index.length > 0 && !(this.knownConvex && isMultipleOf(quadratic, this.knownConvex))) {
      requireConvex(quadratic, model.sign, cache.workspace);
      this.knownConvex = quadratic;
    }
    cache.load(model);
    this.current = { problem, model };
    this.setUpSeconds = (performance.now() - started) / 1000;
  }

  solve(hooks: SolveHooks = {}): Result {
    const cache = this.liveCache();
    if (!this.current) throw new Error('the solver holds no problem: its last update failed');
    const { problem, model } = this.current;
    const monitor = new Monitor(this.options, hooks, this.setUpSeconds);
    this.setUpSeconds = 0;
    monitor.sayHeadings(cache.load(model).embedding.data, cache.factorSize.entries);
    const warm = this.options.warmStart === false ? undefined : solveWarm(cache, model, monitor);
    const { answer, termination } = warm ?? solveCold(cache, model, monitor);
    const diagnosed = termination === 'converged' ? diagnose(model, answer, monitor) : answer;
    const result = resultOf(problem, model, diagnosed, termination, monitor.iterations);
    monitor.say(() => `${result.status} (${termination}) after ${monitor.iterations} iterations`);
    result.solveSeconds = monitor.seconds;
    return result;
  }

  /** Gives the memory back. */
  dispose(): void {
    this.cache?.workspace.release();
    this.cache = this.current = this.knownConvex = undefined;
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

/** Throws an InputError if the objective is not convex. */
export function assertConvex(problem: Problem): void {
  if (!problem.objective.quadratic) return;
  const workspace = Workspace.acquire();
  try {
    requireConvex(quadraticOf(problem), problem.objective.sense === 'maximize' ? -1 : 1, workspace);
  } finally {
    workspace.release();
  }
}
