// The nonnegative orthant: H = diag(s / z).
import { Reals, addProduct } from '../arrays';
import { pullIntoRange } from './centrality';

export function nonnegativeScaling(count: i32, s: Reals, z: Reals, scaling: Reals): void {
  let i = 0;
  for (; i + 1 < count; i += 2) scaling.setPair(i, f64x2.div(s.pair(i), z.pair(i)));
  if (i < count) scaling[i] = s[i] / z[i];
}

/** offset = s + (weight ds dz - target) / z */
export function nonnegativeOffset(
  count: i32,
  s: Reals,
  z: Reals,
  ds: Reals,
  dz: Reals,
  target: f64,
  weight: f64,
  offset: Reals,
): void {
  const weights = f64x2.splat(weight);
  const targets = f64x2.splat(target);
  let i = 0;
  for (; i + 1 < count; i += 2) {
    const excess = f64x2.sub(f64x2.mul(f64x2.mul(weights, ds.pair(i)), dz.pair(i)), targets);
    offset.setPair(i, f64x2.add(s.pair(i), f64x2.div(excess, z.pair(i))));
  }
  if (i < count) offset[i] = s[i] + (weight * ds[i] * dz[i] - target) / z[i];
}

export function nonnegativeStep(count: i32, v: Reals, dv: Reals, limit: f64): f64 {
  let length = f64x2.splat(limit);
  let i = 0;
  for (; i + 3 < count; i += 4) {
    // Few entries shorten the step, and the others need no division.
    const from = v.from(i);
    const change = dv.from(i);
    const low = addProduct(from.pair(0), length, change.pair(0));
    const high = addProduct(from.pair(2), length, change.pair(2));
    if (i64x2.bitmask(v128.or(low, high)) === 0) continue;
    for (let k = 0; k < 4; k++) if (from[k] + limit * change[k] < 0) limit = -from[k] / change[k];
    length = f64x2.splat(limit);
  }
  for (; i < count; i++) if (v[i] + limit * dv[i] < 0) limit = -v[i] / dv[i];
  return limit;
}

export function nonnegativeRecentre(
  count: i32,
  s: Reals,
  z: Reals,
  ds: Reals,
  dz: Reals,
  length: f64,
  low: f64,
  high: f64,
  offset: Reals,
): void {
  for (let i = 0; i < count; i++) {
    offset[i] = -pullIntoRange((s[i] + length * ds[i]) * (z[i] + length * dz[i]), low, high) / z[i];
  }
}
