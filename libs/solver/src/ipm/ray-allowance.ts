import { SemidefiniteKktSystem } from '../kkt/semidefinite/kkt-system.js';
import type { Embedding } from './embedding.js';
import { CERTIFICATE, TERMINATION } from './thresholds.js';

/** A semidefinite ray of low rank is often a double root of its equations, which no projection makes exact. */
const SEMIDEFINITE_RAY = {
  /** Its error falls only as mu does, and gets this far... */
  reachable: 1e-11,
  /** ...unless precision runs out first. Then the check on the user's data alone says what it is worth. */
  lastResort: 1e-6,
};

/** The relative change in the data that may be needed to make a ray exact. */
export function rayAllowance({ kkt, mu }: Embedding): number {
  if (!(kkt instanceof SemidefiniteKktSystem)) return CERTIFICATE.exact;
  return kkt.affordsExtendedPrecision && mu > TERMINATION.leastMu
    ? SEMIDEFINITE_RAY.reachable
    : SEMIDEFINITE_RAY.lastResort;
}
