import { constantOf, type Affine } from '../affine.js';
import type { Box, Relaxed } from '../conic-relaxation.js';
import { DualSimplex, type Basis, type SimplexOutcome } from '../simplex/dual-simplex.js';
import { LinearProgram } from '../simplex/linear-program.js';
import { ABSENT, type LinearRow } from '../simplex/rows.js';
import type { Row, Statement } from '../statement.js';
import { ConeCuts } from './cone-cuts.js';
import { CutBuilder } from './cuts.js';
import { gomoryCuts } from './gomory.js';
import type { LiftedProblem } from './lift.js';
import { typicalSizes } from './scaling.js';

/** Scaled bounds beyond this are left out, which only relaxes the problem. */
const LARGEST_BOUND = 1e9;
const PROBE_ITERATIONS = 20;
/** How far a tangent plane must cut a point off, in scaled units: in passing, and when the bound must be exact. */
const COARSE_VIOLATION = 1e-4;
const FINE_VIOLATION = 1e-7;
const ROUNDS_IN_PASSING = 3;
const MOST_ROUNDS = 25;
/** Another round of planes is worth its time if the last closed this share of the distance to the cutoff. */
const WORTHWHILE_GAIN = 0.15;
/** Where first rounds usually close less than this, only one node in so many gets any. */
const LEAST_USUAL_GAIN = 0.05;
const RETRY_PERIOD = 10;
const GOMORY_ROUNDS = 30;
/** A cut is dropped when it has been inactive for this many solves. */
const IDLE_AGE = 40;

/** Younger cuts are dropped too while there are more than this many for each variable. */
const MOST_CUTS_PER_VARIABLE = 2;

/** A linear relaxation in which tangent planes stand in for the cones. More are added wherever a solution needs them. */
export class OuterApproximation {
  private readonly simplex: DualSimplex;
  private readonly program: LinearProgram;
  private readonly builder: CutBuilder;
  private readonly coneCuts: ConeCuts;
  private readonly sizes: Float64Array;
  /** The variable of each column, and the column of each variable. A fixed variable has none. */
  private readonly variables: number[];
  private readonly columnOf: Int32Array;
  private readonly integers: number[];
  /** The objective is the program's times `unit`, plus `constant`. */
  private readonly unit: number;
  private readonly constant: number;
  private cutLimit = 0;
  /** A moving average of the share of the distance to the cutoff that a node's first round of planes closes. */
  private usualGain = 2 * LEAST_USUAL_GAIN;

  /** `sample` is the solution of the conic relaxation. */
  constructor(
    private readonly statement: Statement,
    private readonly lifted: LiftedProblem,
    sample: Float64Array | undefined,
    private readonly shouldStop: () => boolean,
  ) {
    const { lower, upper, objective, rows, cones } = lifted;
    this.sizes = typicalSizes(lifted, statement.isInteger, sample && lifted.lift(sample));
    this.variables = [...lower.keys()].filter((j) => lower[j] < upper[j]);
    this.integers = this.variables.filter((j) => statement.isInteger[j]);
    this.columnOf = new Int32Array(lower.length).fill(ABSENT);
    this.variables.forEach((j, column) => (this.columnOf[j] = column));

    const { index, values, constant } = this.inColumns(objective);
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const meanLog = values.reduce((sum, value) => sum + Math.log(Math.abs(value)), 0) / values.length;
    this.unit = Math.max(Math.exp(meanLog), 1e-4 * largest) || 1;
    this.constant = constant;
    const costs = new Float64Array(this.variables.length);
    index.forEach((column, k) => (costs[column] = values[k] / this.unit));
    const boundsOf = (bounds: number[], missing: number): Float64Array =>
      Float64Array.from(this.variables, (j) => ifModest(bounds[j] / this.sizes[j], missing));
    this.program = new LinearProgram(costs, boundsOf(lower, -Infinity), boundsOf(upper, Infinity));
    for (const row of rows) this.addRow(row);
    this.program.makeCutsLasting();

    this.builder = new CutBuilder(this.program);
    const scaledCones = cones.map((cone) => ({
      ...cone,
      entries: cone.entries.map((entry) => this.inColumns(entry)) as typeof cone.entries,
    }));
    this.coneCuts = new ConeCuts(scaledCones, this.builder);
    this.simplex = new DualSimplex(this.program, shouldStop);
    this.addCuts(this.coneCuts.initial());
    if (sample) this.addTangentsAt(sample);
  }

  get iterations(): number {
    return this.simplex.iterations;
  }

  /** Whether the bounds come from new tangent planes, and not from the linear rows alone. */
  get needsPlanes(): boolean {
    return this.lifted.cones.length > 0 && this.usualGain >= LEAST_USUAL_GAIN;
  }

  get basis(): Basis {
    return this.simplex.save();
  }

  set basis(basis: Basis) {
    this.simplex.restore(basis);
  }

  /** Adds planes while they raise the bound quickly, and in any case for the rounds that are owed to the solution. */
  solve(box: Box, cutoff: number, roundsOwed: (x: Float64Array) => number): Relaxed {
    this.setBox(box);
    this.dropIdleCuts();
    let relaxed = this.optimise(cutoff);
    let isWorthwhile = this.needsPlanes || this.simplex.solves % RETRY_PERIOD === 0;
    for (let round = 0; round < MOST_ROUNDS && relaxed.x && relaxed.bound < cutoff; round++) {
      const isFine = relaxed.bound === -Infinity || round < roundsOwed(relaxed.x);
      if (!isFine && (round >= ROUNDS_IN_PASSING || !isWorthwhile)) break;
      if (!this.separate(isFine ? FINE_VIOLATION : COARSE_VIOLATION) || this.shouldStop()) break;
      const before = relaxed.bound;
      relaxed = this.optimise(cutoff);
      if (isFine) continue;
      const distance = cutoff < Infinity ? cutoff - before : Math.abs(before - this.constant);
      const gain = Math.min(1, Math.max(0, (relaxed.bound - before) / distance)) || 0;
      if (round === 0) this.usualGain += (gain - this.usualGain) / RETRY_PERIOD;
      isWorthwhile = gain >= WORTHWHILE_GAIN;
    }
    return relaxed;
  }

  /** Adds Gomory cuts that last for the whole search, so `box` must hold for all of it. */
  strengthen(box: Box, cutoff: number): void {
    this.setBox(box);
    const isInteger = Uint8Array.from(this.variables, (j) => this.statement.isInteger[j] ?? 0);
    const bounds: number[] = [];
    const added = new Set<LinearRow>();
    for (let round = 0; round <= GOMORY_ROUNDS && !this.shouldStop(); round++) {
      const { bound, x } = this.solve(box, cutoff, () => 0);
      if (!x || !Number.isFinite(bound) || bound >= cutoff) return;
      bounds.push(bound);
      const hasStalled = round >= 3 && bound - bounds[round - 3] <= 0.02 * (bound - bounds[0]);
      if (hasStalled || round === GOMORY_ROUNDS) break;
      const cuts = gomoryCuts(this.simplex, isInteger, this.builder);
      if (!this.addCuts(cuts)) break;
      for (const cut of cuts) added.add(cut);
    }
    const paid = bounds[bounds.length - 1] - bounds[0] > 1e-6 * Math.abs(bounds[0]);
    this.simplex.dropIdleCuts(0);
    if (paid) this.program.makeCutsLasting();
  }

  /** A lower bound on the latest solve's problem with other bounds on one integer variable. */
  probe(variable: number, lower: number, upper: number, cutoff: number): number {
    const bound = this.simplex.probe(
      this.columnOf[variable],
      lower,
      upper,
      this.scaled(cutoff),
      PROBE_ITERATIONS,
    );
    return this.unscaled(bound);
  }

  addTangentsAt(point: Float64Array): void {
    const x = this.lifted.lift(point);
    this.addCuts(this.coneCuts.touching(Float64Array.from(this.variables, (j) => x[j] / this.sizes[j])));
  }

  private setBox({ lower, upper }: Box): void {
    for (const j of this.integers) {
      this.program.lower[this.columnOf[j]] = ifModest(lower[j], -Infinity);
      this.program.upper[this.columnOf[j]] = ifModest(upper[j], Infinity);
    }
  }

  private optimise(cutoff: number): Relaxed {
    const { bound, isFeasible }: SimplexOutcome = this.simplex.solve(
      this.scaled(cutoff),
      1000 + 5 * this.program.rows.length,
    );
    if (!isFeasible) return { bound: this.unscaled(bound) };
    const x = this.statement.lower.slice();
    for (let column = 0; column < this.variables.length && this.variables[column] < x.length; column++) {
      x[this.variables[column]] = this.simplex.x[column] * this.sizes[this.variables[column]];
    }
    return { bound: this.unscaled(bound), x, reducedCost: this.reducedCost };
  }

  /** It holds until the next solve or probe. */
  private readonly reducedCost = (variable: number): number => {
    const column = this.columnOf[variable];
    return column === ABSENT ? 0 : this.unit * this.program.reducedCosts[column];
  };

  private separate(violation: number): boolean {
    return this.addCuts(this.coneCuts.separating(this.simplex.x, violation));
  }

  private addCuts(cuts: LinearRow[]): boolean {
    for (const cut of cuts) {
      cut.lastActive = this.simplex.solves;
      this.program.add(cut);
    }
    return cuts.length > 0;
  }

  private dropIdleCuts(): void {
    if (this.program.cutCount <= this.cutLimit) return;
    this.simplex.dropIdleCuts(IDLE_AGE);
    const most = MOST_CUTS_PER_VARIABLE * this.program.size + 100;
    for (let age = IDLE_AGE >> 1; age > 0 && this.program.cutCount > most; age >>= 1)
      this.simplex.dropIdleCuts(age);
    this.cutLimit = 1.25 * this.program.cutCount + 50;
  }

  /** A little above the cutoff, so that a bound that reaches it still does after rounding. */
  private scaled(cutoff: number): number {
    const value = (cutoff - this.constant) / this.unit;
    return value + (4 * Number.EPSILON * (Math.abs(cutoff) + Math.abs(this.constant))) / this.unit;
  }

  private unscaled(bound: number): number {
    return bound * this.unit + this.constant;
  }

  private inColumns({ index, values, constant }: Affine): Affine {
    const affine = constantOf(constant);
    index.forEach((j, k) => {
      if (this.columnOf[j] === ABSENT) affine.constant += values[k] * this.lifted.lower[j];
      else {
        affine.index.push(this.columnOf[j]);
        affine.values.push(values[k] * this.sizes[j]);
      }
    });
    return affine;
  }

  private addRow({ affine, lower, upper }: Row): void {
    const { index, values, constant } = this.inColumns(affine);
    const length = Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
    if (length === 0) return;
    this.program.add({
      index: Int32Array.from(index),
      values: Float64Array.from(values, (value) => value / length),
      lower: ifModest((lower - constant) / length, -Infinity),
      upper: ifModest((upper - constant) / length, Infinity),
      id: ABSENT,
      lastActive: 0,
    });
  }
}

function ifModest(bound: number, missing: number): number {
  return Math.abs(bound) <= LARGEST_BOUND ? bound : missing;
}
