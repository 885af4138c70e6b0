import { allocate, newReals } from '../arena';
import { Reals } from '../arrays';
import { newMatrix } from './matrix';

/**
 * One semidefinite cone and its Nesterov-Todd scaling. With R = `root` and Q = `dualRoot`, which is the inverse
 * of R', both R'Z R and Q'S Q are the diagonal matrix `lambda`. H maps X to W X W, where W = R R'.
 */
@unmanaged
export class Block {
  order: i32;
  firstRow: i32;
  /** Whether the Schur complement eliminates the cone's own columns with it, and so is formed with H, not its inverse. */
  isVariable: bool;
  root: Reals;
  dualRoot: Reals;
  lambda: Reals;
  /** W for a matrix variable, and otherwise its inverse, Q Q'. */
  weight: Reals;
  /** An upper bound on the condition number of W. */
  condition: f64;
}

export function blockAt(blocks: usize, k: i32): Block {
  return changetype<Block>(blocks + usize(k) * offsetof<Block>());
}

export function newBlocks(count: i32): usize {
  return allocate(f64(count) * f64(offsetof<Block>()));
}

export function setBlock(blocks: usize, k: i32, order: i32, firstRow: i32, isVariable: bool): void {
  const block = blockAt(blocks, k);
  block.order = order;
  block.firstRow = firstRow;
  block.isVariable = isVariable;
  block.root = newMatrix(order);
  block.dualRoot = newMatrix(order);
  block.weight = newMatrix(order);
  block.lambda = newReals(order);
}
