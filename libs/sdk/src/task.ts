import {
  sliceOf,
  summariseResult,
  TaskBuilder,
  type Duals,
  type Result,
  type SolveOptions,
  type Status,
  type Termination,
} from '@coneyard/models';
import { solve } from './solve.js';

/** A problem built and solved with the calls of MOSEK's Optimizer API. The getters read the last `optimize`. */
export class Task extends TaskBuilder {
  #log?: (line: string) => void;
  #result?: Result;

  /** `log` receives the iteration log and the summary, a line at a time. `undefined` detaches it. */
  setLogStream(log: ((line: string) => void) | undefined): void {
    this.#log = log;
  }

  /** Solves on the calling thread. Returns how the solve ended; `getSolSta` tells what it found. */
  optimize(options?: SolveOptions): Termination {
    this.#result = undefined;
    this.#result = solve(this.toProblem(), options, { log: this.#log });
    return this.#result.termination;
  }

  /** Status, objectives, residuals and any conflicts as text, which also goes to the log stream. */
  solutionSummary(): string {
    const summary = summariseResult(this.#solved());
    for (const line of summary.split('\n')) this.#log?.(line);
    return summary;
  }

  getResult(): Result {
    return structuredClone(this.#solved());
  }

  getSolSta(): Status {
    return this.#solved().status;
  }

  getPrimalObj(): number {
    return this.#part('primalObjective');
  }

  getDualObj(): number {
    return this.#part('dualObjective');
  }

  /** The solution; with `dual_infeas_cer`, the ray along which the objective improves. */
  getXx(): number[] {
    return [...this.#part('x')];
  }

  /** The entries of `getXx` from `first` up to but not including `last`. */
  getXxSlice(first: number, last: number): number[] {
    const x = this.#part('x');
    return sliceOf('variable', x.length, first, last).map((j) => x[j]);
  }

  /** The linear constraints' multipliers; with `prim_infeas_cer`, their part of the certificate. */
  getY(): number[] {
    return [...this.#duals().constraints];
  }

  /** The variable bounds' multipliers, MOSEK's slx - sux. */
  getReducedCosts(): number[] {
    return [...this.#duals().variables];
  }

  /** The multipliers of one affine conic constraint, in the order of its expressions. */
  getAccDotY(acc: number): number[] {
    const [start, end] = this.accRows(acc);
    const { conic } = this.#duals();
    if (end > conic.length) throw new Error(`ACC ${acc} was added after the last optimize()`);
    return conic.slice(start, end);
  }

  #solved(): Result {
    if (!this.#result) throw new Error('the task has no result; call optimize() first');
    return this.#result;
  }

  #duals(): Duals {
    return this.#part('duals');
  }

  #part<Key extends keyof Result>(key: Key): NonNullable<Result[Key]> {
    const { status, [key]: part } = this.#solved();
    if (part == null) throw new Error(`a result with the status ${status} has no ${key}`);
    return part;
  }
}
