import { BasisFactor } from './basis-factor.js';
import type { LinearProgram } from './linear-program.js';
import { PRIMAL_TOLERANCE, RatioTest, type ActiveSet } from './ratio-test.js';
import { ABSENT, grown, type LinearRow } from './rows.js';

/** A multiplier of the wrong sign below this is taken for zero. */
const DUAL_NOISE = 1e-9;
/** Stands in for a missing bound against which a multiplier leans. */
const ARTIFICIAL_BOUND = 1e7;
/** The change in the costs that breaks ties in the ratio test. Bounds are proved with the true costs. */
const PERTURBATION = 4e-8;
/** The pivot is computed twice; a larger relative difference means that the updates have lost accuracy. */
const PIVOT_AGREEMENT = 1e-6;
const ITERATIONS_BETWEEN_POLLS = 64;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export interface Basis {
  rows: readonly LinearRow[];
  /** A multiplier of zero does not tell at which bound its constraint rests. */
  sides: Int8Array;
}

export interface SimplexOutcome {
  /** Proved from the data. Infinity if no point is feasible. */
  bound: number;
  /** Whether `x` satisfies every constraint. */
  isFeasible: boolean;
}

/**
 * The dual simplex method in active-set form. The basis B holds the normals of as many active constraints as there
 * are variables: x solves B'x = their bounds, and the multipliers solve B y = c. A cut that is not active is no
 * part of B, so cuts come and go without a new factorisation.
 */
export class DualSimplex {
  iterations = 0;
  solves = 0;
  readonly x: Float64Array;
  readonly active: ActiveSet;
  basis: LinearRow[];
  private readonly factor: BasisFactor;
  private readonly ratioTest: RatioTest;
  private readonly costs: Float64Array;
  /** By constraint: its value, its steepest-edge weight (0 while it is active), and its changes along two steps. */
  private values: Float64Array = new Float64Array(0);
  private weights: Float64Array = new Float64Array(0);
  private changes: Float64Array = new Float64Array(0);
  private products: Float64Array = new Float64Array(0);
  /** Zero between uses. */
  private readonly work: Float64Array;
  private readonly alpha: Float64Array;
  private readonly direction: Float64Array;
  /** How many constraints have a weight yet. The others start from 1. */
  private weighted = 0;
  private objective = 0;

  constructor(
    readonly program: LinearProgram,
    private readonly shouldStop: () => boolean,
  ) {
    const { size, costs, lower, upper } = program;
    const reals = (): Float64Array => new Float64Array(size);
    [this.x, this.work, this.alpha, this.direction] = [reals(), reals(), reals(), reals()];
    this.active = { ids: new Int32Array(size), multipliers: reals(), sides: new Int8Array(size) };
    this.costs = costs.map((cost, j) => {
      const range = upper[j] - lower[j];
      const size =
        (PERTURBATION * (1 + ((j * GOLDEN_RATIO) % 1))) / (range < Infinity ? Math.max(1, range) : 1);
      // Each cost leans towards a bound that exists, so that none makes the program unbounded.
      const hasLower = lower[j] > -Infinity;
      return hasLower && (cost >= 0 || range === Infinity)
        ? cost + size
        : upper[j] < Infinity
          ? cost - size
          : cost;
    });
    this.factor = new BasisFactor(size);
    this.ratioTest = new RatioTest(this.active);
    this.basis = program.rows.slice(0, size);
    this.factorise();
  }

  /** Stops early once the bound reaches `cutoff`. */
  solve(cutoff: number, maxIterations: number): SimplexOutcome {
    let outcome = this.iterate(cutoff, maxIterations, true);
    if (outcome.bound === -Infinity && this.factor.updateCount > 0) {
      this.factorise();
      outcome = this.iterate(cutoff, maxIterations, true);
    }
    this.solves++;
    for (const row of this.basis) row.lastActive = this.solves;
    return outcome;
  }

  /** The bound that a few iterations reach with other bounds on one variable. The basis and x stay as they were. */
  probe(variable: number, lower: number, upper: number, cutoff: number, maxIterations: number): number {
    const { program, active, factor, x } = this;
    if (factor.isStale) this.factorise();
    const [basis, multipliers, sides, point] = [
      this.basis.slice(),
      active.multipliers.slice(),
      active.sides.slice(),
      x.slice(),
    ];
    const [updateCount, oldLower, oldUpper] = [
      factor.updateCount,
      program.lower[variable],
      program.upper[variable],
    ];
    [program.lower[variable], program.upper[variable]] = [lower, upper];
    const weights = this.weights.slice(0, this.weighted);
    const { bound } = this.iterate(cutoff, maxIterations, false);
    this.weights.set(weights);
    [program.lower[variable], program.upper[variable]] = [oldLower, oldUpper];
    factor.keepUpdates(updateCount);
    this.basis = basis;
    active.multipliers.set(multipliers);
    active.sides.set(sides);
    x.set(point);
    return bound;
  }

  save(): Basis {
    return { rows: this.basis.slice(), sides: this.active.sides.slice() };
  }

  /** Returns to an earlier basis, and takes back any of its cuts that have been dropped. */
  restore({ rows, sides }: Basis): void {
    for (const row of rows) if (row.id === ABSENT) this.program.add(row);
    this.basis = rows.slice();
    this.active.sides.set(sides);
    this.weighted = 0;
    this.factorise();
  }

  /** Drops the cuts that have not been active for `age` solves. */
  dropIdleCuts(age: number): void {
    for (const row of this.basis) row.lastActive = this.solves;
    const weighted = this.program.rows.slice(0, this.weighted);
    this.program.keepCuts((cut) => this.solves - cut.lastActive <= age);
    this.weighted = 0;
    weighted.forEach((row, old) => {
      if (row.id !== ABSENT) this.weights[this.weighted++] = this.weights[old];
    });
  }

  /** The weights with which the basis's normals add up to a row's. They last until the next call. */
  express({ index, values }: LinearRow): Float64Array {
    for (let k = 0; k < index.length; k++) this.work[index[k]] = values[k];
    this.factor.solve(this.work, this.alpha);
    return this.alpha;
  }

  private factorise(): void {
    const { basis, work } = this;
    this.factor.factorise(basis, (place, variable) => {
      basis[place] = this.program.rows[variable];
      this.weighted = 0;
    });
    work.set(this.costs);
    this.factor.solve(work, this.active.multipliers);
  }

  /** Puts each active constraint at the bound that its multiplier asks for, and computes x from them. */
  private placePoint(): void {
    const { program, basis, work, x } = this;
    const { lower, upper } = program;
    const { ids, multipliers, sides } = this.active;
    if (this.values.length < lower.length) {
      this.weights = grown(this.weights, lower.length);
      [this.values, this.changes, this.products] = [0, 1, 2].map(() => new Float64Array(lower.length));
    }
    this.weights.fill(1, this.weighted, program.rows.length);
    this.weighted = program.rows.length;
    this.objective = 0;
    for (let q = 0; q < x.length; q++) {
      const id = (ids[q] = basis[q].id);
      let side = multipliers[q] > DUAL_NOISE ? 1 : multipliers[q] < -DUAL_NOISE ? -1 : 0;
      if (side === 0 && upper[id] < Infinity && (sides[q] < 0 || lower[id] === -Infinity)) side = -1;
      else if (side === 0 && lower[id] > -Infinity) side = 1;
      const bound = side > 0 ? lower[id] : upper[id];
      work[q] = Number.isFinite(bound) ? bound : -side * ARTIFICIAL_BOUND;
      sides[q] = side;
      this.weights[id] = 0;
      this.objective += multipliers[q] * work[q];
    }
    this.factor.solveTransposed(work, x);
    program.evaluate(x, this.values);
  }

  private iterate(cutoff: number, maxIterations: number, mayFactorise: boolean): SimplexOutcome {
    this.placePoint();
    let worthProving = cutoff;
    for (let count = 1; count <= maxIterations; count++) {
      if (this.objective >= worthProving) {
        const outcome = this.outcome(false);
        if (outcome.bound >= cutoff) return outcome;
        worthProving = this.objective + Math.min(2 * (cutoff - outcome.bound), 1 + Math.abs(cutoff));
      }
      const entering = this.mostViolated();
      if (entering < 0) return this.outcome(true);
      if (count % ITERATIONS_BETWEEN_POLLS === 0 && this.shouldStop()) break;
      const step = this.pivotOn(this.program.rows[entering]);
      if (step === 'infeasible') return { bound: Infinity, isFeasible: false };
      if (step === 'failed' && (!mayFactorise || this.factor.updateCount === 0)) break;
      if (mayFactorise && (step === 'failed' || this.factor.isStale)) {
        this.factorise();
        this.placePoint();
      }
    }
    return this.outcome(false);
  }

  private outcome(isFeasible: boolean): SimplexOutcome {
    const { x, values } = this;
    for (let j = 0; j < x.length; j++) x[j] = values[j];
    return { bound: this.program.dualBound(this.basis, this.active.multipliers, 1, x), isFeasible };
  }

  private mostViolated(): number {
    const { values, weights } = this;
    const { lower, upper, rows } = this.program;
    let best = -1;
    let bestScore = 0;
    for (let id = 0, count = rows.length; id < count; id++) {
      const below = lower[id] - values[id];
      const violation = below > 0 ? below : values[id] - upper[id];
      if (
        violation > PRIMAL_TOLERANCE &&
        violation * violation > bestScore * weights[id] &&
        weights[id] > 0
      ) {
        best = id;
        bestScore = (violation * violation) / weights[id];
      }
    }
    return best;
  }

  /** Makes a violated constraint active in place of the one that the ratio test picks. */
  private pivotOn(row: LinearRow): 'done' | 'infeasible' | 'failed' {
    const { values, changes, program } = this;
    const { ids, multipliers, sides } = this.active;
    const { id } = row;
    const sign = values[id] < program.lower[id] ? 1 : -1;
    const target = sign > 0 ? program.lower[id] : program.upper[id];
    const alpha = this.express(row);
    const leaving = this.ratioTest.choose(
      alpha,
      sign,
      Math.abs(target - values[id]),
      program.lower,
      program.upper,
    );
    if (leaving < 0) return this.provesInfeasible(row, sign) ? 'infeasible' : 'failed';
    this.iterations++;
    if (this.ratioTest.flips.length > 0) this.flip(this.ratioTest.flips);

    const pivot = alpha[leaving];
    this.work[leaving] = 1;
    this.solveForChanges(changes);
    if (!(Math.abs(changes[id] - pivot) <= PIVOT_AGREEMENT * Math.abs(pivot))) return 'failed';
    const length = (target - values[id]) / pivot;
    this.move(length, pivot, ids[leaving]);
    this.objective += length * multipliers[leaving];
    const multiplier = multipliers[leaving] / pivot;
    // A step backwards would undo progress, so a multiplier that has passed zero is taken as zero.
    const entered = sign * multiplier > 0 ? multiplier : 0;
    if (entered !== 0) for (let q = 0; q < alpha.length; q++) multipliers[q] -= entered * alpha[q];
    this.weights[id] = 0;
    multipliers[leaving] = entered;
    sides[leaving] = sign;
    ids[leaving] = id;
    this.basis[leaving] = row;
    this.factor.replace(leaving, alpha);
    return 'done';
  }

  /**
   * Steps along `changes`, and updates each weight 1 + |B^-1 a|^2 (Forrest and Goldfarb, 1992). With r the ratio of a
   * constraint's change to the pivot, it gains r^2 (|alpha|^2 + 1) - 2 r a' B'^-1 alpha.
   */
  private move(length: number, pivot: number, leavingId: number): void {
    const { alpha, values, weights, changes, products } = this;
    let squares = 1;
    for (let q = 0; q < alpha.length; q++) squares += alpha[q] * alpha[q];
    this.work.set(alpha);
    this.solveForChanges(products);
    for (let k = 0, count = this.program.rows.length; k < count; k++) {
      if (changes[k] === 0) continue;
      values[k] += length * changes[k];
      if (weights[k] === 0) continue;
      const ratio = changes[k] / pivot;
      const weight = weights[k] + ratio * (ratio * squares - 2 * products[k]);
      // A weight that began as a guess could fall below what any weight must be.
      weights[k] = weight > 1 + ratio * ratio ? weight : 1 + ratio * ratio;
    }
    weights[leavingId] = squares / (pivot * pivot);
  }

  private flip(places: number[]): void {
    const { work, values, changes } = this;
    const { lower, upper, rows } = this.program;
    const { ids, multipliers, sides } = this.active;
    for (const q of places) {
      work[q] = sides[q] * (upper[ids[q]] - lower[ids[q]]);
      sides[q] = -sides[q];
      this.objective += multipliers[q] * work[q];
    }
    this.solveForChanges(changes);
    for (let k = 0; k < rows.length; k++) values[k] += changes[k];
  }

  /** How every constraint changes when the active ones change by `work`. */
  private solveForChanges(changes: Float64Array): void {
    this.factor.solveTransposed(this.work, this.direction);
    this.program.evaluate(this.direction, changes);
  }

  private provesInfeasible(row: LinearRow, sign: number): boolean {
    const { alpha } = this;
    const ray = new Float64Array(alpha.length + 1).fill(sign);
    for (let q = 0; q < alpha.length; q++) ray[q] = -sign * alpha[q];
    return this.program.dualBound([...this.basis, row], ray, 0, this.values) > PRIMAL_TOLERANCE / 2;
  }
}
