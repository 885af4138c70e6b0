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
  for (let i = 0; i < count; i++) offset[i] = s[i] + (weight * ds[i] * dz[i] - target) / z[i];
}

export function nonnegativeStep(count: i32, v: Reals, dv: Reals, limit: f64): f64 {
  for (let i = 0; i < count; i++) if (v[i] + limit * dv[i] < 0) limit = -v[i] / dv[i];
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
