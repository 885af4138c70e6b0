import {
  ITERATION_HEADINGS,
  iterationLine,
  type IterationRecord,
  type SolveOptions,
  type Termination,
  type TracingHooks,
} from '@coneyard/models';
import type { Progress } from './progress.js';
import type { Model } from '../model/model.js';

export const DEFAULT_TOLERANCE = 1e-8;
const DEFAULT_MAX_ITERATIONS = 200;
/** A solve that only improves an answer gives up after this many. */
const AUXILIARY_ITERATIONS = 60;

/** One call of `solve`: its limits, its clock and its log, which all its restarts share. */
export class Monitor {
  iterations = 0;
  readonly tolerance: number;
  readonly polish: boolean;
  private readonly started: number;
  private iterationLimit: number;

  constructor(
    private readonly options: SolveOptions,
    private readonly hooks: TracingHooks,
    setUpSeconds: number,
  ) {
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
    this.iterationLimit = options.maxIterations ?? DEFAULT_MAX_ITERATIONS;
    this.polish = options.polish ?? false;
    this.started = performance.now() - 1000 * setUpSeconds;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Why no further step may be taken, if so. */
  interruption(): Termination | undefined {
    const { timeLimitSeconds } = this.options;
    if (this.hooks.shouldCancel?.()) return 'cancelled';
    if (timeLimitSeconds !== undefined && this.seconds >= timeLimitSeconds) return 'time_limit';
    return this.iterations >= this.iterationLimit ? 'iteration_limit' : undefined;
  }

  say(line: () => string): void {
    this.hooks.log?.(line());
  }

  sayHeadings(
    { columnCount, rowCount }: { columnCount: number; rowCount: number },
    factorEntries: number,
  ): void {
    this.say(
      () =>
        `${columnCount} columns and ${rowCount} rows after presolve; ${factorEntries} entries in the factor`,
    );
    this.say(() => ITERATION_HEADINGS);
  }

  /** Allows a few iterations, which whatever follows does not pay for. */
  onTrial<T>(iterations: number, solve: () => T): T {
    const limit = this.iterationLimit;
    this.iterationLimit = Math.min(limit, this.iterations + iterations);
    const outcome = solve();
    this.iterationLimit = limit + this.iterations;
    return outcome;
  }

  /** Solves another problem, unlogged, within what is left of the limits. */
  auxiliary<T>(tolerance: number, solve: (monitor: Monitor) => T): T {
    const { timeLimitSeconds } = this.options;
    const maxIterations = Math.min(AUXILIARY_ITERATIONS, this.iterationLimit - this.iterations);
    const { shouldCancel } = this.hooks;
    const monitor = new Monitor(
      { tolerance, maxIterations, timeLimitSeconds },
      { shouldCancel },
      this.seconds,
    );
    const outcome = solve(monitor);
    this.iterations += monitor.iterations;
    return outcome;
  }

  /** Solves several problems, unlogged. Each may use the iterations that are left, and the longest one counts. */
  sideBySide<Part, T>(parts: Part[], solve: (part: Part, monitor: Monitor) => T): T[] {
    const options = { ...this.options, maxIterations: this.iterationLimit - this.iterations };
    const before = this.iterations;
    return parts.map((part) => {
      const monitor = new Monitor(options, { shouldCancel: this.hooks.shouldCancel }, this.seconds);
      const outcome = solve(part, monitor);
      this.iterations = Math.max(this.iterations, before + monitor.iterations);
      return outcome;
    });
  }

  record({ sign, constant }: Model, progress: Progress, mu: number, step: number): void {
    if (!this.hooks.log && !this.hooks.onIteration) return;
    const record: IterationRecord = {
      iteration: this.iterations,
      primalObjective: sign * (progress.primalValue + constant),
      dualObjective: sign * (progress.dualValue + constant),
      primalResidual: progress.primal,
      dualResidual: progress.dual,
      gap: progress.gap,
      mu,
      step,
      seconds: this.seconds,
    };
    this.hooks.onIteration?.(record);
    if (this.hooks.logIteration) this.hooks.logIteration(record);
    else this.say(() => iterationLine(record));
  }
}
