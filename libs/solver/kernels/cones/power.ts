// The power cone s0^alpha s1^beta >= |s2|, with beta = 1 - alpha. With p = (z0/alpha)^alpha (z1/beta)^beta,
// the dual cone is p >= |z2| and its barrier is F(z) = -log(p^2 - z2^2) - beta log z0 - alpha log z1.
// Derivatives are taken in the relative coordinates (dz0/z0, dz1/z1, dz2/p), where z becomes (1, 1, t).
import { arenaMark, arenaRelease, newReals } from '../arena';
import { Reals } from '../arrays';
import { exponentiate, takeLogs } from '../logarithms';
import { barrierAt, offsetCones, scaleCones, set3, stepCones } from './nonsymmetric';
import { PowerRoot, solveRoots } from './power-roots';

/** With |s2| below this share of the mean, its effect on the shadow is beneath rounding. */
const NEGLIGIBLE_TAIL: f64 = 1e-9;

@unmanaged
class PowerBarrier extends PowerRoot {
  beta: f64;
  /** -alpha log alpha - beta log beta */
  entropy: f64;
  primalMean: f64;
  dualMean: f64;
  /** The relative coordinates' units: 1 / z0, 1 / z1 and 1 / p. */
  unit0: f64;
  unit1: f64;
  unit2: f64;
  t: f64;
  /** 1 / (1 - t^2) */
  steepness: f64;
  /** 2 / (1 + t^2), and one over the determinant in `solveHessian`. */
  radial: f64;
  inverseDeterminant: f64;

  @inline
  mean(first: f64, second: f64, logFactor: f64): f64 {
    return second * Math.exp(this.alpha * Math.log(first / second) + logFactor);
  }

  /** Caches what the other methods need, given the two points' means over their second entries. False unless both are interior. */
  @inline
  moveTo(s: Reals, z: Reals, relativeMeans: Reals): bool {
    const alpha = this.alpha;
    const beta = this.beta;
    this.primalMean = s[1] * relativeMeans[0];
    const mean = (this.dualMean = z[1] * relativeMeans[1]);
    const units = f64x2.div(f64x2.splat(1), z.pair(0));
    this.unit0 = f64x2.extract_lane(units, 0);
    this.unit1 = f64x2.extract_lane(units, 1);
    this.unit2 = 1 / mean;
    const t = (this.t = z[2] / mean);
    const margin = (1 - t) * (1 + t);
    const both = 1 / (margin * (1 + t * t));
    const steepness = (this.steepness = both * (1 + t * t));
    const radial = (this.radial = 2 * both * margin);
    const turning = 2 * alpha * beta * steepness;
    this.inverseDeterminant = 1 / ((radial + 1) * turning + radial * (1 - 3 * alpha * beta) + alpha * beta);
    return this.primalMean > abs(s[2]) && mean > abs(z[2]);
  }

  dualShadow(_z: Reals, out: Reals): void {
    const steep = 2 * this.steepness;
    const first = (this.alpha * steep + this.beta) * this.unit0;
    set3(out, first, (this.beta * steep + this.alpha) * this.unit1, -this.t * steep * this.unit2);
  }

  @inline
  poseRoot(s: Reals): void {
    const tail = abs(s[2]) / this.primalMean;
    if (tail < NEGLIGIBLE_TAIL) this.ratio = 0;
    else this.begin(((1 - tail) * (1 + tail)) / (tail * tail));
  }

  /** Once the root is found. */
  @inline
  primalShadow(s: Reals, out: Reals): void {
    const y = this.ratio > 0 ? 1 / this.e : 0;
    set3(out, (this.alpha * (y + 1) + 1) / s[0], (this.beta * (y + 1) + 1) / s[1], -y / s[2]);
    if (y > 0) return;
    const mean = this.mean(out[0], out[1], this.entropy);
    out[2] = (-mean * mean * s[2]) / 2;
  }

  /** Eliminates the third coordinate, and inverts the rest by sums of positive terms alone. */
  solveHessian(z: Reals, v: Reals, out: Reals): void {
    const alpha = this.alpha;
    const beta = this.beta;
    const t = this.t;
    const margin = (1 - t) * (1 + t);
    const radial = this.radial;
    const turning = 2 * alpha * beta * this.steepness;
    const v2 = v[2] * this.dualMean;
    const r0 = v[0] * z[0] + radial * t * alpha * v2;
    const r1 = v[1] * z[1] + radial * t * beta * v2;
    const inverse = this.inverseDeterminant;
    const skew = radial * (beta * r0 - alpha * r1);
    const x0 = (beta * skew + turning * (r0 + r1) + alpha * r0) * inverse;
    const x1 = (turning * (r0 + r1) - alpha * skew + beta * r1) * inverse;
    const x2 = radial * ((v2 * margin * margin) / 4 + t * (alpha * x0 + beta * x1));
    set3(out, x0 * z[0], x1 * z[1], x2 * this.dualMean);
  }

  /** Treats -log(p - z2) and -log(p + z2) apart: each is the logarithm of a concave function. */
  curvature(_z: Reals, a: Reals, b: Reals, out: Reals): void {
    const alpha = this.alpha;
    const beta = this.beta;
    const unit0 = this.unit0;
    const unit1 = this.unit1;
    const unit2 = this.unit2;
    const a0 = a[0] * unit0;
    const a1 = a[1] * unit1;
    const b0 = b[0] * unit0;
    const b1 = b[1] * unit1;
    const aTurn = a0 - a1;
    const bTurn = b0 - b1;
    const half = (alpha * beta) / 2;
    let out0 = beta * a0 * b0;
    let out1 = alpha * a1 * b1;
    let out2: f64 = 0;
    for (let side: f64 = -1; side <= 1; side += 2) {
      const inverse = (1 - side * this.t) * this.steepness;
      const aRise = (alpha * a0 + beta * a1 + side * a[2] * unit2) * inverse;
      const bRise = (alpha * b0 + beta * b1 + side * b[2] * unit2) * inverse;
      const normal = (aRise * bRise + half * aTurn * bTurn * inverse) * inverse;
      const turn = aTurn * bRise + bTurn * aRise;
      out0 += alpha * normal + half * inverse * (turn - alpha * aTurn * bTurn + a0 * bTurn + b0 * aTurn);
      out1 += beta * normal - half * inverse * (turn + beta * aTurn * bTurn + a1 * bTurn + b1 * aTurn);
      out2 += side * normal;
    }
    set3(out, out0 * unit0, out1 * unit1, out2 * unit2);
  }

  tangent(_z: Reals, out: Reals): void {
    set3(out, this.unit0, -this.unit1, 0);
  }

  @inline
  keeps(v: Reals, dv: Reals, length: f64, mean: f64): bool {
    const growth = f64x2.div(f64x2.mul(f64x2.splat(length), dv.pair(0)), v.pair(0));
    const first = 1 + f64x2.extract_lane(growth, 0);
    const second = 1 + f64x2.extract_lane(growth, 1);
    if (!(first > 0 && second > 0)) return false;
    const tail = abs(v[2] + length * dv[2]);
    // The mean lies between the Pade approximants of degree (1, 1) about each entry, which need no logarithm.
    const rise = this.alpha * (first - second);
    const fall = this.beta * (second - first);
    const sum = first + second;
    const isAboutSecondAbove = i32(mean * second * (sum + rise) > tail * (sum - rise));
    if (isAboutSecondAbove === i32(mean * first * (sum + fall) > tail * (sum - fall)))
      return bool(isAboutSecondAbove);
    return mean * this.mean(first, second, 0) > tail;
  }

  @inline
  keepsPrimal(s: Reals, ds: Reals, length: f64): bool {
    return this.keeps(s, ds, length, this.primalMean);
  }

  @inline
  keepsDual(z: Reals, dz: Reals, length: f64): bool {
    return this.keeps(z, dz, length, this.dualMean);
  }
}

export function powerRecordBytes(): i32 {
  return i32(offsetof<PowerBarrier>());
}

/** Sets each cone's weight, and writes the point that is its own shadow. */
export function powerSetUp(count: i32, records: usize, weights: Reals, unit: Reals): void {
  for (let k = 0; k < count; k++) {
    const barrier = barrierAt<PowerBarrier>(records, k);
    const alpha = weights[k];
    const beta = 1 - alpha;
    barrier.setWeight(alpha);
    barrier.beta = beta;
    barrier.entropy = -alpha * Math.log(alpha) - beta * Math.log(beta);
    set3(unit.from(3 * k), sqrt(1 + alpha), sqrt(1 + beta), 0);
  }
}

function moveAll(count: i32, records: usize, s: Reals, z: Reals, means: Reals): bool {
  for (let k = 0; k < count; k++) {
    means[2 * k] = s[3 * k] / s[3 * k + 1];
    means[2 * k + 1] = z[3 * k] / z[3 * k + 1];
  }
  takeLogs(means, 2 * count);
  for (let k = 0; k < count; k++) {
    const barrier = barrierAt<PowerBarrier>(records, k);
    means[2 * k] *= barrier.alpha;
    means[2 * k + 1] = barrier.alpha * means[2 * k + 1] + barrier.entropy;
  }
  exponentiate(means, 2 * count);
  for (let k = 0; k < count; k++) {
    const barrier = barrierAt<PowerBarrier>(records, k);
    if (!barrier.moveTo(s.from(3 * k), z.from(3 * k), means.from(2 * k))) return false;
  }
  return true;
}

export function powerScaling(count: i32, records: usize, s: Reals, z: Reals, roots: Reals): f64 {
  const mark = arenaMark();
  const isInterior = moveAll(count, records, s, z, newReals(2 * count));
  arenaRelease(mark);
  if (!isInterior) return 0;
  for (let k = 0; k < count; k++) barrierAt<PowerBarrier>(records, k).poseRoot(s.from(3 * k));
  solveRoots(records, offsetof<PowerBarrier>(), count);
  for (let k = 0; k < count; k++)
    barrierAt<PowerBarrier>(records, k).primalShadow(s.from(3 * k), roots.from(9 * k));
  return scaleCones<PowerBarrier>(count, records, s, z, roots);
}

export function powerOffset(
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
  offsetCones<PowerBarrier>(count, records, s, z, ds, dz, target, weight, offset);
}

export function powerPrimalStep(count: i32, records: usize, s: Reals, ds: Reals, limit: f64): f64 {
  return inline.always(stepCones<PowerBarrier>(count, records, false, s, ds, limit));
}

export function powerDualStep(count: i32, records: usize, z: Reals, dz: Reals, limit: f64): f64 {
  return inline.always(stepCones<PowerBarrier>(count, records, true, z, dz, limit));
}
