import type { Problem } from '@coneyard/models';

export const DEFAULT_INTEGER_GAP = 1e-4;
/** An optimum below this share of the largest coefficient may be a zero, which no scaling brings near 1. */
const LEAST_SIZE_SHARE = 1e-4;

/** |objective - bound| relative to the objective, or `null` while that means nothing. */
export function relativeGap(objective: number | null, bound: number | null): number | null {
  if (objective === null || bound === null) return null;
  const gap = objective === bound ? 0 : Math.abs(objective - bound) / Math.abs(objective);
  return Number.isFinite(gap) ? gap : null;
}

/**
 * A power of two that brings a small objective near 1, with the sign that makes it a minimum. Tolerances are relative
 * to 1 + |objective|, and would otherwise swallow the gap. `expected` is the size to expect of the optimum.
 */
export function objectiveScaleOf({ objective }: Problem, expected: number): number {
  const largestOf = (values: number[]): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const largest = Math.max(largestOf(objective.linear), largestOf(objective.quadratic?.values ?? [])) || 1;
  const size = Math.min(largest, Math.max(Math.abs(expected), LEAST_SIZE_SHARE * largest));
  return (
    (objective.sense === 'maximize' ? -1 : 1) * 2 ** Math.min(500, Math.max(0, -Math.round(Math.log2(size))))
  );
}
