import type { Problem, Result, SolveHooks, SolveOptions, Termination } from '@coneyard/models';
import { solve } from '../solver.js';
import { ConicRelaxation } from './conic-relaxation.js';
import { DEFAULT_INTEGER_GAP, objectiveScaleOf, relativeGap } from './gap.js';
import { LiftedProblem } from './outer/lift.js';
import { OuterApproximation } from './outer/outer-approximation.js';
import { Domain } from './presolve/domain.js';
import { presolve } from './presolve/presolve.js';
import { rowCheckOf } from './row-check.js';
import { SearchLog } from './search-log.js';
import { Incumbent } from './search/incumbent.js';
import { Search } from './search/search.js';
import { statementOf, type Statement } from './statement.js';

const DEFAULT_TOLERANCE = 1e-8;
/** As for a continuous problem, an answer that misses the tolerance is still claimed if it is within this. */
const REDUCED_ACCURACY = 1e-6;

/** One search for a problem's best integer point, with its limits, its log and its result. */
export class BranchAndBound {
  private readonly scale: number;
  private readonly statement: Statement;
  private readonly incumbent: Incumbent;
  private readonly rowError: (x: Float64Array) => number;
  private readonly log: SearchLog;
  private readonly tolerance: number;
  private readonly rootBound: number;
  private readonly startedAt: number;
  private search?: Search;
  private interruption?: Termination;
  private iterations: number;

  /** `relaxation` is the result without integrality. */
  constructor(
    problem: Problem,
    private readonly options: SolveOptions,
    private readonly hooks: SolveHooks,
    private readonly relaxation: Result,
  ) {
    const { status, termination, dualObjective, iterations, solveSeconds } = relaxation;
    this.startedAt = performance.now() - 1000 * solveSeconds;
    this.scale = objectiveScaleOf(problem, relaxation.primalObjective ?? Infinity);
    this.statement = statementOf(problem, this.scale);
    this.rowError = rowCheckOf(problem);
    this.log = new SearchLog(hooks);
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    this.iterations = iterations;
    const isProved = status === 'optimal' && dualObjective !== null;
    // The relaxation's error is relative to 1 + |objective|, which may be much for a small objective.
    const error = termination === 'converged' ? this.tolerance : REDUCED_ACCURACY;
    this.rootBound = isProved
      ? this.scale * dualObjective - Math.abs(this.scale) * error * (1 + Math.abs(dualObjective))
      : -Infinity;
    const isOutOfIterations = termination === 'iteration_limit' && options.maxIterations !== undefined;
    if (isOutOfIterations || termination === 'cancelled') this.interruption = termination;
    this.incumbent = new Incumbent(this.statement, {
      integerGap: options.integerGap ?? DEFAULT_INTEGER_GAP,
      tolerance: this.tolerance,
      isFeasible: (x) => this.rowError(x) <= Math.max(this.tolerance, REDUCED_ACCURACY),
    });
  }

  /** `hint` is a solution of a similar problem. */
  run(hint?: number[]): Result {
    if (this.shouldStop()) return this.result(this.rootBound);
    const presolved = presolve(this.statement, this.shouldStop);
    const domain = presolved && new Domain(presolved);
    if (presolved && domain?.propagate()) {
      const { relaxation } = this;
      const root =
        relaxation.status !== 'dual_infeas_cer' && relaxation.x ? Float64Array.from(relaxation.x) : undefined;
      this.search = this.searchOf(presolved, domain, root);
      this.report();
      this.search.run(
        root,
        hint && Float64Array.from(hint),
        () => this.log.isDue(this.seconds) && this.report(),
      );
    }
    this.report();
    return this.result(this.bound);
  }

  private searchOf(presolved: Statement, domain: Domain, root?: Float64Array): Search {
    const { statement, incumbent, shouldStop } = this;
    const lifted = LiftedProblem.of(presolved);
    const integers = [...statement.isInteger.keys()].filter((j) => statement.isInteger[j]);
    const open = integers.filter((j) => presolved.lower[j] < presolved.upper[j]);
    this.hooks.log?.(
      `branch and bound on ${open.length} integer variables, with ${lifted ? 'linear' : 'conic'} relaxations`,
    );
    const parts = {
      integers,
      incumbent,
      shouldStop,
      domain,
      original: new ConicRelaxation(statement, this.solveContinuous),
      conic: new ConicRelaxation(presolved, this.solveContinuous),
      outer: lifted && new OuterApproximation(presolved, lifted, root, shouldStop),
      onIncumbent: () => this.report(),
    };
    return new Search(parts, this.rootBound);
  }

  private get seconds(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  private get bound(): number {
    return this.incumbent.lifted(this.search?.tree.bound ?? Infinity);
  }

  private readonly shouldStop = (): boolean => {
    if (this.interruption) return true;
    if (this.hooks.shouldCancel?.()) this.interruption = 'cancelled';
    else if (this.seconds >= (this.options.timeLimitSeconds ?? Infinity)) this.interruption = 'time_limit';
    return this.interruption !== undefined;
  };

  private readonly solveContinuous = (problem: Problem): Result => {
    const { tolerance, maxIterations, polish } = this.options;
    const result = solve(problem, { tolerance, maxIterations, polish }, { shouldCancel: this.shouldStop });
    this.iterations += result.iterations;
    return result;
  };

  private inUserUnits(value: number): number | null {
    return Number.isFinite(value) ? value / this.scale + 0 : null;
  }

  private report(): void {
    const [incumbent, bound] = [this.inUserUnits(this.incumbent.value), this.inUserUnits(this.bound)];
    const { nodes = 0, openCount: open = 0 } = this.search?.tree ?? {};
    this.log.write({
      nodes,
      open,
      incumbent,
      bound,
      gap: relativeGap(incumbent, bound),
      seconds: this.seconds,
    });
  }

  private verdict(bound: number): Pick<Result, 'status' | 'termination'> {
    const { x, value } = this.incumbent;
    const allowed = (this.options.integerGap ?? DEFAULT_INTEGER_GAP) * Math.abs(value);
    const isWithin = (error: number): boolean =>
      x !== undefined &&
      value - bound <= Math.max(allowed, error * (1 + Math.abs(value))) &&
      this.rowError(x) <= error;
    if (isWithin(this.tolerance)) return { status: 'optimal', termination: 'converged' };
    if (this.interruption) return { status: 'unknown', termination: this.interruption };
    if (isWithin(REDUCED_ACCURACY)) return { status: 'optimal', termination: 'reduced_accuracy' };
    return { status: 'unknown', termination: bound === Infinity ? 'integer_infeasible' : 'stalled' };
  }

  private result(scaledBound: number): Result {
    const { x, value } = this.incumbent;
    const [primalObjective, bound] = [this.inUserUnits(value), this.inUserUnits(scaledBound)];
    return {
      ...this.verdict(scaledBound),
      primalObjective,
      dualObjective: bound,
      x: x ? Array.from(x, (entry) => entry + 0) : null,
      duals: null,
      residuals: {
        primal: x ? this.rowError(x) : null,
        dual: null,
        gap: relativeGap(primalObjective, bound),
      },
      iterations: this.iterations,
      solveSeconds: this.seconds,
      bound,
      integerGap: this.options.integerGap ?? DEFAULT_INTEGER_GAP,
      nodes: this.search?.tree.nodes ?? 0,
    };
  }
}
