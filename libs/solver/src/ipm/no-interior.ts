// A problem whose feasible set has no interior, such as a cap at exactly the least risk, has no optimal multipliers:
// they grow without end as the residual falls, and rounding stops the method at a gap of about 1e-6.
import type { Embedding } from './embedding.js';
import { measureProgress, type ObjectiveUnits } from './progress.js';
import { NO_INTERIOR } from './thresholds.js';

/**
 * There the dual objective overshoots the primal one. Moving back along the central path, by
 *
 *     P dx + A'dz = 0,   A dx + ds = 0,   ds + H dz = s,
 *
 * widens the gap and leaves the residuals alone. This moves the point until the two objectives agree.
 */
export function closeGap(embedding: Embedding, units: ObjectiveUnits): void {
  const { kernels, kkt, cones, point, data, trial: direction } = embedding;
  const gapHere = (): number => {
    const { primalValue, dualValue } = measureProgress(embedding, units);
    return primalValue - dualValue;
  };
  const side = embedding.dualResidual;
  embedding.factorise();
  let gap = gapHere();
  kernels.fill(side, 0, data.columnCount);
  kernels.scale(embedding.primalResidual, -1, point.s, data.rowCount);
  kkt.solve(side, direction);
  cones.completeSlack(direction);
  kernels.combine(direction.s, 1, direction.s, 1, point.s, data.rowCount);
  direction.tau = direction.kappa = 0;
  // The secant method; a linear objective needs one step of it.
  for (
    let round = 0, step = NO_INTERIOR.firstStep;
    round < NO_INTERIOR.secantSteps && Math.abs(step) < Infinity;
    round++
  ) {
    point.assignSum(point, step, direction);
    embedding.updateResiduals();
    const last = gap;
    gap = gapHere();
    if (Math.abs(gap) >= Math.abs(last) && round > 0) break;
    step *= gap / (last - gap);
  }
}
