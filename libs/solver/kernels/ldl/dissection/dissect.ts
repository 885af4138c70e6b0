// Nested dissection: a small set of nodes that cuts the graph in two is eliminated last, and so on in each half.
// Separators are found on a coarsened graph and refined on the way back (Karypis and Kumar, 1998).
import { arenaMark, arenaRelease, copiedInts, filledInts, newInts, newRecord } from '../../arena';
import { Ints, NONE } from '../../arrays';
import { Graph } from '../graph';
import { WeightedGraph, coarsen, newWeightedGraph, scrambled } from './coarsen';
import { SEPARATOR, refineSeparator } from './refine';

const COARSEST_SIZE = 100;
/** Coarsening ends when a round leaves more than this share of the nodes. */
const STUCK_SHARE: f64 = 0.9;
const FIRST_GUESSES = 6;
/** Parts are left to minimum degree once they have this share of the nodes: smaller ones hold little of the work. */
const SMALLEST_SHARE: f64 = 1.0 / 32;
const SMALLEST_PART = 100;

/** Side 0 grows from a node, breadth first, to half the weight. Its frontier is the separator. */
function growSide(graph: WeightedGraph, seed: i32, sideOf: Ints, queue: Ints): void {
  for (let v = 0; v < graph.size; v++) sideOf[v] = 1;
  for (let head = 0, tail = 0, weight = 0; 2 * weight < graph.totalWeight; head++) {
    if (head === tail) {
      while (sideOf[seed] !== 1) seed = (seed + 1) % graph.size;
      queue[tail++] = seed;
    }
    const v = queue[head];
    sideOf[v] = 0;
    weight += graph.weights[v];
    for (let e = graph.start[v]; e < graph.start[v + 1]; e++) {
      if (sideOf[graph.neighbours[e]] !== 1) continue;
      sideOf[graph.neighbours[e]] = SEPARATOR;
      queue[tail++] = graph.neighbours[e];
    }
  }
}

function guessSeparator(graph: WeightedGraph, sideOf: Ints): void {
  const guess = newInts(graph.size);
  const queue = newInts(graph.size);
  for (let k = 0, least = Infinity; k < FIRST_GUESSES; k++) {
    growSide(graph, scrambled(k, graph.size), guess, queue);
    const cost = refineSeparator(graph, guess);
    if (cost >= least) continue;
    least = cost;
    for (let v = 0; v < graph.size; v++) sideOf[v] = guess[v];
  }
}

function findSeparator(graph: WeightedGraph, sideOf: Ints): void {
  if (graph.size <= COARSEST_SIZE) return guessSeparator(graph, sideOf);
  const coarseOf = newInts(graph.size);
  const coarse = coarsen(graph, 2 + (2 * graph.totalWeight) / COARSEST_SIZE, coarseOf);
  const coarseSides = newInts(coarse.size);
  if (f64(coarse.size) > STUCK_SHARE * f64(graph.size)) guessSeparator(coarse, coarseSides);
  else findSeparator(coarse, coarseSides);
  for (let v = 0; v < graph.size; v++) sideOf[v] = coarseSides[coarseOf[v]];
  refineSeparator(graph, sideOf);
}

@unmanaged
class Dissection {
  graph: Graph;
  setAside: Ints;
  order: Ints;
  /** How many nodes are in no separator. */
  remaining: i32;
  smallestPart: i32;
  /** A larger separator ends the dissection. */
  mostSeparated: i32;
  /** By node: its number in the part that is being cut, or NONE. */
  numberOf: Ints;

  subgraph(nodes: Ints, size: i32): WeightedGraph {
    const graph = this.graph;
    let mostEdges = 0;
    for (let k = 0; k < size; k++) {
      this.numberOf[nodes[k]] = k;
      mostEdges += graph.degree(nodes[k]);
    }
    const part = newWeightedGraph(size, size, mostEdges);
    for (let k = 0, used = 0; k < size; k++) {
      for (let e = graph.start[nodes[k]]; e < graph.start[nodes[k] + 1]; e++) {
        if (this.numberOf[graph.neighbours[e]] === NONE) continue;
        part.neighbours[used] = this.numberOf[graph.neighbours[e]];
        part.edgeWeights[used++] = 1;
      }
      part.weights[k] = 1;
      part.start[k + 1] = used;
    }
    for (let k = 0; k < size; k++) this.numberOf[nodes[k]] = NONE;
    return part;
  }

  /** Rearranges `nodes`. Says whether every separator was small enough. */
  cut(nodes: Ints, size: i32): bool {
    if (size <= this.smallestPart) return true;
    const mark = arenaMark();
    const sideOf = newInts(size);
    findSeparator(this.subgraph(nodes, size), sideOf);
    const before = copiedInts(nodes, size);
    let firstEnd = 0;
    let secondBegin = size;
    for (let k = 0; k < size; k++) {
      if (sideOf[k] === 0) nodes[firstEnd++] = before[k];
      else if (sideOf[k] === 1) nodes[--secondBegin] = before[k];
      else {
        this.setAside[before[k]] = 1;
        this.order[--this.remaining] = before[k];
      }
    }
    arenaRelease(mark);
    if (secondBegin - firstEnd > this.mostSeparated) return false;
    // A part that is nearly a clique has no two sides.
    if (firstEnd === 0 || secondBegin === size) return true;
    return this.cut(nodes, firstEnd) && this.cut(nodes.from(secondBegin), size - secondBegin);
  }
}

/**
 * Sets separators aside from the `count` nodes that are left, before the end of `order`. Returns how many remain, or
 * NONE if a separator has more than `mostSeparated` nodes.
 */
export function setSeparatorsAside(
  graph: Graph,
  setAside: Ints,
  count: i32,
  order: Ints,
  mostSeparated: i32,
): i32 {
  const dissection = newRecord<Dissection>();
  dissection.graph = graph;
  dissection.setAside = setAside;
  dissection.order = order;
  dissection.remaining = count;
  dissection.smallestPart = max(SMALLEST_PART, i32(SMALLEST_SHARE * f64(count)));
  dissection.mostSeparated = mostSeparated;
  dissection.numberOf = filledInts(graph.size, NONE);
  const nodes = newInts(count);
  for (let v = 0, k = 0; v < graph.size; v++) if (!setAside[v]) nodes[k++] = v;
  return dissection.cut(nodes, count) ? dissection.remaining : NONE;
}
