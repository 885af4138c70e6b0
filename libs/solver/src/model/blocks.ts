// The parts of a model that share no variable, and so can be solved apart.
import type { Cone } from '@coneyard/models';
import { newInts, newReals } from '../sparse/allocate.js';
import { NO_ROWS, RowBuilder } from '../sparse/assemble.js';
import type { RowMatrix } from '../sparse/row-matrix.js';
import type { Model } from './model.js';

const isLinear = ({ type }: Cone): boolean => ['zero', 'free', 'nonnegative', 'nonpositive'].includes(type);

/** For each item, an item that stands for its block. */
export function blocksOf({
  variableCount,
  firstConicItem,
  rows,
  quadratic,
  lower,
  upper,
  cones,
}: Model): Int32Array {
  const leader = newInts(lower.length);
  for (let item = 0; item < leader.length; item++) leader[item] = item;
  const find = (item: number): number => {
    while (leader[item] !== item) item = leader[item] = leader[leader[item]];
    return item;
  };
  const joinRow = ({ start, index }: RowMatrix, row: number, item: number): void => {
    if (start[row] === start[row + 1]) return;
    // Joined to a block that is there already, so that the paths stay short.
    const block = (leader[find(item)] = find(index[start[row]]));
    for (let k = start[row] + 1, end = start[row + 1]; k < end; k++)
      if (leader[index[k]] !== block) leader[find(index[k])] = block;
  };
  for (let j = 0; j < quadratic.rowCount; j++) joinRow(quadratic, j, j);
  for (let item = variableCount; item < lower.length; item++)
    if (lower[item] > -Infinity || upper[item] < Infinity) joinRow(rows, item - variableCount, item);
  let first = firstConicItem;
  for (const cone of cones) {
    if (!isLinear(cone))
      for (let item = first + 1; item < first + cone.dim; item++) leader[find(item)] = find(first);
    first += cone.dim;
  }
  for (let item = 0; item < leader.length; item++) leader[item] = find(item);
  return leader;
}

function selectRows(matrix: RowMatrix, kept: number[], renumber: Int32Array): RowMatrix {
  const builder = new RowBuilder(kept.length, matrix.index.length);
  for (const row of kept) {
    builder.addRow(matrix, row, 1, renumber);
    builder.endRow();
  }
  return builder.finish();
}

/** The model of these items alone, which must ascend and make up whole blocks. */
export function submodel(model: Model, items: number[]): Model {
  const { variableCount, firstConicItem, quadratic } = model;
  const place = newInts(model.lower.length).fill(-1);
  items.forEach((item, k) => (place[item] = k));
  const variables = items.filter((item) => item < variableCount);
  const rows = items.slice(variables.length).map((item) => item - variableCount);
  const pick = (v: Float64Array, kept: number[]): Float64Array =>
    newReals(kept.length).map((_, k) => v[kept[k]]);
  let first = firstConicItem;
  const cones = model.cones.flatMap((cone) => {
    const dim = place.subarray(first, (first += cone.dim)).filter((k) => k >= 0).length;
    return dim > 0 ? [{ ...cone, dim }] : [];
  });
  const curved = quadratic.rowCount > 0 ? selectRows(quadratic, variables, place) : NO_ROWS;
  return {
    variableCount: variables.length,
    firstConicItem: items.filter((item) => item < firstConicItem).length,
    sign: model.sign,
    linear: pick(model.linear, variables),
    quadratic: curved.index.length > 0 ? curved : NO_ROWS,
    constant: 0,
    rows: selectRows(model.rows, rows, place),
    lower: pick(model.lower, items),
    upper: pick(model.upper, items),
    cones,
  };
}
