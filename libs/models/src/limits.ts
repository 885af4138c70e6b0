import { InputError, type InputLocation } from './input-error.js';

/** Ceilings on untrusted input. Each is checked before the memory it guards is allocated. */
export interface Limits {
  /** Size of a file, after gunzip. */
  maxBytes: number;
  maxJsonDepth: number;
  maxVariables: number;
  /** Linear constraints and conic rows together. */
  maxRows: number;
  /** Entries of A, F and Q together. */
  maxNonzeros: number;
  maxSweepPoints: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = {
  // Below the longest string V8 can hold, 512 MiB.
  maxBytes: 500 * 2 ** 20,
  maxJsonDepth: 32,
  maxVariables: 5_000_000,
  maxRows: 10_000_000,
  maxNonzeros: 50_000_000,
  maxSweepPoints: 1_000_000,
};

const UNITS: Record<keyof Limits, string> = {
  maxBytes: 'bytes of uncompressed data',
  maxJsonDepth: 'levels of JSON nesting',
  maxVariables: 'variables',
  maxRows: 'constraint rows',
  maxNonzeros: 'matrix entries',
  maxSweepPoints: 'points in a sweep',
};

/** Input that is refused for its size alone. */
export class LimitError extends InputError {
  constructor(
    readonly limit: keyof Limits,
    allowed: number,
    location?: InputLocation,
  ) {
    super(`over the limit of ${allowed} ${UNITS[limit]} (${limit})`, location);
  }
}

export function resolveLimits(limits: Partial<Limits> = {}): Limits {
  const resolved = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) resolved[name] = limits[name] ?? resolved[name];
  return resolved;
}

export function enforceLimit(
  limits: Limits,
  limit: keyof Limits,
  size: number,
  location?: InputLocation,
): void {
  if (size > limits[limit]) throw new LimitError(limit, limits[limit], location);
}
