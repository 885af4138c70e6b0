import {
  InputError,
  namedValues,
  type PointOutcome,
  type SolveHooks,
  type SolveOptions,
  type SweepTemplate,
} from '@coneyard/models';
import { optionsForPortfolio } from '@coneyard/portfolio';
import { Solver } from '@coneyard/solver';
import { compileTemplate, type Instance } from './plan.js';

/** Solves the points of one template in any order. Each reuses the analysis and the solution of the one before. */
export class SweepSolver {
  private readonly parameters: string[];
  private readonly instantiate: (values: ArrayLike<number>) => Instance;
  private readonly options: SolveOptions;
  private solver?: Solver;

  constructor(template: SweepTemplate, options: SolveOptions = {}) {
    this.parameters = template.parameters;
    this.instantiate = compileTemplate(template);
    this.options = template.portfolio ? optionsForPortfolio(template.portfolio, options) : options;
  }

  /** `values` are in the order of the template's parameters. A point whose data are invalid fails alone. */
  solvePoint(index: number, values: ArrayLike<number>, hooks?: SolveHooks): PointOutcome {
    const parameters = namedValues(this.parameters, values);
    try {
      const { problem, explain } = this.instantiate(values);
      if (this.solver) this.solver.update(problem);
      else this.solver = new Solver(problem, this.options);
      const solved = this.solver.solve(hooks);
      const result = explain ? { ...solved, portfolio: explain(solved) } : solved;
      return { index, parameters, state: 'completed', result };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { index, parameters, state: 'failed', error: error.message };
    }
  }

  /** Frees the solver's memory. A later point sets it up again. */
  dispose(): void {
    this.solver?.dispose();
    this.solver = undefined;
  }
}
