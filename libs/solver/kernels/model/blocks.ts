// The parts of a model that share no variable, by union and find, and how they compare in size.
import { newReals } from '../arena';
import { Ints, Reals } from '../arrays';
import { findRoot } from '../ldl/elimination-tree';
import { Rows } from '../prepare/rows';
import { fill, largest } from '../vectors';
import { Model } from './model';

function joinRow(leader: Ints, matrix: Rows, row: i32, item: i32): void {
  if (matrix.lengthOf(row) === 0) return;
  const index = matrix.index;
  // Joined to a block that is there already, so that the paths stay short.
  const block = findRoot(leader, index[matrix.start[row]]);
  leader[findRoot(leader, item)] = block;
  for (let k = matrix.start[row] + 1, end = matrix.start[row + 1]; k < end; k++)
    if (leader[index[k]] !== block) leader[findRoot(leader, index[k])] = block;
}

/** Joins the items that Q and the rows tie together. */
export function blockLeaders(model: Model, leader: Ints): void {
  for (let item = 0; item < model.itemCount; item++) leader[item] = item;
  for (let j = 0; j < model.quadratic.count; j++) joinRow(leader, model.quadratic, j, j);
  for (let item = model.variableCount; item < model.itemCount; item++)
    if (model.lower[item] > -Infinity || model.upper[item] < Infinity)
      joinRow(leader, model.rows, item - model.variableCount, item);
}

export function joinItems(leader: Ints, first: i32, end: i32): void {
  for (let item = first + 1; item < end; item++) leader[findRoot(leader, item)] = findRoot(leader, first);
}

/** Leaves each item with the one that stands for its block. */
export function settleLeaders(leader: Ints, count: i32): void {
  for (let item = 0; item < count; item++) leader[item] = findRoot(leader, item);
}

function supportOf(model: Model, y: Reals, item: i32): f64 {
  return y[item] === 0 ? 0 : abs(y[item] * model.boundUnder(item, y[item]));
}

/** The largest term of the primal and dual linear objectives, over the smallest that is not zero. */
export function termSpread(model: Model, x: Reals, y: Reals): f64 {
  let most: f64 = 0;
  let least = Infinity;
  for (let k = -model.variableCount; k < model.itemCount; k++) {
    const term = k < 0 ? abs(model.linear[~k] * x[~k]) : inline.always(supportOf(model, y, k));
    if (term > 0 && term < least) least = term;
    if (term > most) most = term;
  }
  return most / least;
}

/**
 * Whether, of several blocks, one has primal terms above `drift` times its dual ones, or terms that another's exceed by
 * the factor `hidden`.
 */
export function hasUnevenBlocks(
  model: Model,
  blocks: Ints,
  x: Reals,
  y: Reals,
  drift: f64,
  hidden: f64,
): bool {
  const count = model.itemCount;
  let sharing = 1;
  while (sharing < model.variableCount && blocks[sharing] === blocks[0]) sharing++;
  if (sharing >= model.variableCount) return false;
  const terms = newReals(2 * count);
  const supports = terms.from(count);
  fill(terms, 0, 2 * count);
  for (let j = 0; j < model.variableCount; j++) terms[blocks[j]] += abs(model.linear[j] * x[j]);
  for (let item = 0; item < count; item++) supports[blocks[item]] += supportOf(model, y, item);
  const greatest = largest(terms, 2 * count);
  for (let block = 0; block < count; block++) {
    const size = terms[block] > 0 ? terms[block] : supports[block];
    if (supports[block] > 0 && terms[block] > drift * supports[block]) return true;
    if (size > 0 && greatest > hidden * size) return true;
  }
  return false;
}
