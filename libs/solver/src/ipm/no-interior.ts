// A problem whose feasible set has no interior, such as a cap at exactly the least risk, has no optimal multipliers:
// they grow without end as the residual falls, and rounding stops the method at a gap of about 1e-6.
import type { Answer } from '../check/answer.js';
import { measureAccuracy } from './accuracy.js';
import { answerAtPoint } from './answer-at-point.js';
import type { Embedding } from './embedding.js';
import { measureProgress, type ObjectiveUnits, type Progress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { NO_INTERIOR, TERMINATION } from './thresholds.js';

/**
 * There the dual objective overshoots the primal one. Moving back along the central path, by
 *
 *     P dx + A'dz = 0,   A dx + ds = 0,   ds + H dz = s,
 *
 * widens the gap and leaves the residuals alone. This moves the point until the two objectives agree.
 */
function closeGap(embedding: Embedding, units: ObjectiveUnits): void {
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

/** Keeps, in the problem's `roomy` point, the best iterate that has room to close its gap. */
export class NoInteriorCandidate {
  private leastError = NO_INTERIOR.mostDrift;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly tolerance: number,
  ) {}

  get exists(): boolean {
    return this.leastError < NO_INTERIOR.mostDrift;
  }

  consider({ hasRoom, error }: Progress): void {
    if (!hasRoom || !(error < this.leastError)) return;
    this.problem.roomy.assign(this.problem.embedding.point);
    this.leastError = error;
  }

  /** The candidate with its gap closed, if huge multipliers are all that kept it from being optimal. */
  answer(): Answer | undefined {
    const { problem } = this;
    const { embedding, units, roomy } = problem;
    if (!this.exists || !embedding.moveTo(roomy)) return undefined;
    const progress = measureProgress(embedding, units);
    const hasHugeMultipliers = embedding.dualSize > NO_INTERIOR.leastMultiplier * roomy.tau;
    const isPrimalDrift =
      progress.dualDrift <= Math.max(this.tolerance, NO_INTERIOR.dualShare * progress.gap);
    if (!hasHugeMultipliers || !isPrimalDrift) return undefined;
    const accuracy = measureAccuracy(embedding, { ...progress, gap: 0 });
    const open = answerAtPoint(problem, accuracy);
    closeGap(embedding, units);
    // Regularisation spoils s in that move, so x is judged on the model: it must be about as feasible as it was.
    const closed = answerAtPoint(problem, accuracy);
    const allowed = NO_INTERIOR.mostGrowth * Math.max(open.errors?.primal ?? 0, accuracy.error);
    if (!((closed.errors?.primal ?? Infinity) <= allowed)) return undefined;
    return { ...closed, uncertainty: TERMINATION.stuckDrift * progress.gap };
  }
}
