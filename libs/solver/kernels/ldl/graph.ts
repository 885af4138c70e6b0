import { copiedInts, filledInts, newInts, newRecord, arenaMark, arenaRelease } from '../arena';
import { Ints, countsToStarts } from '../arrays';

/** The pattern of a symmetric matrix without its diagonal, as adjacency lists. */
@unmanaged
export class Graph {
  size: i32;
  start: Ints;
  neighbours: Ints;
  /** Nonzero for the nodes whose diagonal is zero until a neighbour has been eliminated. */
  hollow: Ints;

  @inline
  degree(node: i32): i32 {
    return this.start[node + 1] - this.start[node];
  }
}

/** Each off-diagonal pair must be listed once, in either triangle. */
export function buildGraph(size: i32, entryCount: i32, rows: Ints, cols: Ints, hollow: Ints): Graph {
  const graph = newRecord<Graph>();
  const start = filledInts(size + 1, 0);
  for (let k = 0; k < entryCount; k++) {
    start[rows[k]] += 1;
    start[cols[k]] += 1;
  }
  const neighbours = newInts(countsToStarts(start, size));
  const mark = arenaMark();
  const next = copiedInts(start, size);
  for (let k = 0; k < entryCount; k++) {
    neighbours[next.take(rows[k])] = cols[k];
    neighbours[next.take(cols[k])] = rows[k];
  }
  arenaRelease(mark);
  graph.size = size;
  graph.hollow = hollow;
  graph.start = start;
  graph.neighbours = neighbours;
  return graph;
}

/** Stable counting sort of items[0..count) by keys[item], each below keyLimit. */
export function sortByKey(items: Ints, count: i32, keys: Ints, keyLimit: i32): void {
  const mark = arenaMark();
  const next = filledInts(keyLimit + 1, 0);
  const unsorted = copiedInts(items, count);
  for (let k = 0; k < count; k++) next[keys[items[k]]] += 1;
  countsToStarts(next, keyLimit);
  for (let k = 0; k < count; k++) items[next.take(keys[unsorted[k]])] = unsorted[k];
  arenaRelease(mark);
}
