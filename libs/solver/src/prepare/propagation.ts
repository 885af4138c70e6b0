// Proves infeasibility without iterating, where the bounds that rows imply for their variables come to cross.
import { boundUnder, withRecord, type Model } from '../model/model.js';

/** Multipliers that should prove the linear constraints infeasible. The caller must check them. */
export function propagateBounds(model: Model): Float64Array | undefined {
  // Beside cones, the rows mostly define free variables, which costs as much and shows little.
  if (model.cones.length > 0) return undefined;
  return withRecord(model, (workspace, record) => {
    const y = workspace.bareReals(model.lower.length);
    if (!workspace.kernels.propagateBounds(record, y.byteOffset)) return undefined;
    const support = y.reduce(
      (sum, each, item) => (each ? sum + each * boundUnder(model, item, each) : sum),
      0,
    );
    return y.map((each) => each / support);
  });
}
