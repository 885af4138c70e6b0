import type { Limits } from '@coneyard/models';
import type { Config } from '@coneyard/runtime';

/** The setting behind each of the readers' limits. */
export const LIMIT_SETTINGS = {
  maxBytes: 'maxUnzippedBytes',
  maxJsonDepth: 'maxJsonDepth',
  maxVariables: 'maxVariables',
  maxRows: 'maxRows',
  maxNonzeros: 'maxNonzeros',
  maxSweepPoints: 'maxSweepPoints',
} as const satisfies Record<keyof Limits, keyof Config>;

export function limitsOf(config: Config): Limits {
  const entries = Object.entries(LIMIT_SETTINGS).map(([limit, setting]) => [limit, config[setting]]);
  return Object.fromEntries(entries);
}

/** The lower of each pair of limits. */
export function tightened(limits: Limits, others: Partial<Limits>): Limits {
  const lower = { ...limits };
  for (const name of Object.keys(others) as (keyof Limits)[])
    lower[name] = Math.min(limits[name], others[name] ?? Infinity);
  return lower;
}
