import type { Answer } from './answer.js';
import type { Model } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import { rowTimes } from '../sparse/row-matrix.js';
import { largest } from '../sparse/vectors.js';

/** From a sum and a difference, an entry below this share of the other comes back with few digits. */
const RESOLVED_SHARE = 1e-10;

function conicImage({ rows, lower, variableCount, firstConicItem }: Model, x: Float64Array): Float64Array {
  const image = newReals(lower.length);
  for (let item = firstConicItem; item < image.length; item++)
    image[item] = rowTimes(rows, item - variableCount, x);
  return image;
}

/**
 * Whether a certificate leans on a rotated cone's first two entries being too far apart to survive its rewriting
 * as a quadratic cone. Such a "certificate" is what a huge solution looks like there.
 */
export function isLopsided(model: Model, { status, solution }: Answer): boolean {
  const v = status === 'prim_infeas_cer' ? solution.y : conicImage(model, solution.x);
  let end = model.firstConicItem;
  return model.cones.some(({ type, dim }) => {
    const begin = end;
    end += dim;
    if (type !== 'rotated_quadratic' || largest(v, begin + 2, end) === 0) return false;
    return Math.min(v[begin], v[begin + 1]) < RESOLVED_SHARE * Math.max(v[begin], v[begin + 1]);
  });
}
