import { ABSENT, grown, PackedVectors, type LinearRow } from './rows.js';

/** A reduced cost below this share of its terms, or below the floor, counts as zero against a missing bound. */
const DUAL_TOLERANCE = 1e-7;
const COST_FLOOR = 1e-7;
const RAY_FLOOR = 1e-9;

/**
 * Minimise c'x subject to a list of constraints. The first are the variables' bounds, as unit rows; then come
 * the lasting rows, and then the cuts, which come and go.
 */
export class LinearProgram {
  readonly rows: LinearRow[] = [];
  /** By constraint, with room to spare. */
  lower: Float64Array;
  upper: Float64Array;
  /** c - A'y, from the latest `dualBound`. */
  readonly reducedCosts: Float64Array;
  private lastingCount: number;
  private readonly lastingColumns = new PackedVectors();
  private readonly cuts = new PackedVectors();
  private readonly termSizes: Float64Array;

  constructor(
    readonly costs: Float64Array,
    lower: Float64Array,
    upper: Float64Array,
  ) {
    const size = (this.lastingCount = costs.length);
    [this.lower, this.upper] = [lower.slice(), upper.slice()];
    [this.reducedCosts, this.termSizes] = [new Float64Array(size), new Float64Array(size)];
    const values = Float64Array.of(1);
    for (let id = 0; id < size; id++) {
      this.rows.push({
        index: Int32Array.of(id),
        values,
        lower: lower[id],
        upper: upper[id],
        id,
        lastActive: 0,
      });
    }
    this.makeCutsLasting();
  }

  get size(): number {
    return this.costs.length;
  }

  get cutCount(): number {
    return this.cuts.count;
  }

  add(row: LinearRow): void {
    const id = (row.id = this.rows.push(row) - 1);
    if (id >= this.lower.length)
      [this.lower, this.upper] = [grown(this.lower, 2 * id), grown(this.upper, 2 * id)];
    this.lower[id] = row.lower;
    this.upper[id] = row.upper;
    for (let k = 0; k < row.index.length; k++) this.cuts.push(row.index[k], row.values[k]);
    this.cuts.close();
  }

  makeCutsLasting(): void {
    this.lastingColumns.transposeOf(this.rows.slice(this.size), this.size, this.size);
    this.lastingCount = this.rows.length;
    this.cuts.truncate(0);
  }

  /** The cuts that stay are numbered again. */
  keepCuts(shouldKeep: (cut: LinearRow) => boolean): void {
    this.cuts.truncate(0);
    for (const cut of this.rows.splice(this.lastingCount)) {
      if (shouldKeep(cut)) this.add(cut);
      else cut.id = ABSENT;
    }
  }

  /** The value of every constraint at x. */
  evaluate(x: Float64Array, out: Float64Array): void {
    const { lastingCount, lastingColumns, cuts } = this;
    out.set(x);
    out.fill(0, x.length, lastingCount);
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) lastingColumns.addTo(j, x[j], out);
    for (let i = 0; i < cuts.count; i++) out[lastingCount + i] = cuts.dot(i, x);
  }

  /**
   * The least of costWeight c'x - y'(Ax - b) over the variables' bounds: a lower bound for any multipliers y, so
   * it does not rest on the factorisation. With a cost weight of 0, a positive value proves infeasibility.
   */
  dualBound(rows: readonly LinearRow[], y: Float64Array, costWeight: number, x: Float64Array): number {
    const { size, lower, upper, costs, reducedCosts, termSizes } = this;
    for (let j = 0; j < size; j++) termSizes[j] = Math.abs((reducedCosts[j] = costWeight * costs[j]));
    const floor = costWeight > 0 ? COST_FLOOR : RAY_FLOOR;
    let bound = 0;
    for (let i = 0; i < rows.length; i++) {
      if (y[i] === 0) continue;
      const { id, index, values } = rows[i];
      const side = y[i] > 0 ? lower[id] : upper[id];
      if (id < size || !Number.isFinite(side)) continue;
      bound += y[i] * side;
      for (let k = 0; k < index.length; k++) {
        reducedCosts[index[k]] -= y[i] * values[k];
        termSizes[index[k]] += Math.abs(y[i] * values[k]);
      }
    }
    for (let j = 0; j < size; j++) {
      const cost = reducedCosts[j];
      const side = cost > 0 ? lower[j] : upper[j];
      if (Number.isFinite(side)) bound += cost * side;
      else if (Math.abs(cost) <= DUAL_TOLERANCE * termSizes[j] + floor) bound -= Math.abs(cost * x[j]);
      else return -Infinity;
    }
    return Number.isNaN(bound) ? -Infinity : bound;
  }
}
