import { Reals } from '../arrays';
import { PANEL_PIVOTS } from '../fixed-memory';
import { Factor } from './factor';

/** Those of the panel that was eliminated last. */
export const PIVOTS = changetype<Reals>(PANEL_PIVOTS);

/** Noise is raised this far above itself. */
const NOISE_HEADROOM: f64 = 1e3;

/** The pivot of a column, raised if it is too small or of the wrong sign. */
export function settlePivot(factor: Factor, column: i32, computed: f64): f64 {
  const least = factor.leastPivots[column];
  const noise = factor.noiseShare * factor.pivotTerms[column];
  const size = least < 0 ? -computed : computed;
  if (size >= noise && size >= abs(least)) return computed;
  // The rest of a column whose pivot is noise is noise too; dividing it by a like number would let it grow.
  const raised = size < noise ? NOISE_HEADROOM * max(noise, abs(computed)) : 0;
  factor.raisedPivots++;
  return copysign(max(raised, abs(least)), least);
}
