import { dot, sum } from '../common/dense.js';

const MOST_STEPS = 100;
const PRECISION = 1e-12;
/** At e^40 times the losses' range, a tilt puts all the probability on the worst of them. */
const LARGEST_LOG_TILT = 40;

/** Kaniadakis' logarithm, which is the natural one for k = 0. */
function logK(x: number, k: number): number {
  return k === 0 ? Math.log(x) : Math.sinh(k * Math.log(x)) / k;
}

/** The root of an increasing function between `low` and `high`, by regula falsi with the Illinois rule. */
function rootOf(f: (x: number) => number, low: number, high: number): number {
  let [atLow, atHigh, side, x] = [f(low), f(high), 0, high];
  for (let step = 0; step < MOST_STEPS && atLow < 0 && atHigh > 0; step++) {
    x = (low * atHigh - high * atLow) / (atHigh - atLow);
    const value = f(x);
    if (Math.abs(value) < PRECISION) break;
    if (value < 0) [low, atLow, atHigh, side] = [x, value, side < 0 ? atHigh / 2 : atHigh, -1];
    else [high, atHigh, atLow, side] = [x, value, side > 0 ? atLow / 2 : atLow, 1];
  }
  return atLow >= 0 ? low : x;
}

/** The probabilities q at which the derivative of q log_k q is each score, at most 0, plus one constant. */
function tilted(scores: number[], k: number): number[] {
  // For k > 0 that is a quadratic equation in q^k.
  const at = (shift: number): number[] =>
    scores.map((score) =>
      k === 0
        ? Math.exp(score)
        : Math.exp((Math.asinh((k * (score + shift)) / Math.sqrt(1 - k * k)) - Math.atanh(k)) / k),
    );
  // The largest probability is between 1/T and 1.
  const slope = (q: number): number => logK(q, k) + Math.cosh(k * Math.log(q));
  const q = at(k === 0 ? 0 : rootOf((shift) => Math.log(sum(at(shift))), slope(1 / scores.length), slope(1)));
  const total = sum(q);
  return q.map((share) => share / total);
}

/**
 * The largest expected loss over probabilities q with sum(q log_k q) <= log_k(1 / ((1 - confidence) T)): the
 * relativistic value at risk, and for k = 0 the entropic one.
 */
export function entropicRisk(losses: number[], confidence: number, k: number): number {
  const worst = losses.reduce((a, b) => Math.max(a, b));
  const range = worst - losses.reduce((a, b) => Math.min(a, b));
  const radius = logK(1 / ((1 - confidence) * losses.length), k);
  if (range === 0 || radius >= 0) return worst;
  const probabilities = (logTilt: number): number[] =>
    tilted(
      losses.map((loss) => (Math.exp(logTilt) * (loss - worst)) / range),
      k,
    );
  const excess = (logTilt: number): number =>
    (sum(probabilities(logTilt).map((q) => q && q * logK(q, k))) - radius) / (1 - radius);
  let [low, high] = [0, 2];
  while (low > -LARGEST_LOG_TILT && excess(low) > 0) [low, high] = [low - 2, low];
  while (high < LARGEST_LOG_TILT && excess(high) < 0) [low, high] = [high, high + 2];
  return dot(probabilities(rootOf(excess, low, high)), losses);
}
