import {
  emptyResult,
  type Backtest,
  type Infeasibility,
  type PlannedPortfolio,
  type PortfolioSolution,
  type Problem,
  type Result,
  type SolveHooks,
  type SolveOptions,
} from '@coneyard/models';
import { solve, Solver } from '@coneyard/solver';
import { coversTail, withTailOnly } from './backtest/tail.js';
import { Walk } from './backtest/walk.js';
import { mandateOf, type Mandate } from './mandate/mandate.js';
import { MarketReader } from './market/market.js';
import { Formulator } from './model/objectives.js';
import { explainInfeasibility, isInfeasible } from './report/infeasibility.js';
import { mayBeAtLeastRisk, withRoomAboveLeastRisk } from './report/least-risk.js';
import { assetFiguresOf, reportOf } from './report/report.js';
import { weightsOf } from './report/weights.js';

interface Optimum {
  mandate: Mandate;
  result: Result;
  weights?: number[];
  infeasibility?: Infeasibility;
}

/** One time limit for the estimates and for all the solves that a portfolio takes. */
class Deadline {
  private readonly end: number;

  constructor(
    seconds = Infinity,
    private readonly shouldCancel?: () => boolean,
  ) {
    this.end = performance.now() + 1000 * seconds;
  }

  readonly shouldStop = (): boolean => performance.now() >= this.end || (this.shouldCancel?.() ?? false);

  /** Runs a solve that heeds `shouldStop`, unless it is too late to begin. */
  within(solveIt: () => Result): Result {
    const result = this.shouldStop() ? emptyResult('cancelled') : solveIt();
    return result.termination === 'cancelled' && !this.shouldCancel?.() && performance.now() >= this.end
      ? { ...result, termination: 'time_limit' }
      : result;
  }
}

/** Solves one portfolio after another. Each reuses the estimates, the analysis and the solution of the one before. */
export class PortfolioSolver {
  private readonly markets = new MarketReader();
  private readonly formulator = new Formulator();
  private solver?: Solver;

  /** `describesAssets` adds the figures of each asset held alone. */
  constructor(
    private readonly options: SolveOptions = {},
    private readonly describesAssets = false,
  ) {}

  solve(portfolio: PlannedPortfolio, hooks: SolveHooks = {}): PortfolioSolution {
    const deadline = new Deadline(this.options.timeLimitSeconds, hooks.shouldCancel);
    const planned = portfolio.attachments?.notes ?? [];
    if (portfolio.backtest) return this.walk(portfolio, portfolio.backtest, hooks, deadline, planned);
    const mandate = this.mandateOf(portfolio);
    return this.solutionOf(this.optimise(mandate, hooks, deadline), [...planned, ...mandate.notes]);
  }

  /** Frees the solver's memory. A later portfolio sets it up again. */
  dispose(): void {
    this.solver?.dispose();
    this.solver = undefined;
  }

  private mandateOf(portfolio: PlannedPortfolio): Mandate {
    return mandateOf(portfolio, this.markets.read(portfolio));
  }

  /** Risk parity is about the weights and not the objective, so it is polished unless the user says otherwise. */
  private optionsFor({ objective }: Mandate): SolveOptions {
    return objective.type === 'risk_parity'
      ? { ...this.options, polish: this.options.polish ?? true }
      : this.options;
  }

  private solveOnce(mandate: Mandate, hooks: SolveHooks, deadline: Deadline): Optimum {
    const model = this.formulator.modelOf(mandate);
    const result = deadline.within(() => {
      if (this.solver) this.solver.update(model.problem);
      else this.solver = new Solver(model.problem, { ...this.optionsFor(mandate), immutableProblems: true });
      return this.solver.solve({ ...hooks, shouldCancel: deadline.shouldStop });
    });
    const { status, x, nodes } = result;
    // A search over integers that stops early still leaves a feasible portfolio.
    const isFeasible = status === 'optimal' || (status === 'unknown' && nodes !== undefined);
    return { mandate, result, weights: isFeasible && x ? weightsOf(mandate, model, x) : undefined };
  }

  private optimise(mandate: Mandate, hooks: SolveHooks, deadline: Deadline): Optimum {
    const first = this.solveOnce(mandate, hooks, deadline);
    const { result } = first;
    const aside = (problem: Problem): Result =>
      deadline.within(() => solve(problem, this.options, { shouldCancel: deadline.shouldStop }));
    const infeasibility = isInfeasible(result)
      ? explainInfeasibility(mandate, result.conflicts, aside)
      : undefined;
    if (!mayBeAtLeastRisk(mandate, result, infeasibility)) return { ...first, infeasibility };
    let { iterations, solveSeconds } = result;
    for (const { mandate: eased, note } of withRoomAboveLeastRisk(mandate, aside)) {
      const next = this.solveOnce(eased, hooks, deadline);
      iterations += next.result.iterations;
      solveSeconds += next.result.solveSeconds;
      const notes = [note, ...(next.result.notes ?? [])];
      if (next.weights) return { ...next, result: { ...next.result, iterations, solveSeconds, notes } };
    }
    return { ...first, infeasibility };
  }

  private solutionOf(
    { mandate, result, weights, infeasibility }: Optimum,
    given: string[],
  ): PortfolioSolution {
    const notes = [...given, ...(result.notes ?? [])];
    const assets = weights && this.describesAssets && assetFiguresOf(mandate);
    return {
      ...result,
      ...(notes.length > 0 && { notes }),
      portfolio: weights ? { ...reportOf(mandate, weights), ...(assets && { assets }) } : null,
      ...(infeasibility && { infeasibility }),
    };
  }

  private walk(
    portfolio: PlannedPortfolio,
    calendar: Backtest,
    hooks: SolveHooks,
    deadline: Deadline,
    notes: string[],
  ): PortfolioSolution {
    const walk = new Walk(portfolio, calendar);
    let [iterations, solveSeconds] = [0, 0];
    let last!: Optimum;
    const counted = (optimum: Optimum): Optimum => {
      iterations += optimum.result.iterations;
      solveSeconds += optimum.result.solveSeconds;
      return optimum;
    };
    const backtest = walk.run({
      mandateOf: (next) => this.mandateOf(next),
      decide: (mandate, date, isLast) => {
        // The last rebalance's solution is the Result, so it has every scenario.
        const reduced = isLast ? undefined : withTailOnly(mandate);
        const quick = reduced && counted(this.solveOnce(reduced, {}, deadline));
        const isEnough =
          quick?.result.status === 'optimal' &&
          quick.weights &&
          coversTail(quick.mandate, mandate, quick.weights);
        last = isEnough ? quick : counted(this.optimise(mandate, isLast ? hooks : {}, deadline));
        const { status, termination } = last.result;
        hooks.log?.(`${date}: ${status} (${termination})`);
        const reason = last.infeasibility?.message ?? `the solve ended as ${status} (${termination})`;
        const isInterrupted = termination === 'cancelled' || termination === 'time_limit';
        return { status, weights: status === 'optimal' ? last.weights : undefined, reason, isInterrupted };
      },
    });
    return { ...this.solutionOf(last, [...notes, ...walk.notes]), iterations, solveSeconds, backtest };
  }
}

/** Takes a portfolio from `planPortfolio`, which needs no dataset. */
export function solvePortfolio(
  portfolio: PlannedPortfolio,
  options?: SolveOptions,
  hooks?: SolveHooks,
): PortfolioSolution {
  const solver = new PortfolioSolver(options, true);
  try {
    return solver.solve(portfolio, hooks);
  } finally {
    solver.dispose();
  }
}
