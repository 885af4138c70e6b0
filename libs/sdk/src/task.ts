import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { isDeepStrictEqual } from 'node:util';
import {
  problemStatus,
  readProblem,
  solutionVectors,
  writeProblem,
  type ProblemStatus,
} from '@coneyard/formats';
import {
  formatOfFileName,
  multiply,
  sliceOf,
  summariseResult,
  TaskBuilder,
  totalDim,
  type Duals,
  type Problem,
  type Result,
  type SolveOptions,
  type Status,
  type Termination,
} from '@coneyard/models';
import { solve } from './solve.js';

/** A problem built and solved with the calls of MOSEK's Optimizer API. The getters read the last `optimize`. */
export class Task extends TaskBuilder {
  #log?: (line: string) => void;
  #last?: { problem: Problem; result: Result };

  /** `log` receives the iteration log and the summary, a line at a time. `undefined` detaches it. */
  setLogStream(log: ((line: string) => void) | undefined): void {
    this.#log = log;
  }

  /** Solves on the calling thread. Returns how the solve ended; `getSolSta` tells what it found. */
  optimize(options?: SolveOptions): Termination {
    this.#last = undefined;
    const problem = this.toProblem();
    this.#last = { problem, result: solve(problem, options, { log: this.#log }) };
    return this.#last.result.termination;
  }

  /** Replaces the task by the problem in a file of any format. */
  readData(path: string): void {
    this.load(readProblem(readFileSync(path)));
    this.#last = undefined;
  }

  /** Writes the format that the name's ending asks for. A `.jtask` also gets the solution, if the task is unchanged since. */
  writeData(path: string): void {
    const [{ format, gzip }, problem] = [formatOfFileName(path), this.toProblem()];
    const isSolved = format === 'jtask' && isDeepStrictEqual(problem, this.#last?.problem);
    const text = writeProblem(problem, format, isSolved ? this.#solved() : undefined);
    writeFileSync(path, gzip ? gzipSync(text) : text);
  }

  /** Whether there is a solution of this kind, or of any: interior, integer, or basic, which there never is. */
  solutionDef(kind?: 'itr' | 'itg' | 'bas'): boolean {
    if (!this.#last) return false;
    return kind === undefined || kind === (this.#last.result.nodes === undefined ? 'itr' : 'itg');
  }

  /** What the result says of the problem, such as `prim_and_dual_feas` or `prim_infeas`. */
  getProSta(): ProblemStatus {
    return problemStatus(this.#lastSolve().problem, this.#solved());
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

  /** The entries of `getY` from `first` up to but not including `last`. */
  getYSlice(first: number, last: number): number[] {
    const y = this.getY();
    return sliceOf('constraint', y.length, first, last).map((i) => y[i]);
  }

  /** The constraints' values. */
  getXc(): number[] {
    return this.#vectors('x').xc;
  }

  /** The multipliers of the constraints' lower bounds. `getY` is these less those of `getSuc`. */
  getSlc(): number[] {
    return this.#vectors('duals').slc;
  }

  getSuc(): number[] {
    return this.#vectors('duals').suc;
  }

  /** The multipliers of the variables' lower bounds. */
  getSlx(): number[] {
    return this.#vectors('duals').slx;
  }

  getSux(): number[] {
    return this.#vectors('duals').sux;
  }

  /** The variable bounds' multipliers, MOSEK's slx - sux. */
  getReducedCosts(): number[] {
    return [...this.#duals().variables];
  }

  /** The multipliers of one affine conic constraint, in the order of its expressions. */
  getAccDotY(acc: number): number[] {
    return this.#ofAcc(acc, this.#duals().conic);
  }

  /** The vector that an affine conic constraint holds in its domain, at the solution. */
  evaluateAcc(acc: number): number[] {
    const { conic } = this.#lastSolve().problem;
    const products = conic ? multiply(conic.matrix, this.#part('x'), totalDim(conic.cones)) : [];
    return this.#ofAcc(
      acc,
      products.map((product, row) => product + (conic?.offset?.[row] ?? 0)),
    );
  }

  #ofAcc(acc: number, conicRows: number[]): number[] {
    const [start, end] = this.accRows(acc);
    if (end > conicRows.length) throw new Error(`ACC ${acc} was added after the last optimize()`);
    return conicRows.slice(start, end);
  }

  /** Throws if the result lacks the part that the caller wants. */
  #vectors(part: 'x' | 'duals'): ReturnType<typeof solutionVectors> {
    this.#part(part);
    return solutionVectors(this.#lastSolve().problem, this.#solved());
  }

  #lastSolve(): { problem: Problem; result: Result } {
    if (!this.#last) throw new Error('the task has no result; call optimize() first');
    return this.#last;
  }

  #solved(): Result {
    return this.#lastSolve().result;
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
