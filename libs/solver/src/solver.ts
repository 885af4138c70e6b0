import type { Problem, Result, SolveHooks, SolveOptions } from '@coneyard/models';
import { resultOf } from './answer.js';
import { confirmInfeasibility, diagnose } from './diagnose.js';
import { Workspace } from './kernel/workspace.js';
import { Ladder } from './ladder.js';
import { modelOf, quadraticOf, type Model } from './model.js';
import { isMultipleOf, requireConvex } from './prepare/convexity.js';
import { Run } from './run.js';
import type { RowMatrix } from './sparse/row-matrix.js';

/** Set up once, then update and solve many times. */
export class Solver {
  private ladder?: Ladder = new Ladder();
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
    return this.ladder?.factorSize ?? { entries: 0, operations: 0 };
  }

  /** Replaces the problem. If only its numbers differ, the analysis is kept and the next solve starts warm. */
  update(problem: Problem): void {
    const started = performance.now();
    const ladder = this.liveLadder();
    this.current = undefined;
    const model = modelOf(problem);
    const { quadratic } = model;
    if (quadratic.index.length > 0 && !(this.knownConvex && isMultipleOf(quadratic, this.knownConvex))) {
      requireConvex(quadratic, model.sign, ladder.workspace);
      this.knownConvex = quadratic;
    }
    ladder.load(model);
    this.current = { problem, model };
    this.setUpSeconds = (performance.now() - started) / 1000;
  }

  solve(hooks: SolveHooks = {}): Result {
    const ladder = this.liveLadder();
    if (!this.current) throw new Error('the solver holds no problem: its last update failed');
    const { problem, model } = this.current;
    const run = new Run(this.options, hooks, this.setUpSeconds);
    this.setUpSeconds = 0;
    const { answer, termination } = ladder.climb(model, run, {
      mayStartWarm: this.options.warmStart !== false,
      confirm: (suspicion) => confirmInfeasibility(model, suspicion, run),
    });
    const diagnosed = termination === 'converged' ? diagnose(model, answer, run) : answer;
    const result = resultOf(problem, model, diagnosed, termination, run.iterations);
    run.say(() => `${result.status} (${termination}) after ${run.iterations} iterations`);
    result.solveSeconds = run.seconds;
    return result;
  }

  /** Gives the memory back. */
  dispose(): void {
    this.ladder?.workspace.release();
    this.ladder = this.current = this.knownConvex = undefined;
  }

  private liveLadder(): Ladder {
    if (!this.ladder) throw new Error('the solver has been disposed');
    return this.ladder;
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
