import { isConstant } from '../affine.js';
import { PackedVectors } from '../simplex/rows.js';
import { atLeastZero, headCount, type Statement } from '../statement.js';

/** Every deduction leaves this much room, relative to the row's terms, so that rounding cuts off no point. */
const MARGIN = 1e-8;
const INTEGER_MARGIN = 1e-6;
/** A continuous bound moves only by this share of its range or more, which ends endless small steps. */
const WORTHWHILE_SHARE = 0.05;
/** The rows that one propagation may visit, as a multiple of their number. */
const MOST_VISITS = 10;
/** How many continuous bounds may lie between an integer variable's change and a conclusion drawn from it. */
const CONTINUOUS_STEPS = 2;
/** A longer row with a free continuous variable only defines that variable, and is not worth visiting. */
const LONGEST_DEFINITION = 8;
const LARGEST_DEDUCED_BOUND = 1e15;

/** The variables' bounds at a node of the tree: narrowed by branching, propagated through the rows, and undone. */
export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The entries of rows that propagation has visited, by which callers limit their effort. */
  visited = 0;
  private readonly isInteger: Uint8Array;
  /** Row i says a'x <= limits[i]. */
  private readonly rows = new PackedVectors();
  private readonly limits: number[] = [];
  /** The rows whose least value depends on the lower bound of j, at 2j, and on its upper bound, at 2j + 1. */
  private readonly watchers: number[][];
  /** By row: 0 unless it is queued, and then 1 more than the continuous steps that may still follow it. */
  private readonly reach: Uint8Array;
  private currentReach = 0;
  private queue: number[] = [];
  /** Variable, old lower bound, old upper bound. */
  private readonly trail: number[] = [];

  constructor({ lower, upper, isInteger, rows, cones }: Statement) {
    [this.lower, this.upper, this.isInteger] = [lower.slice(), upper.slice(), isInteger];
    this.watchers = Array.from({ length: 2 * lower.length }, () => []);
    const heads = cones.flatMap((cone) =>
      cone.entries.slice(0, headCount(cone)).filter((head) => !isConstant(head)),
    );
    const isFree = (j: number): boolean => !isInteger[j] && lower[j] === -Infinity && upper[j] === Infinity;
    for (const { affine, lower: low, upper: high } of [...rows, ...heads.map(atLeastZero)]) {
      if (affine.index.length > LONGEST_DEFINITION && affine.index.some(isFree)) continue;
      for (const sign of [1, -1]) {
        const limit = sign * ((sign > 0 ? high : low) - affine.constant);
        if (limit === Infinity) continue;
        affine.index.forEach((j, k) => {
          this.rows.push(j, sign * affine.values[k]);
          this.watchers[2 * j + (sign * affine.values[k] > 0 ? 0 : 1)].push(this.limits.length);
        });
        this.rows.close();
        this.queue.push(this.limits.push(limit) - 1);
      }
    }
    this.reach = new Uint8Array(this.limits.length).fill(MOST_VISITS);
  }

  /** What `undo` returns to. */
  get mark(): number {
    return this.trail.length;
  }

  isFixed(variable: number): boolean {
    return this.lower[variable] === this.upper[variable];
  }

  undo(mark: number): void {
    const { trail } = this;
    for (let k = trail.length - 3; k >= mark; k -= 3) {
      this.lower[trail[k]] = trail[k + 1];
      this.upper[trail[k]] = trail[k + 2];
    }
    trail.length = mark;
    this.clearQueue();
  }

  /** Whether any value is left. */
  narrow(variable: number, low: number, high: number): boolean {
    const { lower, upper } = this;
    if (Math.max(low, lower[variable]) > Math.min(high, upper[variable])) return false;
    if (low <= lower[variable] && high >= upper[variable]) return true;
    this.trail.push(variable, lower[variable], upper[variable]);
    const reach = this.isInteger[variable] ? 1 + CONTINUOUS_STEPS : this.currentReach - 1;
    if (low > lower[variable]) {
      lower[variable] = low;
      this.enqueue(this.watchers[2 * variable], reach);
    }
    if (high < upper[variable]) {
      upper[variable] = high;
      this.enqueue(this.watchers[2 * variable + 1], reach);
    }
    return true;
  }

  /** Draws the rows' conclusions from the latest changes. Returns false if no point is left. */
  propagate(): boolean {
    const { queue } = this;
    const budget = MOST_VISITS * this.limits.length;
    let isFeasible = true;
    for (let k = 0; k < queue.length && k < budget && isFeasible; k++) {
      this.currentReach = this.reach[queue[k]];
      this.reach[queue[k]] = 0;
      isFeasible = this.propagateRow(queue[k]);
    }
    this.clearQueue();
    return isFeasible;
  }

  /** Narrows and propagates. If that leaves no point, it changes nothing and returns false. */
  tryNarrow(variable: number, low: number, high: number): boolean {
    const { mark } = this;
    if (this.narrow(variable, low, high) && this.propagate()) return true;
    this.undo(mark);
    return false;
  }

  private enqueue(rows: number[], reach: number): void {
    for (const row of rows) {
      if (this.reach[row] >= reach) continue;
      if (this.reach[row] === 0) this.queue.push(row);
      this.reach[row] = reach;
    }
  }

  private clearQueue(): void {
    for (const row of this.queue) this.reach[row] = 0;
    this.queue = [];
  }

  private propagateRow(row: number): boolean {
    const { lower, upper } = this;
    const { start, index, values } = this.rows;
    let slack = this.limits[row];
    let size = 1 + Math.abs(slack);
    let unbounded = -1;
    this.visited += start[row + 1] - start[row];
    for (let k = start[row]; k < start[row + 1]; k++) {
      const least = values[k] * (values[k] > 0 ? lower[index[k]] : upper[index[k]]);
      if (least === -Infinity) {
        if (unbounded >= 0) return true;
        unbounded = k;
      } else {
        slack -= least;
        size += Math.abs(least);
      }
    }
    slack += MARGIN * size;
    if (unbounded >= 0) return this.deduce(index[unbounded], values[unbounded], slack / values[unbounded]);
    if (slack < 0) return false;
    for (let k = start[row]; k < start[row + 1]; k++) {
      const j = index[k];
      if (Math.abs(values[k]) * (upper[j] - lower[j]) <= slack) continue;
      if (!this.deduce(j, values[k], (values[k] > 0 ? lower[j] : upper[j]) + slack / values[k])) return false;
    }
    return true;
  }

  /** The bound is an upper one if the coefficient is positive. */
  private deduce(j: number, coefficient: number, bound: number): boolean {
    if (!(Math.abs(bound) < LARGEST_DEDUCED_BOUND)) return true;
    if (this.isInteger[j]) {
      bound = coefficient > 0 ? Math.floor(bound + INTEGER_MARGIN) : Math.ceil(bound - INTEGER_MARGIN) + 0;
    } else {
      const gain = coefficient > 0 ? this.upper[j] - bound : bound - this.lower[j];
      const range = this.upper[j] - this.lower[j];
      if (gain <= WORTHWHILE_SHARE * (range < Infinity ? range : Math.abs(bound)) + MARGIN) return true;
    }
    return coefficient > 0 ? this.narrow(j, -Infinity, bound) : this.narrow(j, bound, Infinity);
  }
}
