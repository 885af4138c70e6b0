// A claim measured on the user's model, with nothing hidden by cones whose first two rows cancel.
import type { Model, Solution } from '../model/model.js';
import { restateRotatedCones, type Restatement } from '../model/rotated-cones.js';
import { addRow } from '../sparse/row-matrix.js';
import { measureInfeasibility, measureUnboundedness } from './certificates.js';
import { dualSums } from './sums.js';

/** The relative rounding of a sum or difference of two multipliers. */
const ROUNDING = 4 * Number.EPSILON;

/**
 * The smaller of a restated cone's first two multipliers is a difference of far larger numbers, and is known only
 * to their rounding. Within that it is given the value that balances one of its columns.
 */
function recoverSmallMultipliers({ model, heads }: Restatement, y: Float64Array): void {
  const { rows, variableCount } = model;
  const { values: pull } = dualSums(model, y);
  for (const head of heads) {
    const small = y[head] < y[head + 1] ? head : head + 1;
    const rounding = ROUNDING * Math.abs(y[head] + y[head + 1]);
    const [k, end] = [rows.start[small - variableCount], rows.start[small - variableCount + 1]];
    // A constant row balances no column, and is best for the cone at its largest.
    const change = k === end ? rounding : -pull[rows.index[k]] / rows.values[k];
    if (!(Math.abs(change) <= rounding)) continue;
    y[small] += change;
    addRow(rows, small - variableCount, change, pull);
  }
}

/** The error of a claimed certificate. */
export function measureCertificate(
  model: Model,
  status: 'prim_infeas_cer' | 'dual_infeas_cer',
  { x, y }: Solution,
): number {
  const isInfeasible = status === 'prim_infeas_cer';
  const { overall, rowByRow } = isInfeasible
    ? measureInfeasibility(model, y)
    : measureUnboundedness(model, x);
  const restatement = restateRotatedCones(model);
  if (!restatement) return Math.max(overall, rowByRow);
  if (!isInfeasible) return Math.max(overall, measureUnboundedness(restatement.model, x).rowByRow);
  const multipliers = restatement.toRestated(y);
  const asGiven = measureInfeasibility(restatement.model, multipliers).rowByRow;
  recoverSmallMultipliers(restatement, multipliers);
  return Math.max(overall, Math.min(asGiven, measureInfeasibility(restatement.model, multipliers).rowByRow));
}
