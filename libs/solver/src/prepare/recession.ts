import type { Model } from '../model/model.js';
import { newReals } from '../sparse/allocate.js';
import { RowBuilder } from '../sparse/assemble.js';
import { NO_ROWS } from '../sparse/row-matrix.js';
import { transpose } from '../sparse/transpose.js';

/**
 * Minimise c'x over the directions that no bound or cone stops, and that have Qx = 0. Its improving rays are those
 * of the model, and with a linear objective the method closes in on them much faster.
 */
export function recessionOf(model: Model): Model {
  const { variableCount, rows, quadratic, cones } = model;
  const upperTriangle = transpose(quadratic, quadratic.rowCount);
  const builder = new RowBuilder(
    rows.rowCount + quadratic.rowCount,
    rows.index.length + 2 * quadratic.index.length,
  );
  for (let row = 0; row < rows.rowCount; row++) {
    builder.addRow(rows, row, 1);
    builder.endRow();
  }
  for (let j = 0; j < quadratic.rowCount; j++) {
    builder.addRow(quadratic, j, 1);
    for (let k = upperTriangle.start[j]; k < upperTriangle.start[j + 1]; k++)
      if (upperTriangle.index[k] > j) builder.add(upperTriangle.index[k], upperTriangle.values[k]);
    builder.endRow();
  }
  const atOrigin = (bounds: Float64Array): Float64Array =>
    newReals(variableCount + builder.rowCount).map((_, item) =>
      Math.abs(bounds[item]) === Infinity ? bounds[item] : 0,
    );
  return {
    ...model,
    quadratic: NO_ROWS,
    rows: builder.finish(),
    lower: atOrigin(model.lower),
    upper: atOrigin(model.upper),
    cones: quadratic.rowCount > 0 ? [...cones, { type: 'zero', dim: quadratic.rowCount }] : cones,
  };
}
