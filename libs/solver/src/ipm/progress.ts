import type { Embedding } from './embedding.js';
import { TERMINATION } from './thresholds.js';

/** How near the iterate is to an answer, judged on the equilibrated data. */
export interface Progress {
  /** In the user's units, as minimised, without the user's constant. */
  primalValue: number;
  dualValue: number;
  primal: number;
  dual: number;
  gap: number;
  /** The largest of the three errors. */
  error: number;
  /** The part of the gap that the residuals cause. */
  drift: number;
  /** Whether that part is large, and far above the complementarity: then a fall in mu gains nothing. */
  isDrifting: boolean;
  /** Whether the slacks and multipliers are far enough inside their cones to absorb the gap. */
  hasRoom: boolean;
  /** The part that the dual residual causes. */
  dualDrift: number;
  /** In the user's units: the gap, the objective, its largest part, and the smaller of 1 and its scale. */
  distance: number;
  objectiveSize: number;
  objectiveTerms: number;
  objectiveUnit: number;
  objectiveScale: number;
  /** How nearly z proves infeasibility, and x unboundedness; Infinity when they point the wrong way. */
  infeasibility: number;
  unboundedness: number;
  /** kappa over the larger of -b'z and -q'x. It vanishes at an optimum, and not at a certificate. */
  kappaShare: number;
}

export interface ObjectiveUnits {
  /** The scaled objective is this times the user's. */
  cost: number;
  /** What presolve moved out of the objective. */
  presolved: number;
  constant: number;
}

export function measureProgress(
  embedding: Embedding,
  { cost, presolved, constant }: ObjectiveUnits,
): Progress {
  const { kernels, data, point, primalNorm, dualNorm } = embedding;
  const { columnCount, rowCount } = data;
  const { x, z, tau, kappa } = point;
  const slope = kernels.dot(data.records.q, x, columnCount);
  const support = kernels.dot(data.records.b, z, rowCount);
  const bend = embedding.curvature / tau / 2;
  // primal = q'x + x'Px/2 and dual = -b'z - x'Px/2, at (x, z) / tau.
  const primalValue = (slope + bend) / tau / cost + presolved;
  const dualValue = (-support - bend) / tau / cost + presolved;
  // The gap is s'z + x'r_x - z'r_z. Its terms can cancel, and each shifts the objective, so each must be small.
  const dualDrift = Math.abs(kernels.dot(x, embedding.dualResidual, columnCount)) / (tau * tau * cost);
  const drift = Math.max(
    dualDrift,
    Math.abs(kernels.dot(z, embedding.primalResidual, rowCount)) / (tau * tau * cost),
  );
  const slackness = (embedding.complementarity - tau * kappa) / (tau * tau * cost);
  const distance = Math.max(Math.abs(primalValue - dualValue), slackness, drift);
  const size = Math.min(Math.abs(primalValue), Math.abs(primalValue + constant));
  const unit = Math.min(1, 1 / cost);
  const gap = distance / (size + unit);
  if (embedding.isLocal) embedding.measureTerms();
  const primal = embedding.isLocal ? embedding.primalShare(tau) : primalNorm / (tau + embedding.primalSize);
  const dual = embedding.isLocal ? embedding.dualShare(tau) : dualNorm / (tau + embedding.dualSize);
  const error = Math.max(primal, dual, gap);
  return {
    primalValue,
    dualValue,
    primal,
    dual,
    gap,
    error,
    drift: drift / (size + unit),
    dualDrift: dualDrift / (size + unit),
    isDrifting:
      drift >
      TERMINATION.stuckShare *
        Math.max(embedding.complementarity / (tau * tau * cost), TERMINATION.leastMu * (size + unit)),
    hasRoom: slackness >= Math.abs(primalValue - dualValue),
    distance,
    objectiveSize: size,
    objectiveTerms: Math.max(Math.abs(slope), bend) / tau / cost,
    objectiveUnit: unit,
    objectiveScale: 1 / cost,
    infeasibility: support < 0 ? (dualNorm + tau) / -support : Infinity,
    unboundedness: slope < 0 ? (primalNorm + tau) / -slope : Infinity,
    kappaShare: kappa / Math.max(-support, -slope),
  };
}
