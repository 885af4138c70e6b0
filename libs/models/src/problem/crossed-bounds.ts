/** Bounds that cross by this share of their size differ by less than the solver's default tolerance. */
const ROUNDING = 1e-8;
/** What is left of numbers near 1 that should have cancelled. */
const NOISE = 1e-14;

/** Whether a lower bound lies above its upper bound by more than rounding. A bound of 0 is taken to be of size 1. */
export function areCrossed(lower: number, upper: number): boolean {
  if (!Number.isFinite(lower - upper)) return lower > upper;
  const size = lower === 0 || upper === 0 ? 1 : Math.max(Math.abs(lower), Math.abs(upper));
  return lower - upper > Math.max(ROUNDING * size, NOISE);
}
