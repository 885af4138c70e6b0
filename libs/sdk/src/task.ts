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
  type MatrixVariables,
  type Problem,
  type Result,
  type SolveOptions,
  type Status,
  type Termination,
} from '@coneyard/models';
import { solve } from './solve.js';

interface LastSolve {
  problem: Problem;
  result: Result;
  /** Their entries follow the scalar variables in the Problem, and their cones the ACCs. */
  matrices: MatrixVariables;
}

/** A problem built and solved with the calls of MOSEK's Optimizer API. The getters read the last `optimize`. */
export class Task extends TaskBuilder {
  #log?: (line: string) => void;
  #last?: LastSolve;

  /** `log` receives the iteration log and the summary, a line at a time. `undefined` detaches it. */
  setLogStream(log: ((line: string) => void) | undefined): void {
    this.#log = log;
  }

  /** Solves on the calling thread. Returns how the solve ended; `getSolSta` tells what it found. */
  optimize(options?: SolveOptions): Termination {
    this.#last = undefined;
    const problem = this.toProblem();
    this.#last = {
      problem,
      matrices: this.matrixVariables(),
      result: solve(problem, options, { log: this.#log }),
    };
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
    return this.#ofScalars(this.#part('x'));
  }

  /** The entries of `getXx` from `first` up to but not including `last`. */
  getXxSlice(first: number, last: number): number[] {
    const x = this.getXx();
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
    return this.#ofScalars(this.#vectors('duals').slx);
  }

  getSux(): number[] {
    return this.#ofScalars(this.#vectors('duals').sux);
  }

  /** The variable bounds' multipliers, MOSEK's slx - sux. */
  getReducedCosts(): number[] {
    return this.#ofScalars(this.#duals().variables);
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

  /** A semidefinite variable's lower triangle, column by column. */
  getBarXj(barVar: number): number[] {
    return this.#matricesWith(barVar).primal(this.#part('x'), barVar);
  }

  /** The lower triangle of its dual matrix. */
  getBarSj(barVar: number): number[] {
    return this.#matricesWith(barVar).dual(this.#duals().conic, barVar);
  }

  #matricesWith(barVar: number): MatrixVariables {
    const { matrices } = this.#lastSolve();
    if (this.barIndex(barVar) < matrices.orders.length) return matrices;
    throw new Error(`semidefinite variable ${barVar} was added after the last optimize()`);
  }

  #ofScalars(byVariable: number[]): number[] {
    return byVariable.slice(0, byVariable.length - this.#lastSolve().matrices.size);
  }

  #ofAcc(acc: number, conicRows: number[]): number[] {
    const [start, end] = this.accRows(acc);
    if (end > conicRows.length - this.#lastSolve().matrices.size)
      throw new Error(`ACC ${acc} was added after the last optimize()`);
    return conicRows.slice(start, end);
  }

  /** Throws if the result lacks the part that the caller wants. */
  #vectors(part: 'x' | 'duals'): ReturnType<typeof solutionVectors> {
    this.#part(part);
    return solutionVectors(this.#lastSolve().problem, this.#solved());
  }

  #lastSolve(): LastSolve {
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
