import { withRecord, type Model } from './model.js';

/**
 * Puts each variable that is beyond a bound, or within rounding of one, on it. A row with one entry is a bound too.
 * Given multipliers that are exactly zero for the inactive bounds, it first puts the variables on the others.
 */
export function snapToBounds(model: Model, x: Float64Array, exactMultipliers?: Float64Array): void {
  withRecord(model, (workspace, record) => {
    const snapped = workspace.copyOfReals(x);
    if (exactMultipliers)
      workspace.kernels.snapToActiveBounds(record, snapped.byteOffset, workspace.placed(exactMultipliers));
    workspace.kernels.snapToBounds(record, snapped.byteOffset);
    x.set(snapped);
  });
}
