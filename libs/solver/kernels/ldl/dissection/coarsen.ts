import { arenaMark, arenaRelease, filledInts, newInts, newRecord } from '../../arena';
import { Ints, NONE } from '../../arrays';

/** A graph whose nodes and edges each stand for some number of those of a finer one. */
@unmanaged
export class WeightedGraph {
  size: i32;
  totalWeight: i32;
  start: Ints;
  neighbours: Ints;
  edgeWeights: Ints;
  weights: Ints;
}

/** Without edges or weights yet. */
export function newWeightedGraph(size: i32, totalWeight: i32, mostEdges: i32): WeightedGraph {
  const graph = newRecord<WeightedGraph>();
  graph.size = size;
  graph.totalWeight = totalWeight;
  graph.start = filledInts(size + 1, 0);
  graph.neighbours = newInts(mostEdges);
  graph.edgeWeights = newInts(mostEdges);
  graph.weights = filledInts(size, 0);
  return graph;
}

/** A number below `limit` that looks random but depends on `seed` alone, so that orders can be repeated. */
export function scrambled(seed: i32, limit: i32): i32 {
  let bits = u32(seed + 1) * 0x9e3779b1;
  bits = (bits ^ (bits >> 15)) * 0x85ebca6b;
  return i32((bits ^ (bits >> 13)) % u32(limit));
}

/** Pairs each node with the free neighbour across its heaviest edge, or else with itself. */
function matchHeavyEdges(graph: WeightedGraph, mostWeight: i32, partner: Ints): void {
  const mark = arenaMark();
  const visits = newInts(graph.size);
  for (let k = 0; k < graph.size; k++) {
    const other = scrambled(k + graph.size, k + 1);
    visits[k] = visits[other];
    visits[other] = k;
  }
  for (let k = 0; k < graph.size; k++) {
    const v = visits[k];
    if (partner[v] !== NONE) continue;
    let best = v;
    for (let e = graph.start[v], heaviest = 0; e < graph.start[v + 1]; e++) {
      const u = graph.neighbours[e];
      if (
        partner[u] !== NONE ||
        graph.edgeWeights[e] <= heaviest ||
        graph.weights[u] + graph.weights[v] > mostWeight
      )
        continue;
      best = u;
      heaviest = graph.edgeWeights[e];
    }
    partner[v] = best;
    partner[best] = v;
  }
  arenaRelease(mark);
}

/** Merges pairs of neighbours, up to `mostWeight`. `coarseOf` receives each node's number in the result. */
export function coarsen(graph: WeightedGraph, mostWeight: i32, coarseOf: Ints): WeightedGraph {
  const partner = filledInts(graph.size, NONE);
  matchHeavyEdges(graph, mostWeight, partner);
  let size = 0;
  for (let v = 0; v < graph.size; v++) coarseOf[v] = partner[v] < v ? coarseOf[partner[v]] : size++;
  const coarse = newWeightedGraph(size, graph.totalWeight, graph.start[graph.size]);
  const edgeTo = filledInts(size, NONE);
  for (let v = 0, used = 0; v < graph.size; v++) {
    if (partner[v] < v) continue;
    const merged = coarseOf[v];
    const first = used;
    for (let member = v, left = partner[v] === v ? 1 : 2; left > 0; left--, member = partner[v]) {
      coarse.weights[merged] += graph.weights[member];
      for (let e = graph.start[member]; e < graph.start[member + 1]; e++) {
        const other = coarseOf[graph.neighbours[e]];
        if (other === merged) continue;
        if (edgeTo[other] < first) {
          edgeTo[other] = used;
          coarse.neighbours[used] = other;
          coarse.edgeWeights[used++] = 0;
        }
        coarse.edgeWeights[edgeTo[other]] += graph.edgeWeights[e];
      }
    }
    coarse.start[merged + 1] = used;
  }
  return coarse;
}
