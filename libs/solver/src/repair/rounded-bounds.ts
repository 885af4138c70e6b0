// Balances and bounds that contradict each other by less than the tolerance.
import { boundUnder, type Model } from '../model/model.js';
import { copyOfReals, newReals } from '../sparse/allocate.js';
import { largest } from '../sparse/vectors.js';

/** A bound this small may be what is left of numbers near 1 that should have cancelled, whatever is around it. */
const NOISE = 1e-14;
/** A bound above this is no such remainder, even if a large number is near it... */
const MOST_REMAINDER = 1e-8;
/** ...and is judged against at most this multiple of itself, so that easing leaves it six digits at the usual tolerance. */
const MOST_FLOOR_RATIO = 1e2;

const sizeOf = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 0);

/**
 * For each linear item, the size against which its bounds' rounding is judged: 1, or less if all the numbers around
 * it are small, so that a model in small units is not taken for rounding.
 */
function roundingFloors({ variableCount, firstConicItem, rows, lower, upper }: Model): Float64Array {
  const floors = newReals(lower.length);
  const boundSize = (item: number): number => Math.max(sizeOf(lower[item]), sizeOf(upper[item]));
  const forEachEntry = (visit: (item: number, j: number, size: number) => void): void => {
    for (let item = variableCount, row = 0; item < firstConicItem; item++, row++)
      for (let k = rows.start[row]; k < rows.start[row + 1]; k++)
        visit(item, rows.index[k], Math.abs(rows.values[k]));
  };
  for (let j = 0; j < variableCount; j++) floors[j] = boundSize(j);
  forEachEntry((item, j, size) => (floors[j] = Math.max(floors[j], boundSize(item) / size)));
  forEachEntry((item, j, size) => (floors[item] = Math.max(floors[item], size * floors[j])));
  return floors.map((floor) => Math.min(1, floor));
}

/** At most what `RoundedBounds.contradiction` gives, and found without a pass over the matrix. */
export function leastContradiction(model: Model, y: Float64Array): number {
  let [support, size] = [0, 0];
  for (let item = 0; item < y.length; item++) {
    const bound = y[item] === 0 ? 0 : boundUnder(model, item, y[item]);
    if (sizeOf(bound) === 0) continue;
    support += y[item] * bound;
    size += Math.abs(y[item]) * (Math.abs(bound) + 1);
  }
  return support / size;
}

export class RoundedBounds {
  private readonly floors: Float64Array;
  /** By item: how far its lower and its upper bound have been moved outward. */
  private readonly below: Float64Array;
  private readonly above: Float64Array;

  constructor(private readonly model: Model) {
    this.floors = roundingFloors(model);
    this.below = newReals(model.lower.length);
    this.above = newReals(model.lower.length);
  }

  get easedItems(): number[] {
    return [...this.below.keys()].filter((item) => this.below[item] + this.above[item] > 0);
  }

  /** The furthest that any bound has been moved. */
  get largestEasing(): number {
    return Math.max(largest(this.below), largest(this.above));
  }

  /** The share of their sizes by which the bounds in this certificate must move to undo it. */
  contradiction(y: Float64Array): number {
    let [support, size] = [0, 0];
    y.forEach((multiplier, item) => {
      const bound = boundUnder(this.model, item, multiplier);
      if (!Number.isFinite(bound)) return;
      support += multiplier * bound;
      size += Math.abs(multiplier) * this.unit(item, bound);
    });
    return support / size;
  }

  /** The model with the certificate's linear bounds, and those of earlier ones, moved outward by this share. */
  ease(y: Float64Array, share: number): Model {
    const { model, below, above } = this;
    const [lower, upper] = [copyOfReals(model.lower), copyOfReals(model.upper)];
    for (let item = 0; item < model.firstConicItem; item++) {
      // The item's other bound moves no further than the one in the certificate, however large it is.
      const most = y[item] === 0 ? 0 : this.unit(item, boundUnder(model, item, y[item]));
      below[item] = Math.max(below[item], share * Math.min(most, this.unit(item, lower[item])));
      above[item] = Math.max(above[item], share * Math.min(most, this.unit(item, upper[item])));
      lower[item] -= below[item];
      upper[item] += above[item];
    }
    return { ...model, lower, upper };
  }

  /** A bound of zero is exact. */
  private unit(item: number, bound: number): number {
    const size = sizeOf(bound);
    if (size === 0) return 0;
    if (size > MOST_REMAINDER) return size + Math.min(this.floors[item], MOST_FLOOR_RATIO * size);
    return size + (size < NOISE ? Math.max(this.floors[item], Math.sqrt(NOISE)) : this.floors[item]);
  }
}
