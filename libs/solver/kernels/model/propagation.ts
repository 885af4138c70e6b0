// Proves infeasibility without iterating, where the bounds that rows imply for their variables come to cross.
import { newInts, newReals, newRecord } from '../arena';
import { Ints, NONE, Reals } from '../arrays';
import { CANCELLATION } from '../prepare/rows';
import { fill } from '../vectors';
import { Model } from './model';

/** Every feasible problem pays for the sweeps over the rows, and further ones seldom find what these do not. */
const MOST_SWEEPS = 2;
/** A bound that moves by less than this share of its range and size starts a series that gains next to nothing. */
const LEAST_GAIN: f64 = 0.01;
/** A row that misses by less than this share of its terms may be rounded data, which is the method's to judge. */
const CLEAR_MISS: f64 = 1e-6;
/** Bounds stop moving after this many steps for each of them, which limits the memory. */
const STEPS_PER_BOUND = 8;

/**
 * A side of a row is a'x >= bound. The row's number stands for its lower side, and the number's complement for its upper
 * side, whose a and bound are negated. The bounds are numbered: 2j is the lower one of variable j, and 2j + 1 the upper.
 */
@unmanaged
class Propagation {
  model: Model;
  bounds: Reals;
  /** By step: the entry of the matrix that gave a bound, and its side. */
  stepEntries: Ints;
  stepSides: Ints;
  stepCount: i32;
  mostSteps: i32;

  /** Tightens the bounds that one side implies. False if the side cannot be met within the present ones. */
  tighten(side: i32, bound: f64): bool {
    const bounds = this.bounds;
    const index = this.model.rows.index;
    const values = this.model.rows.values;
    const sign: f64 = side < 0 ? -1 : 1;
    const start = this.model.rows.start.from(side < 0 ? ~side : side);
    let room = -bound;
    let size = abs(bound);
    let unbounded = NONE;
    for (let k = start[0], end = start[1]; k < end; k++) {
      const entry = sign * values[k];
      const most = entry * bounds[2 * index[k] + i32(entry > 0)];
      if (most === Infinity) {
        if (unbounded !== NONE) return true;
        unbounded = k;
      } else {
        room += most;
        size += abs(most);
      }
    }
    const isBounded = unbounded === NONE;
    if (isBounded && room < 0) return room >= -CLEAR_MISS * size;
    for (let k = isBounded ? start[0] : unbounded, end = isBounded ? start[1] : unbounded + 1; k < end; k++) {
      const entry = sign * values[k];
      const near = 2 * index[k] + i32(entry < 0);
      const far = bounds[near ^ 1];
      if (isBounded && room >= entry * (far - bounds[near])) continue;
      const inverse = 1 / entry;
      const implied = (isBounded ? far : 0) - room * inverse;
      const gain = entry > 0 ? implied - bounds[near] : bounds[near] - implied;
      const scale = min(abs(far - implied), abs(implied)) + CLEAR_MISS * size * abs(inverse);
      if (!(gain > LEAST_GAIN * scale) || this.stepCount === this.mostSteps) continue;
      bounds[near] = implied;
      this.stepEntries[this.stepCount] = k;
      this.stepSides[this.stepCount++] = side;
    }
    return true;
  }

  /** Adds a multiple of a side to y, and to the loads of the bounds that its entries but one lean on. */
  addSide(side: i32, weight: f64, skipped: i32, y: Reals, loads: Reals): void {
    const rows = this.model.rows;
    const row = side < 0 ? ~side : side;
    y[this.model.variableCount + row] += side < 0 ? -weight : weight;
    for (let k = rows.start[row]; k < rows.start[row + 1]; k++)
      if (k !== skipped)
        loads[2 * rows.index[k] + i32(side < 0 === rows.values[k] < 0)] += weight * abs(rows.values[k]);
  }

  /** Starts from the side that cannot be met, and replaces each implied bound, the latest first, by its row. */
  explain(failedSide: i32, y: Reals): bool {
    const rows = this.model.rows;
    // By bound: how much the rows so far lean on it.
    const loads = this.bounds;
    fill(loads, 0, 2 * this.model.variableCount);
    fill(y, 0, this.model.itemCount);
    this.addSide(failedSide, 1, NONE, y, loads);
    for (let step = this.stepCount - 1; step >= 0; step--) {
      const entry = this.stepEntries[step];
      const side = this.stepSides[step];
      const bound = 2 * rows.index[entry] + i32(side < 0 !== rows.values[entry] < 0);
      if (loads[bound] === 0) continue;
      this.addSide(side, loads[bound] / abs(rows.values[entry]), entry, y, loads);
      loads[bound] = 0;
    }
    for (let j = 0; j < this.model.variableCount; j++) {
      const net = loads[2 * j] - loads[2 * j + 1];
      y[j] = abs(net) > CANCELLATION * loads[2 * j] ? net : 0;
    }
    return true;
  }
}

/** Whether some side cannot be met. If so, y receives multipliers that should prove it. */
export function propagateBounds(model: Model, y: Reals): bool {
  const variableCount = model.variableCount;
  const rowCount = model.firstConicItem - variableCount;
  const lower = model.lower.from(variableCount);
  const upper = model.upper.from(variableCount);
  const p = newRecord<Propagation>();
  p.model = model;
  p.bounds = newReals(2 * variableCount);
  p.stepCount = 0;
  p.mostSteps = 2 * variableCount * STEPS_PER_BOUND;
  p.stepEntries = newInts(p.mostSteps);
  p.stepSides = newInts(p.mostSteps);
  for (let j = 0; j < variableCount; j++) {
    p.bounds[2 * j] = model.lower[j];
    p.bounds[2 * j + 1] = model.upper[j];
  }
  for (let sweep = 0, stepsBefore = -1; sweep < MOST_SWEEPS && p.stepCount > stepsBefore; sweep++) {
    stepsBefore = p.stepCount;
    for (let k = 0; k < rowCount; k++) {
      // To and fro, so that a chain of rows is followed in one sweep whichever way it runs.
      const row = sweep & 1 ? rowCount - 1 - k : k;
      if (lower[row] > -Infinity && !p.tighten(row, lower[row])) return p.explain(row, y);
      if (upper[row] < Infinity && !p.tighten(~row, -upper[row])) return p.explain(~row, y);
    }
  }
  return false;
}
