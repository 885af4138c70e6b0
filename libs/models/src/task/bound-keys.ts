/** Free, lower only, upper only, ranged, fixed. */
export const BOUND_KEYS = ['fr', 'lo', 'up', 'ra', 'fx'] as const;
export type BoundKey = (typeof BOUND_KEYS)[number];

/** The key decides which numbers count; a fixed bound takes its value from `lower`. */
export function boundsOfKey(key: BoundKey, lower: number, upper: number): [number | null, number | null] {
  if (key === 'fx') return [lower, lower];
  return [
    (key === 'lo' || key === 'ra') && lower !== -Infinity ? lower : null,
    (key === 'up' || key === 'ra') && upper !== Infinity ? upper : null,
  ];
}

export function keyOfBounds(lower: number | null, upper: number | null): BoundKey {
  if (lower === null) return upper === null ? 'fr' : 'up';
  if (upper === null) return 'lo';
  return lower === upper ? 'fx' : 'ra';
}
