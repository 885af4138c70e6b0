import type { Problem } from '@coneyard/models';

export const DEFAULT_INTEGER_GAP = 1e-4;

/** |objective - bound| relative to the objective, or `null` while that means nothing. */
export function relativeGap(objective: number | null, bound: number | null): number | null {
  if (objective === null || bound === null) return null;
  const gap = objective === bound ? 0 : Math.abs(objective - bound) / Math.abs(objective);
  return Number.isFinite(gap) ? gap : null;
}

/** A power of two that brings a small objective's largest coefficient near 1, with the sign that makes it a minimum. */
export function objectiveScaleOf({ objective }: Problem): number {
  const largestOf = (values: number[]): number =>
    values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const largest = Math.max(largestOf(objective.linear), largestOf(objective.quadratic?.values ?? [])) || 1;
  return (
    (objective.sense === 'maximize' ? -1 : 1) *
    2 ** Math.min(500, Math.max(0, -Math.round(Math.log2(largest))))
  );
}
