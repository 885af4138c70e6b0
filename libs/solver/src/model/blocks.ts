// The parts of a model that share no variable, and so can be solved apart.
import type { Cone } from '@coneyard/models';
import type { Workspace } from '../memory/workspace.js';
import { newInts, newReals } from '../sparse/allocate.js';
import { RowBuilder } from '../sparse/assemble.js';
import { NO_ROWS, type RowMatrix } from '../sparse/row-matrix.js';
import type { Model } from './model.js';

const LINEAR_CONES = new Set<Cone['type']>(['zero', 'free', 'nonnegative', 'nonpositive']);

/** For each item, an item that stands for its block. The list lies in the workspace that has the model's record. */
export function blocksOf(
  { firstConicItem, lower, cones }: Model,
  workspace: Workspace,
  record: number,
): Int32Array {
  const { kernels } = workspace;
  const leaders = workspace.ints(lower.length);
  kernels.blockLeaders(record, leaders.byteOffset);
  let first = firstConicItem;
  for (const { type, dim } of cones) {
    if (!LINEAR_CONES.has(type)) kernels.joinItems(leaders.byteOffset, first, first + dim);
    first += dim;
  }
  kernels.settleLeaders(leaders.byteOffset, leaders.length);
  return leaders;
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
