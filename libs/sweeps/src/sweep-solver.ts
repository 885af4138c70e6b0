import {
  InputError,
  namedValues,
  type PointOutcome,
  type SolveHooks,
  type SolveOptions,
  type SweepTemplate,
} from '@coneyard/models';
import { PortfolioSolver } from '@coneyard/portfolio';
import { Solver } from '@coneyard/solver';
import { parametersOfAccount } from './accounts.js';
import { compileTemplate, type Instance } from './plan.js';

/** Solves the points of one template in any order. Each reuses the analysis and the solution of the one before. */
export class SweepSolver {
  private readonly instantiate: (values: ArrayLike<number>) => Instance;
  private readonly portfolios: PortfolioSolver;
  private solver?: Solver;

  constructor(
    private readonly template: SweepTemplate,
    private readonly options: SolveOptions = {},
  ) {
    this.instantiate = compileTemplate(template);
    this.portfolios = new PortfolioSolver(options);
  }

  /** `values` are in the order of the template's parameters. A point whose data are invalid fails alone. */
  solvePoint(index: number, values: ArrayLike<number>, hooks?: SolveHooks): PointOutcome {
    const outcome = this.describe(index, values);
    try {
      outcome.result = this.solve(this.instantiate(values), hooks);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcome.state = 'failed';
      outcome.error = error.message;
    }
    return outcome;
  }

  /** Frees the solver's memory. A later point sets it up again. */
  dispose(): void {
    this.portfolios.dispose();
    this.solver?.dispose();
    this.solver = undefined;
  }

  private describe(index: number, values: ArrayLike<number>): PointOutcome {
    const { accounts } = this.template;
    const parameters = namedValues(this.template.parameters, values);
    if (!accounts) return { index, parameters, state: 'completed' };
    parametersOfAccount(accounts, values[0]).forEach((value, k) => {
      if (!Number.isNaN(value)) parameters[accounts.parameters[k]] = value;
    });
    return { index, parameters, account: accounts.ids[values[0]], state: 'completed' };
  }

  private solve(instance: Instance, hooks?: SolveHooks): PointOutcome['result'] {
    if ('portfolio' in instance) return this.portfolios.solve(instance.portfolio, hooks);
    if (this.solver) this.solver.update(instance.problem);
    else this.solver = new Solver(instance.problem, { ...this.options, immutableProblems: true });
    return this.solver.solve(hooks);
  }
}
