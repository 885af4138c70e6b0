// Balances and bounds that contradict each other by less than the tolerance.
import { boundUnder, type Model } from '../model/model.js';
import { copyOfReals, newReals } from '../sparse/allocate.js';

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
  /** By item: the share of its size by which each of its bounds has been eased. */
  private readonly shares: Float64Array;

  constructor(private readonly model: Model) {
    this.floors = roundingFloors(model);
    this.shares = newReals(model.lower.length);
  }

  get easedItems(): number[] {
    return [...this.shares.keys()].filter((item) => this.shares[item] > 0);
  }

  /** The furthest that any bound has been moved. */
  get largestEasing(): number {
    const { lower, upper } = this.model;
    return this.shares.reduce(
      (most, share, item) =>
        Math.max(most, share * this.unit(item, lower[item]), share * this.unit(item, upper[item])),
      0,
    );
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
    const { model, shares } = this;
    const [lower, upper] = [copyOfReals(model.lower), copyOfReals(model.upper)];
    for (let item = 0; item < model.firstConicItem; item++) {
      if (y[item] !== 0 && this.unit(item, boundUnder(model, item, y[item])) > 0)
        shares[item] = Math.max(shares[item], share);
      lower[item] -= shares[item] * this.unit(item, lower[item]);
      upper[item] += shares[item] * this.unit(item, upper[item]);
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
