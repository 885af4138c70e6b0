import { isConstant, rangeOf, scaled, withoutFixed, type Affine } from '../affine.js';
import {
  atLeastZero,
  equalToZero,
  headCount,
  type AffineCone,
  type Row,
  type Statement,
} from '../statement.js';

/** A row that is broken by less than this, relative to its terms, is broken by rounding. */
const ROUNDING = 1e-8;
/** A row whose least value is this close to its upper bound fixes its variables. */
const FORCING = 1e-13;
const MOST_PASSES = 30;

const isZero = (affine: Affine): boolean => isConstant(affine) && affine.constant === 0;

/**
 * The same problem with short rows as bounds, and without fixed variables, redundant rows and cones that have
 * collapsed to a face. Fixing a binary variable often leaves such a cone, and it has no interior. `undefined` if the
 * problem is infeasible.
 */
export function reduce(statement: Statement): Statement | undefined {
  const reduction = new Reduction(statement);
  return reduction.run() ? reduction.statement : undefined;
}

class Reduction {
  readonly statement: Statement;
  private hasChanged = true;
  private isInfeasible = false;

  constructor(statement: Statement) {
    this.statement = { ...statement, lower: statement.lower.slice(), upper: statement.upper.slice() };
  }

  run(): boolean {
    const { statement } = this;
    const { lower, upper } = statement;
    lower.forEach((bound, j) => this.narrow(j, bound, upper[j], 0));
    for (let pass = 0; pass < MOST_PASSES && this.hasChanged && !this.isInfeasible; pass++) {
      this.hasChanged = false;
      statement.rows = statement.rows.filter((row) => this.isNeeded(row));
      if (!this.hasChanged) this.fixSqueezed();
      statement.cones = statement.cones.flatMap((cone) => this.reduceCone(cone));
    }
    const free = (affine: Affine): Affine => withoutFixed(affine, lower, upper);
    statement.rows = statement.rows.map((row) => ({ ...row, affine: free(row.affine) }));
    statement.cones = statement.cones.map((cone) => ({ ...cone, entries: cone.entries.map(free) }));
    statement.objective = free(statement.objective);
    return !this.isInfeasible;
  }

  /** `slack` is how far the new bounds may be wrong through rounding. */
  private narrow(j: number, low: number, high: number, slack: number): void {
    const { lower, upper, isInteger } = this.statement;
    const [oldLower, oldUpper] = [lower[j], upper[j]];
    [low, high] = [Math.max(low, oldLower), Math.min(high, oldUpper)];
    if (isInteger[j]) {
      const margin = Math.min(0.1, slack + ROUNDING);
      [low, high] = [Math.ceil(low - margin) + 0, Math.floor(high + margin)];
      this.isInfeasible ||= low > high;
    } else if (low > high) {
      this.isInfeasible ||= low - high > slack + ROUNDING * Math.abs(low);
      low = high = low > oldLower ? high : low;
    }
    this.hasChanged ||= low !== oldLower || high !== oldUpper;
    [lower[j], upper[j]] = [low, high];
  }

  private isNeeded(row: Row): boolean {
    const { lower, upper } = this.statement;
    const { index, values, constant } = row.affine;
    let [fixedSum, size, freeCount, last] = [constant, Math.abs(constant), 0, 0];
    for (let k = 0; k < index.length; k++) {
      if (lower[index[k]] === upper[index[k]]) {
        fixedSum += values[k] * lower[index[k]];
        size += Math.abs(values[k] * lower[index[k]]);
      } else {
        freeCount++;
        last = k;
      }
    }
    const slack = ROUNDING * (1 + size);
    if (freeCount === 0) {
      this.isInfeasible ||= fixedSum < row.lower - slack || fixedSum > row.upper + slack;
      return false;
    }
    if (freeCount === 1) {
      const ends = [(row.lower - fixedSum) / values[last], (row.upper - fixedSum) / values[last]];
      this.narrow(index[last], Math.min(...ends), Math.max(...ends), slack / Math.abs(values[last]));
      return false;
    }
    const [least, most] = rangeOf(row.affine, lower, upper);
    const side =
      least >= row.upper - FORCING * size ? lower : most <= row.lower + FORCING * size ? upper : undefined;
    if (!side) return least < row.lower || most > row.upper;
    // The row stays for one more pass, which checks it at the fixed values.
    index.forEach((j, k) => (lower[j] = upper[j] = values[k] > 0 === (side === lower) ? lower[j] : upper[j]));
    return (this.hasChanged = true);
  }

  /** Modelling tools write |w| <= M z as -t <= w <= t and t <= M z. With z = 0 that makes w exactly 0. */
  private fixSqueezed(): void {
    const { lower, upper, rows } = this.statement;
    const [least, most] = [lower.slice(), upper.slice()];
    for (const { affine, lower: low, upper: high } of rows) {
      const { index, values, constant } = affine;
      for (let k = 0; k < 2 && index.length === 2; k++) {
        const [j, other, value] = [index[k], index[1 - k], values[1 - k]];
        const terms = [value * lower[other] + constant, value * upper[other] + constant];
        const ends = [(low - Math.max(...terms)) / values[k], (high - Math.min(...terms)) / values[k]];
        least[j] = Math.max(least[j], Math.min(...ends));
        most[j] = Math.min(most[j], Math.max(...ends));
      }
    }
    least.forEach((value, j) => value === most[j] && this.narrow(j, value + 0, value + 0, 0));
  }

  private reduceCone(cone: AffineCone): AffineCone[] {
    if (cone.type === 'semidefinite') return [cone];
    const { lower, upper, rows } = this.statement;
    const entries = cone.entries.map((entry) => withoutFixed(entry, lower, upper));
    const heads = entries.slice(0, headCount(cone));
    const tail = entries.slice(heads.length);
    const isPinned = (head: Affine): boolean => rangeOf(head, lower, upper)[1] <= 0;
    let face: Row[];
    if (cone.type === 'exponential') {
      if (!heads.some(isPinned)) return [cone];
      face = [atLeastZero(heads[0]), equalToZero(heads[1]), atLeastZero(scaled(tail[0], -1))];
    } else {
      if (!heads.some(isPinned) && !tail.every(isZero)) return [cone];
      face = [...heads.map(atLeastZero), ...tail.map(equalToZero)];
    }
    for (const row of face) rows.push(row);
    this.hasChanged = true;
    return [];
  }
}
