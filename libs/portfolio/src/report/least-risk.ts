import type { Infeasibility, Problem, Result } from '@coneyard/models';
import type { Mandate } from '../mandate/mandate.js';
import { leastRisk } from './demands.js';

/** Shares of the least risk that are tried in turn as room above it. */
const MARGINS = [1e-9, 1e-8, 1e-7, 1e-6];
/** A limit that is below the least risk by no more than this share differs from it only by the solver's tolerance. */
const SAME_RISK = 1e-7;

const isReached = (limit: number, least: number): boolean => limit >= least - SAME_RISK * Math.abs(least);

/** Whether a solve failed in a way that a limit at exactly the least risk would explain. */
export function mayBeAtLeastRisk(
  { objective }: Mandate,
  { termination }: Result,
  infeasibility?: Infeasibility,
): boolean {
  if (objective.type !== 'max_return') return false;
  const { field, value = NaN } = infeasibility?.attainable ?? {};
  return field === 'objective.riskLimit'
    ? isReached(objective.riskLimit, value)
    : termination === 'stalled' || termination === 'iteration_limit';
}

/**
 * A limit at exactly the least risk leaves a single portfolio, and an interior-point method may need room around it.
 * Gives the mandate with a little more room, and then more; nothing unless its limit is at the least risk.
 */
export function withRoomAboveLeastRisk(
  mandate: Mandate,
  solve: (problem: Problem) => Result,
): { mandate: Mandate; note: string }[] {
  const { objective } = mandate;
  if (objective.type !== 'max_return') return [];
  const { problem, reach } = leastRisk(mandate);
  const { status, x } = solve(problem);
  if (status !== 'optimal' || !x) return [];
  const least = reach(x, NaN);
  if (!isReached(objective.riskLimit, least)) return [];
  return MARGINS.map((margin) => least + margin * Math.abs(least))
    .filter((riskLimit) => riskLimit > objective.riskLimit)
    .map((riskLimit) => ({
      mandate: { ...mandate, objective: { ...objective, riskLimit } },
      note: `riskLimit is the least risk that can be had. It was raised by ${(riskLimit - objective.riskLimit).toPrecision(2)}, so that the solver had room.`,
    }));
}
