// A model without its huge bounds, in whose rounding a contradiction among the others can be lost.
import type { Model } from '../model/model.js';
import { largestEntry, restrictTo } from './elastic.js';

/** Bounds are of another scale if none lies within this factor below them. */
const GAP = 1e3;
const MOST_SCALES = 2;

/** Relaxations of the model that leave out the bounds of its largest scale, then those of the next too. */
export function withoutHugeBounds(model: Model): Model[] {
  const { firstConicItem } = model;
  const [lowerSizes, upperSizes] = [model.lower, model.upper].map((bounds) =>
    bounds.map((bound, item) => Math.abs(bound) / largestEntry(model, item)),
  );
  const sizes = Float64Array.from([...lowerSizes, ...upperSizes])
    .filter((size) => size > 0 && size < Infinity)
    .sort();
  const ceilings = sizes.filter((size, k) => sizes[k + 1] > GAP * size).reverse();
  return Array.from(ceilings.subarray(0, MOST_SCALES), (ceiling) => {
    const relaxed = restrictTo(
      model,
      lowerSizes.map((size, item) => Number(item < firstConicItem || size <= ceiling)),
    );
    for (let item = 0; item < firstConicItem; item++) {
      if (lowerSizes[item] > ceiling) relaxed.lower[item] = -Infinity;
      if (upperSizes[item] > ceiling) relaxed.upper[item] = Infinity;
    }
    return relaxed;
  });
}
