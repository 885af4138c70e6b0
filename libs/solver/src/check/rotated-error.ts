import type { Model } from '../model/model.js';
import { rowSize, rowTimes } from '../sparse/row-matrix.js';

/**
 * The worst share by which |w|^2 exceeds 2 u v, among the rotated cones whose u and v both have a constant. As a
 * quadratic cone, such a cone holds only their sum and difference, in which a small constant is lost.
 */
export function rotatedConeError(
  { rows, lower, variableCount, firstConicItem, cones }: Model,
  x: Float64Array,
): number {
  const valueOf = (item: number): number => rowTimes(rows, item - variableCount, x) - lower[item];
  const sizeOf = (item: number): number => rowSize(rows, item - variableCount, x) + Math.abs(lower[item]);
  let [worst, end] = [0, firstConicItem];
  for (const { type, dim } of cones) {
    const u = end;
    end += dim;
    if (type !== 'rotated_quadratic' || lower[u] === 0 || lower[u + 1] === 0) continue;
    let [excess, size] = [-2 * valueOf(u) * valueOf(u + 1), 2 * sizeOf(u) * sizeOf(u + 1)];
    for (let item = u + 2; item < end; item++) {
      excess += valueOf(item) ** 2;
      size += Math.abs(valueOf(item)) * sizeOf(item);
    }
    worst = Math.max(worst, excess / size);
  }
  return worst;
}
