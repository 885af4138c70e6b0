import type { Problem, Result, SolveHooks, SolveOptions } from '@coneyard/models';
import { resultOf } from './answer.js';
import { Attempt, type Outcome } from './attempt.js';
import { Instance } from './instance.js';
import { Workspace } from './kernel/workspace.js';
import { modelOf, quadraticOf, type Model } from './model.js';
import { isMultipleOf, requireConvex } from './prepare/convexity.js';
import { Run } from './run.js';
import type { RowMatrix } from './sparse/row-matrix.js';
import { STRATEGIES, type Strategy } from './strategies.js';

/** An answer that misses the tolerance is still claimed, as `reduced_accuracy`, if it is within this. */
const REDUCED_ACCURACY = 1e-6;

/** Set up once, then update and solve many times. */
export class Solver {
  private workspace?: Workspace = Workspace.acquire();
  private current?: { problem: Problem; model: Model };
  private instance?: Instance;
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
    const kkt = this.instance?.engine.embedding.kkt;
    return { entries: kkt?.factorEntries ?? 0, operations: kkt?.factorOperations ?? 0 };
  }

  /** Replaces the problem. If only its numbers differ, the analysis is kept and the next solve starts warm. */
  update(problem: Problem): void {
    const started = performance.now();
    this.current = undefined;
    const model = modelOf(problem);
    const { quadratic } = model;
    if (quadratic.index.length > 0 && !(this.knownConvex && isMultipleOf(quadratic, this.knownConvex))) {
      requireConvex(quadratic, model.sign, this.liveWorkspace());
      this.knownConvex = quadratic;
    }
    this.load(model, STRATEGIES[0]);
    this.current = { problem, model };
    this.setUpSeconds = (performance.now() - started) / 1000;
  }

  solve(hooks: SolveHooks = {}): Result {
    if (!this.current)
      throw new Error('the solver holds no problem: it was disposed, or its last update failed');
    const { problem, model } = this.current;
    const run = new Run(this.options, hooks, this.setUpSeconds);
    this.setUpSeconds = 0;
    const { answer, termination: ending } = this.climb(model, run);
    let termination = ending;
    if (ending === 'stalled' && answer.error <= Math.max(REDUCED_ACCURACY, run.tolerance)) {
      termination = answer.error <= run.tolerance ? 'converged' : 'reduced_accuracy';
    }
    const result = resultOf(problem, model, answer, termination);
    run.say(() => `${result.status} (${termination}) after ${run.iterations} iterations`);
    return { ...result, iterations: run.iterations, solveSeconds: run.seconds };
  }

  /** Gives the memory back. */
  dispose(): void {
    this.workspace?.release();
    this.workspace = this.instance = this.current = this.knownConvex = undefined;
  }

  private liveWorkspace(): Workspace {
    if (!this.workspace) throw new Error('the solver has been disposed');
    return this.workspace;
  }

  private load(model: Model, strategy: Strategy): Instance {
    const previous = this.instance;
    if (previous?.model === model && previous.strategy === strategy) return previous;
    // Forgotten first: a refusal part-way leaves the old engine overwritten.
    this.instance = undefined;
    return (this.instance = new Instance(model, strategy, this.liveWorkspace(), previous?.engine));
  }

  /** Tries a warm start, and then each strategy, until an attempt does not stall. */
  private climb(model: Model, run: Run): Outcome {
    let instance = this.load(model, STRATEGIES[0]);
    const { columnCount, rowCount } = instance.engine.embedding.data;
    run.say(
      () =>
        `${columnCount} columns and ${rowCount} rows after presolve; ${this.factorSize.entries} entries in the factor`,
    );
    run.sayHeadings();
    let best: Outcome | undefined;
    if (this.options.warmStart !== false && instance.startWarm()) {
      best = this.attempt(instance, run);
      if (best.termination !== 'stalled') return best;
    }
    for (const strategy of STRATEGIES) {
      if (best) run.say(() => `no more progress; trying ${strategy.name}`);
      instance = this.load(model, strategy);
      instance.engine.start.cold(strategy.fittedStart);
      const { answer, termination } = this.attempt(instance, run);
      if (termination === 'converged') return { answer, termination };
      best = { answer: best && best.answer.error < answer.error ? best.answer : answer, termination };
      if (termination !== 'stalled' || best.answer.error <= REDUCED_ACCURACY) break;
    }
    return best as Outcome;
  }

  private attempt(instance: Instance, run: Run): Outcome {
    const outcome = new Attempt(instance, run).iterate();
    if (outcome.termination === 'converged' && outcome.answer.status === 'optimal')
      instance.remember(instance.engine.best);
    return outcome;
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
