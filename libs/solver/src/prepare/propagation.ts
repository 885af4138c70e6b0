// Proves infeasibility without iterating, where the bounds that rows imply for their variables come to cross.
import { boundUnder, type Model } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import { CANCELLATION } from '../sparse/assemble.js';

/** Every feasible problem pays for the sweeps over the rows, and further ones seldom find what these do not. */
const MOST_SWEEPS = 2;
/** A bound that moves by less than this share of its range and size starts a series that gains next to nothing. */
const LEAST_GAIN = 0.01;
/** A row that misses by less than this share of its terms may be rounded data, which is the method's to judge. */
const CLEAR_MISS = 1e-6;

/**
 * A side of a row is a'x >= bound, where a and bound are `sign` times the given ones. The bounds are numbered: 2j is
 * the lower one of variable j, and 2j + 1 the upper one.
 */
class Propagation {
  private readonly bounds: Float64Array;
  /** By step: the entry of the matrix that gave a bound, with its row and side. */
  private readonly steps: { entry: number; row: number; sign: number }[] = [];

  constructor(private readonly model: Model) {
    this.bounds = newReals(2 * model.variableCount);
    for (let j = 0; j < model.variableCount; j++) {
      this.bounds[2 * j] = model.lower[j];
      this.bounds[2 * j + 1] = model.upper[j];
    }
  }

  findCertificate(): Float64Array | undefined {
    const { variableCount, firstConicItem, lower, upper } = this.model;
    for (let sweep = 0, stepsBefore = -1; sweep < MOST_SWEEPS && this.steps.length > stepsBefore; sweep++) {
      stepsBefore = this.steps.length;
      for (let k = variableCount; k < firstConicItem; k++) {
        // To and fro, so that a chain of rows is followed in one sweep whichever way it runs.
        const item = sweep % 2 ? firstConicItem - 1 - (k - variableCount) : k;
        const row = item - variableCount;
        if (lower[item] > -Infinity && !this.tighten(row, 1, lower[item])) return this.explain(row, 1);
        if (upper[item] < Infinity && !this.tighten(row, -1, -upper[item])) return this.explain(row, -1);
      }
    }
    return undefined;
  }

  /** Tightens the bounds that one side implies. False if the side cannot be met within the present ones. */
  private tighten(row: number, sign: number, bound: number): boolean {
    const { bounds } = this;
    const { start, index, values } = this.model.rows;
    let room = -bound;
    let size = Math.abs(bound);
    let unbounded = -1;
    for (let k = start[row], end = start[row + 1]; k < end; k++) {
      const entry = sign * values[k];
      const most = entry * bounds[2 * index[k] + (entry > 0 ? 1 : 0)];
      if (most === Infinity) {
        if (unbounded >= 0) return true;
        unbounded = k;
      } else {
        room += most;
        size += Math.abs(most);
      }
    }
    if (unbounded < 0 && room < 0) return room >= -CLEAR_MISS * size;
    const end = unbounded < 0 ? start[row + 1] : unbounded + 1;
    for (let k = unbounded < 0 ? start[row] : unbounded; k < end; k++) {
      const entry = sign * values[k];
      const near = 2 * index[k] + (entry > 0 ? 0 : 1);
      const far = bounds[near ^ 1];
      if (unbounded < 0 && room >= entry * (far - bounds[near])) continue;
      const implied = (unbounded < 0 ? far : 0) - room / entry;
      const gain = entry > 0 ? implied - bounds[near] : bounds[near] - implied;
      const scale =
        Math.min(Math.abs(far - implied), Math.abs(implied)) + (CLEAR_MISS * size) / Math.abs(entry);
      if (!(gain > LEAST_GAIN * scale)) continue;
      bounds[near] = implied;
      this.steps.push({ entry: k, row, sign });
    }
    return true;
  }

  /** Starts from the side that cannot be met, and replaces each implied bound, the latest first, by its row. */
  private explain(failedRow: number, failedSign: number): Float64Array {
    const { model, steps } = this;
    const { start, index, values } = model.rows;
    const y = newReals(model.lower.length);
    /** By bound: how much the rows so far lean on it. */
    const loads = newReals(this.bounds.length);
    const addSide = (row: number, sign: number, weight: number, skipped = -1): void => {
      y[model.variableCount + row] += sign * weight;
      for (let k = start[row]; k < start[row + 1]; k++)
        if (k !== skipped)
          loads[2 * index[k] + (sign * values[k] > 0 ? 1 : 0)] += weight * Math.abs(values[k]);
    };
    addSide(failedRow, failedSign, 1);
    for (let step = steps.length - 1; step >= 0; step--) {
      const { entry, row, sign } = steps[step];
      const bound = 2 * index[entry] + (sign * values[entry] > 0 ? 0 : 1);
      if (loads[bound] === 0) continue;
      addSide(row, sign, loads[bound] / Math.abs(values[entry]), entry);
      loads[bound] = 0;
    }
    for (let j = 0; j < model.variableCount; j++) {
      const net = loads[2 * j] - loads[2 * j + 1];
      y[j] = Math.abs(net) > CANCELLATION * loads[2 * j] ? net : 0;
    }
    const support = y.reduce(
      (sum, each, item) => (each ? sum + each * boundUnder(model, item, each) : sum),
      0,
    );
    return y.map((each) => each / support);
  }
}

/** Multipliers that should prove the linear constraints infeasible. The caller must check them. */
export function propagateBounds(model: Model): Float64Array | undefined {
  // Beside cones, the rows mostly define free variables, which costs as much and shows little.
  return model.cones.length === 0 ? new Propagation(model).findCertificate() : undefined;
}
