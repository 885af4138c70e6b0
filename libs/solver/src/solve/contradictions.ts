import { certificateAnswer, optimalAnswer, type Answer } from '../check/answer.js';
import { measureInfeasibility } from '../check/certificates.js';
import type { Monitor } from '../ipm/monitor.js';
import type { Outcome } from '../ipm/termination.js';
import { CERTIFICATE } from '../ipm/thresholds.js';
import type { Model } from '../model/model.js';
import { snapToBounds } from '../model/snap.js';
import { propagateBounds } from '../prepare/propagation.js';
import { leastContradiction, RoundedBounds } from '../repair/rounded-bounds.js';
import { newReals } from '../sparse/allocate.js';
import { solveInOwnCache } from './fallbacks.js';
import { isClaim, settle } from './reduced-accuracy.js';

/** Bounds are eased by this multiple of their contradiction, which leaves the method some room. */
const ROOM = 2;
/** Each round eases the bounds of one more certificate. */
const MOST_ROUNDS = 4;
/** Less room than this is lost in rounding. */
const LEAST_SHARE = 1e-13;
/** A contradiction above this is never taken for rounding, however loose the tolerance. */
const MOST_SHARE = 1e-6;

export interface Eased {
  outcome: Outcome;
  /** Left out if the answer was found without easing any bound. */
  bounds?: RoundedBounds;
}

/** A certificate from the bounds that the rows imply, if they cross by more than rounded data could explain. */
export function findPlainContradiction(model: Model, tolerance: number): Answer | undefined {
  const y = propagateBounds(model);
  if (!y || !(leastContradiction(model, y) > MOST_SHARE)) return undefined;
  const answer = certificateAnswer(model, 'dual', { x: newReals(model.variableCount), y });
  const isExact = answer.error <= tolerance && measureInfeasibility(model, y).rowByRow <= CERTIFICATE.exact;
  return isExact ? answer : undefined;
}

/** The answer to a model whose certificate shows a contradiction below the tolerance. Undefined if it shows more. */
export function solveDespiteRounding(model: Model, infeasible: Outcome, monitor: Monitor): Eased | undefined {
  const most = Math.min(monitor.tolerance, MOST_SHARE);
  let { answer } = infeasible;
  if (leastContradiction(model, answer.solution.y) >= most) return undefined;
  const bounds = new RoundedBounds(model);
  if (!(bounds.contradiction(answer.solution.y) < most)) return undefined;
  // Beside a curved cone, easing leaves too thin an interior, and the method's own last iterates do better.
  const nearlyFeasible = infeasible.nearlyFeasible && settle(infeasible.nearlyFeasible, monitor.tolerance);
  if (nearlyFeasible && isClaim(nearlyFeasible.termination)) return { outcome: nearlyFeasible };
  monitor.say(() => 'the contradiction is below the tolerance; easing the bounds that make it');
  for (
    let round = 0, share = LEAST_SHARE;
    round < MOST_ROUNDS && answer.status === 'prim_infeas_cer';
    round++
  ) {
    const contradiction = bounds.contradiction(answer.solution.y);
    if (!(contradiction < most)) return undefined;
    share = Math.min(most, ROOM * Math.max(share, contradiction));
    const eased = bounds.ease(answer.solution.y, share);
    const [outcome] = monitor.sideBySide([eased], solveInOwnCache);
    if (!isClaim(outcome.termination)) break;
    ({ answer } = outcome);
    if (answer.status === 'dual_infeas_cer') return { outcome, bounds };
    if (answer.status !== 'optimal') continue;
    const asEased = optimalAnswer(model, answer.solution, answer.error);
    const snapped = { ...answer.solution, x: answer.solution.x.slice() };
    snapToBounds(model, snapped.x);
    const onBounds = optimalAnswer(model, snapped, answer.error);
    const settled = settle(
      onBounds.error <= Math.max(asEased.error, monitor.tolerance) ? onBounds : asEased,
      monitor.tolerance,
    );
    if (isClaim(settled.termination)) return { outcome: settled, bounds };
  }
  return undefined;
}
