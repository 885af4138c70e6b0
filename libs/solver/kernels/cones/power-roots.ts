// The equation behind a power cone's primal shadow:
//   2 alpha log(1 + A e) + 2 beta log(1 + B e) - log(1 + 2 e) = log(ratio),  A = 1 + 1/alpha, B = 1 + 1/beta.
// The left side rises with e, and lies between log(1 + 2 e) and its form for alpha = 1/2, which gives a bracket.
import { arenaMark, arenaRelease, newInts, newReals } from '../arena';
import { Reals } from '../arrays';
import { takeLogs } from '../logarithms';

/** Halley's method triples the digits, so the step after one this small would not show. */
const PRECISION: f64 = 1e-5;
const MOST_STEPS = 60;

@unmanaged
export class PowerRoot {
  low: f64;
  high: f64;
  alpha: f64;
  a: f64;
  b: f64;
  /** 0 if there is nothing to solve. */
  ratio: f64;
  e: f64;

  @inline
  setWeight(alpha: f64): void {
    this.alpha = alpha;
    this.a = 1 + 1 / alpha;
    this.b = 1 + 1 / (1 - alpha);
  }

  /** Poses the equation for ratio = 1 + excess. */
  @inline
  begin(excess: f64): void {
    const ratio = (this.ratio = 1 + excess);
    const radical = sqrt(ratio * (ratio + 3));
    const low = (this.low = ratio < 3 ? excess / (radical + 3 - ratio) : (radical + ratio - 3) / 9);
    this.high = excess / 2;
    // For small e the left side falls short of its form for 1/2 by (A + B - 6) e^2.
    const lift = (this.a + this.b - 6) * low;
    this.e = low + (low * lift) / (4 + 4 * lift + 24 * low);
  }

  /** The equation's miss is 2 alpha log(out[0]) + log(out[1]). */
  @inline
  writeArguments(out: Reals): void {
    const bTerm = 1 + this.b * this.e;
    out[0] = (1 + this.a * this.e) / bTerm;
    out[1] = (bTerm * bTerm) / ((1 + 2 * this.e) * this.ratio);
  }

  /** A step of Halley's method, or of bisection if that leaves the bracket. Says whether it was the last. */
  @inline
  improve(logs: Reals): bool {
    const e = this.e;
    const alpha = this.alpha;
    const beta = 1 - alpha;
    const miss = 2 * alpha * logs[0] + logs[1];
    // The sign is anyone's guess, so it chooses the bracket's end without a branch.
    changetype<Reals>(this)[i32(miss > 0)] = e;
    const aSlope = this.a / (1 + this.a * e);
    const bSlope = this.b / (1 + this.b * e);
    const twoSlope = 2 / (1 + 2 * e);
    const slope = 2 * (alpha * aSlope + beta * bSlope) - twoSlope;
    const bend = twoSlope * twoSlope - 2 * (alpha * aSlope * aSlope + beta * bSlope * bSlope);
    if (abs(miss) < 4 * f64.EPSILON) return true;
    const change = (-2 * miss * slope) / (2 * slope * slope - miss * bend);
    const isLast = i32(abs(change) < PRECISION * e);
    const isSound = isLast | (i32(e + change > this.low) & i32(e + change < this.high));
    this.e = isSound ? e + change : (this.low + this.high) / 2;
    return bool(isLast);
  }
}

/** Solves the equations that lie `stride` bytes apart, all a step at a time, so that none waits for its logarithms. */
export function solveRoots(first: usize, stride: usize, count: i32): void {
  const mark = arenaMark();
  const open = newInts(count);
  const logs = newReals(2 * count);
  let openCount = 0;
  for (let k = 0; k < count; k++) {
    const root = changetype<PowerRoot>(first + usize(k) * stride);
    open[openCount] = changetype<i32>(root);
    openCount += i32(root.ratio > 0);
  }
  for (let step = 0; step < MOST_STEPS && openCount > 0; step++) {
    for (let k = 0; k < openCount; k++) changetype<PowerRoot>(open[k]).writeArguments(logs.from(2 * k));
    takeLogs(logs, 2 * openCount);
    let kept = 0;
    for (let k = 0; k < openCount; k++) {
      open[kept] = open[k];
      kept += i32(!changetype<PowerRoot>(open[k]).improve(logs.from(2 * k)));
    }
    openCount = kept;
  }
  arenaRelease(mark);
}
