/** Free, lower only, upper only, ranged, fixed. */
export const BOUND_KEYS = ['fr', 'lo', 'up', 'ra', 'fx'] as const;
export type BoundKey = (typeof BOUND_KEYS)[number];

/** MOSEK takes a bound of this size for none: it is the default of its parameter DATA_TOL_BOUND_INF. */
const INFINITE_BOUND = 1e16;

/** The key decides which numbers count; a fixed bound takes its value from `lower`. */
export function boundsOfKey(key: BoundKey, lower: number, upper: number): [number | null, number | null] {
  if (key === 'fx') return [lower, lower];
  return [
    (key === 'lo' || key === 'ra') && !(lower <= -INFINITE_BOUND) ? lower : null,
    (key === 'up' || key === 'ra') && !(upper >= INFINITE_BOUND) ? upper : null,
  ];
}

export function keyOfBounds(lower: number | null, upper: number | null): BoundKey {
  if (lower === null) return upper === null ? 'fr' : 'up';
  if (upper === null) return 'lo';
  return lower === upper ? 'fx' : 'ra';
}
