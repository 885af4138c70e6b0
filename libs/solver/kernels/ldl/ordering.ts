import { arenaMark, arenaRelease, filledInts, newInts } from '../arena';
import { Ints, NONE } from '../arrays';
import { setSeparatorsAside } from './dissection/dissect';
import { EliminationTree, growTree, newEliminationTree } from './elimination-tree';
import { Graph, sortByKey } from './graph';
import { minimumDegree } from './minimum-degree';

/** A node of degree d costs minimum degree about d^2 steps; below this it is never worth setting aside. */
const ALWAYS_SPARSE_DEGREE: f64 = 64;
/** Dense thresholds, in multiples of the square root of the size. */
const QUICK_DENSE_FACTOR: f64 = 2;
const THOROUGH_DENSE_FACTOR: f64 = 10;
/** Factor operations per matrix entry from which a second ordering costs little beside the factorisations. */
const SECOND_ORDERING_OPERATIONS: f64 = 1000;
/** The same where no node is dense, so that the second ordering differs only in its score and seldom wins. */
const SECOND_SCORE_OPERATIONS: f64 = 20_000;
/** The same for nested dissection, which takes several times as long as minimum degree. */
const DISSECTION_OPERATIONS: f64 = 500;
/** A separator of s nodes takes s^3 / 3 operations by itself, which is no more than this share of the whole. */
const SEPARATOR_SHARE: f64 = 0.65;
/** A factor within this multiple of the matrix has too little fill for another ordering to matter. */
const LITTLE_FILL: f64 = 2.5;
/** No other ordering will bring a factor this large within the memory. */
const HOPELESS_ENTRIES: f64 = 7e8;

/** Puts the densest nodes at the end of `order`, until no other has more than `limit` neighbours left. */
function setDenseNodesAside(graph: Graph, limit: i32, setAside: Ints, order: Ints): i32 {
  const candidates = newInts(graph.size);
  const degree = newInts(graph.size);
  let candidateCount = 0;
  for (let v = 0; v < graph.size; v++) {
    degree[v] = graph.degree(v);
    if (degree[v] > limit) candidates[candidateCount++] = v;
  }
  if (candidateCount > 0) sortByKey(candidates, candidateCount, degree, graph.size);
  let remaining = graph.size;
  for (let c = candidateCount - 1; c >= 0; c--) {
    const v = candidates[c];
    if (degree[v] <= limit) continue;
    setAside[v] = 1;
    order[--remaining] = v;
    for (let k = graph.start[v]; k < graph.start[v + 1]; k++) degree[graph.neighbours[k]] -= 1;
  }
  return remaining;
}

function denseLimit(graph: Graph, denseFactor: f64): i32 {
  return i32(max(ALWAYS_SPARSE_DEGREE, denseFactor * sqrt(f64(graph.size))));
}

function hasDenseNode(graph: Graph, denseFactor: f64): bool {
  const limit = denseLimit(graph, denseFactor);
  for (let v = 0; v < graph.size; v++) if (graph.degree(v) > limit) return true;
  return false;
}

/** With `mostSeparated`, it dissects the graph first, and gives nothing if that takes a larger separator. */
function orderWith(
  graph: Graph,
  denseFactor: f64,
  byFill: bool,
  mostSeparated: i32 = 0,
): EliminationTree | null {
  const tree = newEliminationTree(graph.size);
  const mark = arenaMark();
  const setAside = filledInts(graph.size, 0);
  let count = setDenseNodesAside(graph, denseLimit(graph, denseFactor), setAside, tree.order);
  if (mostSeparated > 0) count = setSeparatorsAside(graph, setAside, count, tree.order, mostSeparated);
  if (count !== NONE) minimumDegree(graph, setAside, count, byFill, tree.order);
  arenaRelease(mark);
  if (count === NONE) return null;
  growTree(graph, tree);
  return tree;
}

function cheaper(best: EliminationTree, other: EliminationTree | null): EliminationTree {
  return other && other.operations < best.operations ? other : best;
}

/** Whether another ordering is worth its time, given the factor operations per matrix entry from which it pays. */
function isWorthRivalling(best: EliminationTree, matrixEntries: f64, leastOperations: f64): bool {
  if (best.entries < LITTLE_FILL * matrixEntries || best.entries > HOPELESS_ENTRIES) return false;
  return best.operations >= leastOperations * matrixEntries;
}

/** A fill-reducing order. More are tried only while the factor is dear enough to pay for them. */
export function chooseOrder(graph: Graph): EliminationTree {
  const matrixEntries = f64(graph.start[graph.size]) / 2 + f64(graph.size);
  let best = orderWith(graph, QUICK_DENSE_FACTOR, true) as EliminationTree;
  const isDense = hasDenseNode(graph, QUICK_DENSE_FACTOR);
  if (isWorthRivalling(best, matrixEntries, isDense ? SECOND_ORDERING_OPERATIONS : SECOND_SCORE_OPERATIONS))
    best = cheaper(best, orderWith(graph, THOROUGH_DENSE_FACTOR, false));
  // Without a dense node, this would be the first order again.
  if (isDense && isWorthRivalling(best, matrixEntries, SECOND_ORDERING_OPERATIONS))
    best = cheaper(best, orderWith(graph, THOROUGH_DENSE_FACTOR, true));
  if (!isWorthRivalling(best, matrixEntries, DISSECTION_OPERATIONS)) return best;
  const mostSeparated = i32(Math.cbrt(3 * SEPARATOR_SHARE * best.operations));
  return cheaper(best, orderWith(graph, THOROUGH_DENSE_FACTOR, true, mostSeparated));
}
