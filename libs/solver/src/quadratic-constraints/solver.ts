import type { Problem, Result, SolveHooks, SolveOptions } from '@coneyard/models';
import { IntegerSolver } from '../integer/integer-solver.js';
import type { SolverOptions } from '../solver.js';
import { confirmed } from './confirm.js';
import { hasQuadraticConstraints, Restatement } from './restatement.js';

/** The solver for every Problem. It hands quadratic constraints on as cones, and the rest as it is. */
export class GeneralSolver {
  private readonly conic: IntegerSolver;
  private restatement?: Restatement;
  private restatingSeconds = 0;
  /** After an update that was refused, the solver must not answer for the problem before it. */
  private isCurrent = true;

  constructor(
    problem: Problem,
    private readonly options: SolverOptions = {},
  ) {
    // Polishing is the cheapest way to accurate multipliers, of which a search has none.
    const needsPolish =
      hasQuadraticConstraints(problem) && (options.relax || !problem.variables.integer?.length);
    this.conic = new IntegerSolver(
      this.restate(problem),
      needsPolish ? { ...options, polish: true } : options,
    );
  }

  get factorSize(): IntegerSolver['factorSize'] {
    return this.conic.factorSize;
  }

  update(problem: Problem): void {
    this.isCurrent = false;
    this.conic.update(this.restate(problem));
    this.isCurrent = true;
  }

  solve(hooks: SolveHooks = {}): Result {
    const { restatement, restatingSeconds } = this;
    if (!this.isCurrent) throw new Error('the solver holds no problem: its last update failed');
    if (!restatement) return this.conic.solve(hooks);
    const started = performance.now();
    const found = restatement.originalResult(this.conic.solve(hooks));
    const result = confirmed(restatement.original, found, this.options, hooks);
    this.restatingSeconds = 0;
    return {
      ...result,
      solveSeconds: Math.max(result.solveSeconds, (performance.now() - started) / 1000) + restatingSeconds,
    };
  }

  dispose(): void {
    this.conic.dispose();
  }

  private restate(problem: Problem): Problem {
    const started = performance.now();
    this.restatement = hasQuadraticConstraints(problem) ? new Restatement(problem) : undefined;
    this.restatingSeconds = (performance.now() - started) / 1000;
    return this.restatement?.problem ?? problem;
  }
}

export function solve(problem: Problem, options?: SolveOptions, hooks?: SolveHooks): Result {
  const solver = new GeneralSolver(problem, options);
  try {
    return solver.solve(hooks);
  } finally {
    solver.dispose();
  }
}
