// The nonnegative orthant: H = diag(s / z).
import { Reals } from '../arrays';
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
  // The steepest fall, -dv / v, needs no branch.
  let both = f64x2.splat(0);
  let i = 0;
  for (; i + 1 < count; i += 2) both = f64x2.pmin(both, f64x2.div(dv.pair(i), v.pair(i)));
  let fall = -min(f64x2.extract_lane(both, 0), f64x2.extract_lane(both, 1));
  if (i < count && -dv[i] / v[i] > fall) fall = -dv[i] / v[i];
  return fall * limit > 1 ? 1 / fall : limit;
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
