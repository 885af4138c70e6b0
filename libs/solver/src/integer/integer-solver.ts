import {
  withoutIntegrality,
  type Problem,
  type Result,
  type SolveHooks,
  type SolveOptions,
} from '@coneyard/models';
import { Solver, type SolverOptions } from '../solver.js';
import { BranchAndBound } from './branch-and-bound.js';

/** The continuous solver, with branch and bound for a problem that has integer variables. */
export class IntegerSolver {
  private readonly relaxation: Solver;
  /** The latest problem's solution, whose integers are tried first in the next. */
  private previous?: number[];

  constructor(
    private problem: Problem,
    private readonly options: SolverOptions = {},
  ) {
    this.relaxation = new Solver(withoutIntegrality(problem), options);
  }

  get factorSize(): Solver['factorSize'] {
    return this.relaxation.factorSize;
  }

  update(problem: Problem): void {
    this.relaxation.update(withoutIntegrality(problem));
    this.problem = problem;
  }

  solve(hooks: SolveHooks = {}): Result {
    const { problem, options } = this;
    const relaxation = this.relaxation.solve(hooks);
    if (!problem.variables.integer?.length || options.relax) return relaxation;
    if (relaxation.status === 'prim_infeas_cer') return { ...relaxation, bound: null, nodes: 0 };
    const result =
      relaxation.status === 'dual_infeas_cer'
        ? this.confirmUnbounded(relaxation, hooks)
        : this.search(relaxation, hooks);
    hooks.log?.(`${result.status} (${result.termination}) after ${result.nodes} nodes`);
    return relaxation.notes ? { ...result, notes: relaxation.notes } : result;
  }

  dispose(): void {
    this.relaxation.dispose();
  }

  private search(relaxation: Result, hooks: SolveHooks): Result {
    const { problem, options, previous } = this;
    const hint =
      options.warmStart !== false && previous?.length === problem.variables.count ? previous : undefined;
    const result = new BranchAndBound(problem, options, hooks, relaxation).run(hint);
    this.previous = result.x?.slice() ?? previous;
    return result;
  }

  /** The relaxation's ray means nothing unless there is an integer point to start from. */
  private confirmUnbounded(relaxation: Result, hooks: SolveHooks): Result {
    const { problem, options } = this;
    const objective = { sense: problem.objective.sense, linear: problem.objective.linear.map(() => 0) };
    const { shouldCancel } = hooks;
    const found = new BranchAndBound({ ...problem, objective }, options, { shouldCancel }, relaxation).run();
    const { nodes, iterations, solveSeconds } = found;
    if (found.x) return { ...relaxation, iterations, solveSeconds, bound: null, nodes };
    return { ...found, dualObjective: null, bound: null };
  }
}

export function solveWithIntegers(problem: Problem, options?: SolveOptions, hooks?: SolveHooks): Result {
  const solver = new IntegerSolver(problem, options);
  try {
    return solver.solve(hooks);
  } finally {
    solver.dispose();
  }
}
