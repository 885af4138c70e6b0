import { arenaMark, arenaRelease, copiedInts, filledInts, newInts, newRecord } from '../arena';
import { Ints, NONE } from '../arrays';
import { Graph } from './graph';

/** An elimination order in postorder, with the tree and the size of the factor that follow from it. */
@unmanaged
export class EliminationTree {
  /** The graph's node for each column. */
  order: Ints;
  parent: Ints;
  /** Entries below the diagonal in each column of the factor. */
  count: Ints;
  entries: f64;
  operations: f64;
}

export function newEliminationTree(size: i32): EliminationTree {
  const tree = newRecord<EliminationTree>();
  tree.order = newInts(size);
  tree.parent = newInts(size);
  tree.count = newInts(size);
  return tree;
}

export function invert(order: Ints, size: i32, position: Ints): void {
  for (let j = 0; j < size; j++) position[order[j]] = j;
}

/** Liu's algorithm, with path compression. */
function findParents(graph: Graph, order: Ints, position: Ints, parent: Ints): void {
  const ancestor = newInts(graph.size);
  for (let i = 0; i < graph.size; i++) {
    parent[i] = NONE;
    ancestor[i] = i;
    const end = graph.start[order[i] + 1];
    for (let k = graph.start[order[i]]; k < end; k++) {
      let j = position[graph.neighbours[k]];
      while (j < i) {
        const above = ancestor[j];
        ancestor[j] = i;
        if (above === j) parent[j] = i;
        j = above === j ? i : above;
      }
    }
  }
}

/** Renumbers the tree so that each subtree is a run of columns, and returns each subtree's first column. */
function postorder(tree: EliminationTree, size: i32): Ints {
  const parent = copiedInts(tree.parent, size);
  const order = copiedInts(tree.order, size);
  const subtreeSize = filledInts(size, 1);
  for (let j = 0; j < size; j++) if (parent[j] !== NONE) subtreeSize[parent[j]] += subtreeSize[j];
  const renumbered = newInts(size);
  const lastFree = newInts(size);
  const firstDescendant = newInts(size);
  let lastFreeRoot = size - 1;
  for (let j = size - 1; j >= 0; j--) {
    const above = parent[j];
    const column = above === NONE ? lastFreeRoot : lastFree[above];
    if (above === NONE) lastFreeRoot -= subtreeSize[j];
    else lastFree[above] -= subtreeSize[j];
    renumbered[j] = column;
    lastFree[j] = column - 1;
    firstDescendant[column] = column - subtreeSize[j] + 1;
    tree.order[column] = order[j];
    tree.parent[column] = above === NONE ? NONE : renumbered[above];
  }
  return firstDescendant;
}

/** Halves the path on the way. */
export function findRoot(link: Ints, node: i32): i32 {
  while (link[node] !== node) {
    link[node] = link[link[node]];
    node = link[node];
  }
  return node;
}

/**
 * Gilbert, Ng and Peyton (1994). Row i of the factor is a subtree: mark +1 at its leaves, -1 where successive
 * leaves meet and -1 at i. A column's count is then the sum of the marks in its own subtree.
 */
function countColumns(graph: Graph, tree: EliminationTree, position: Ints, firstDescendant: Ints): void {
  const size = graph.size;
  const count = tree.count;
  const lastLeaf = filledInts(size, NONE);
  const link = newInts(size);
  for (let j = 0; j < size; j++) {
    link[j] = j;
    count[j] = 0;
  }
  tree.entries = tree.operations = 0;
  for (let j = 0; j < size; j++) {
    if (lastLeaf[j] !== NONE) count[j] -= 1;
    const end = graph.start[tree.order[j] + 1];
    for (let k = graph.start[tree.order[j]]; k < end; k++) {
      const i = position[graph.neighbours[k]];
      if (i < j || lastLeaf[i] >= firstDescendant[j]) continue;
      count[j] += 1;
      if (lastLeaf[i] !== NONE) count[findRoot(link, lastLeaf[i])] -= 1;
      lastLeaf[i] = j;
    }
    if (tree.parent[j] !== NONE) link[j] = tree.parent[j];
  }
  for (let j = 0; j < size; j++) {
    if (tree.parent[j] !== NONE) count[tree.parent[j]] += count[j];
    tree.entries += f64(count[j]);
    tree.operations += f64(count[j]) * f64(count[j]);
  }
}

/** Completes a tree of which only `order` is set. */
export function growTree(graph: Graph, tree: EliminationTree): void {
  const mark = arenaMark();
  const position = newInts(graph.size);
  invert(tree.order, graph.size, position);
  findParents(graph, tree.order, position, tree.parent);
  const firstDescendant = postorder(tree, graph.size);
  invert(tree.order, graph.size, position);
  countColumns(graph, tree, position, firstDescendant);
  arenaRelease(mark);
}
