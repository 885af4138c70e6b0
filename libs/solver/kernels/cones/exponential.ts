// The exponential cone s0 >= s1 exp(s2 / s1). With r = -z2, the dual cone is psi = z1 + r + r log(z0 / r) >= 0
// and its barrier is F(z) = -log psi - log z0 - log r.
// Derivatives are taken in the relative coordinates (dz0/z0, dz1/r, dz2/z2), where grad psi = r (1, 1, log(z0/r)).
import { Reals } from '../arrays';
import { barrierAt, offsetCones, scaleCones, set3, stepCones } from './nonsymmetric';

/** Halley's method triples the digits, so the step after one this small would not show. */
const ROOT_PRECISION: f64 = 1e-5;
const ROOT_STEPS = 20;

/** Solves y + log(1 + y) = margin. The left side is concave, with a slope between 1 and 2. */
function shadowRoot(margin: f64): f64 {
  let y = (margin * (margin + 4)) / (margin + 8);
  for (let step = 0; step < ROOT_STEPS; step++) {
    const miss = y + Math.log1p(y) - margin;
    const inverse = 1 / (1 + y);
    const change = -miss / (1 + inverse + (miss * inverse * inverse) / (2 + 2 * inverse));
    y = max(margin / 2, y + change);
    if (abs(change) < ROOT_PRECISION * y) break;
  }
  return y;
}

/** Whether base + log(growth) > 0, by the bound log(x) >= 1 - 1/x where that settles it. */
function outweighs(base: f64, growth: f64): bool {
  return (base + 1) * growth > 1 || base + Math.log(growth) > 0;
}

@unmanaged
class ExponentialBarrier {
  /** log(s0 / s1) and log(z0 / r) */
  primalLog: f64;
  dualLog: f64;
  /** psi / r */
  dualMargin: f64;

  moveTo(s: Reals, z: Reals): bool {
    this.primalLog = Math.log(s[0] / s[1]);
    this.dualLog = Math.log(-z[0] / z[2]);
    this.dualMargin = 1 + this.dualLog - z[1] / z[2];
    return this.primalLog > s[2] / s[1] && this.dualMargin > 0;
  }

  dualShadow(z: Reals, out: Reals): void {
    const steep = 1 / this.dualMargin;
    set3(out, (steep + 1) / z[0], -steep / z[2], (steep * this.dualLog + 1) / z[2]);
  }

  primalShadow(s: Reals, out: Reals): void {
    const margin = this.primalLog - s[2] / s[1];
    const y = shadowRoot(margin);
    const r = 1 / (s[1] * y);
    // log(z0 / r) = log(1 + y) - log(s0 / s1) = margin - y - log(s0 / s1)
    set3(out, (1 + 1 / y) / s[0], r * (2 * y - 1 + s[2] / s[1]), -r);
  }

  solveHessian(z: Reals, v: Reals, out: Reals): void {
    const margin = this.dualMargin;
    const v1 = -v[1] * z[2];
    const r0 = v[0] * z[0] - v1;
    const r2 = v[2] * z[2] - this.dualLog * v1;
    const x0 = (r0 + r2 + margin * r0) / (2 + margin);
    const x2 = (r0 + r2 + margin * r2) / (2 + margin);
    set3(out, x0 * z[0], (x0 + this.dualLog * x2 - v1 * margin * margin) * z[2], x2 * z[2]);
  }

  curvature(z: Reals, a: Reals, b: Reals, out: Reals): void {
    const unit0 = 1 / z[0];
    const unit2 = 1 / z[2];
    const inverse = 1 / this.dualMargin;
    const a0 = a[0] * unit0;
    const a2 = a[2] * unit2;
    const b0 = b[0] * unit0;
    const b2 = b[2] * unit2;
    const aTurn = a0 - a2;
    const bTurn = b0 - b2;
    const aRise = (a0 - a[1] * unit2 + this.dualLog * a2) * inverse;
    const bRise = (b0 - b[1] * unit2 + this.dualLog * b2) * inverse;
    const normal = (aRise * bRise + (aTurn * bTurn * inverse) / 2) * inverse;
    const turn = aTurn * bRise + bTurn * aRise;
    const out0 = a0 * b0 + normal + (inverse / 2) * (turn + a0 * bTurn + b0 * aTurn);
    const out2 =
      a2 * b2 + this.dualLog * normal - (inverse / 2) * (turn + aTurn * bTurn + a2 * bTurn + b2 * aTurn);
    set3(out, out0 * unit0, -normal * unit2, out2 * unit2);
  }

  tangent(z: Reals, out: Reals): void {
    set3(out, 1 / z[0], 0, -1 / z[2]);
  }

  keepsPrimal(s: Reals, ds: Reals, length: f64): bool {
    const first = s[0] + length * ds[0];
    const second = s[1] + length * ds[1];
    if (!(first > 0 && second > 0)) return false;
    return outweighs(this.primalLog - (s[2] + length * ds[2]) / second, (first * s[1]) / (second * s[0]));
  }

  keepsDual(z: Reals, dz: Reals, length: f64): bool {
    const first = z[0] + length * dz[0];
    const third = z[2] + length * dz[2];
    if (!(first > 0 && third < 0)) return false;
    return outweighs(1 + this.dualLog - (z[1] + length * dz[1]) / third, (first * z[2]) / (third * z[0]));
  }
}

export function exponentialRecordBytes(): i32 {
  return i32(offsetof<ExponentialBarrier>());
}

/** Writes the point that is its own shadow. */
export function exponentialSetUp(count: i32, unit: Reals): void {
  for (let k = 0; k < count; k++)
    set3(unit.from(3 * k), 1.25896788646446, 0.5564096186043385, -1.051383943750229);
}

export function exponentialScaling(count: i32, records: usize, s: Reals, z: Reals, roots: Reals): f64 {
  for (let k = 0; k < count; k++)
    if (!barrierAt<ExponentialBarrier>(records, k).moveTo(s.from(3 * k), z.from(3 * k))) return 0;
  for (let k = 0; k < count; k++)
    barrierAt<ExponentialBarrier>(records, k).primalShadow(s.from(3 * k), roots.from(9 * k));
  return scaleCones<ExponentialBarrier>(count, records, s, z, roots);
}

export function exponentialOffset(
  count: i32,
  records: usize,
  s: Reals,
  z: Reals,
  ds: Reals,
  dz: Reals,
  target: f64,
  weight: f64,
  offset: Reals,
): void {
  offsetCones<ExponentialBarrier>(count, records, s, z, ds, dz, target, weight, offset);
}

export function exponentialPrimalStep(count: i32, records: usize, s: Reals, ds: Reals, limit: f64): f64 {
  return inline.always(stepCones<ExponentialBarrier>(count, records, false, s, ds, limit));
}

export function exponentialDualStep(count: i32, records: usize, z: Reals, dz: Reals, limit: f64): f64 {
  return inline.always(stepCones<ExponentialBarrier>(count, records, true, z, dz, limit));
}
