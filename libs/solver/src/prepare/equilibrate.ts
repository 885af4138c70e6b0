import { at, type Workspace } from '../memory/workspace.js';
import { balance } from './balance.js';
import type { ScaledData } from './scaled-data.js';
import { tieMatrixNorms } from './semidefinite/norms.js';
import type { StandardForm } from './standard-form.js';

/** Further passes saved no iterations. */
const NORM_PASSES = 3;

/**
 * Scales `data`, which holds the form's numbers, by Ruiz's method. Writes the factors of the columns and then of the
 * rows to `factors`, and returns that of the objective.
 */
export function equilibrate(
  workspace: Workspace,
  data: ScaledData,
  form: StandardForm,
  withBalance: boolean,
  factors: Float64Array,
): number {
  const { kernels } = workspace;
  const { columnCount, rowCount, layout, records, coneCount, coneStarts } = data;
  const near = workspace.bareReals(rowCount);
  const rowNorms = workspace.bareReals(rowCount);
  const record = kernels.beginEquilibration(
    records.A,
    records.halfP,
    columnCount,
    layout.bounds.end,
    layout.inequalities.end,
    records.q,
    records.b,
    at(near, 0),
    at(factors, 0),
  );
  kernels.fill(at(factors, 0), withBalance ? 0 : 1, factors.length);
  if (withBalance) {
    balance(form, near, factors.subarray(columnCount), factors.subarray(0, columnCount));
    factors.forEach((exponent, k) => (factors[k] = 2 ** exponent));
  }
  for (let pass = 0; pass < NORM_PASSES; pass++) {
    kernels.measureNorms(record, coneCount, coneStarts, at(rowNorms, 0));
    for (const { begin, end } of layout.matrices) tieMatrixNorms(rowNorms.subarray(begin, end));
    kernels.evenOutNorms(record, at(rowNorms, 0));
  }
  return kernels.finishEquilibration(record, data.hasConstant);
}
