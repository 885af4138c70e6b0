// Shrinks a separator by Fiduccia and Mattheyses's method: the best move is made even if it loses, and at the end
// all moves after the best state are undone. A node that leaves the separator for one side pulls in its neighbours
// on the other.
import { arenaMark, arenaRelease, filledInts, newInts, newRecord } from '../../arena';
import { Ints, NONE } from '../../arrays';
import { WeightedGraph } from './coarsen';

/** A node lies on side 0, on side 1 or here. */
export const SEPARATOR = 2;
/** Neither side may outweigh this share of the graph. */
const HEAVIEST_SIDE: f64 = 0.65;
/** A pass ends after this many moves that find no better state. */
const PATIENCE = 200;
const MOST_PASSES = 20;

@unmanaged
class Refiner {
  graph: WeightedGraph;
  sideOf: Ints;
  /** The weights of the two sides and the separator. */
  totals: Ints;
  /** By node of the separator: its weight less that of the nodes that it would pull in. */
  gain: Ints;
  /** The separator as a heap, largest gain first, and each node's place in it. */
  heap: Ints;
  heapSize: i32;
  placeOf: Ints;
  /** The nodes that have changed sides in this pass. */
  moved: Ints;
  moveCount: i32;

  put(v: i32, place: i32): void {
    this.heap[place] = v;
    this.placeOf[v] = place;
  }

  raise(v: i32): void {
    let place = this.placeOf[v];
    for (; place > 0 && this.gain[this.heap[(place - 1) >> 1]] < this.gain[v]; place = (place - 1) >> 1)
      this.put(this.heap[(place - 1) >> 1], place);
    this.put(v, place);
  }

  takeBest(): i32 {
    const heap = this.heap;
    const best = heap[0];
    const last = heap[--this.heapSize];
    let place = 0;
    for (let child = 1; child < this.heapSize; place = child, child = 2 * child + 1) {
      if (child + 1 < this.heapSize && this.gain[heap[child + 1]] > this.gain[heap[child]]) child++;
      if (this.gain[heap[child]] <= this.gain[last]) break;
      this.put(heap[child], place);
    }
    this.put(last, place);
    this.placeOf[best] = NONE;
    return best;
  }

  enqueue(v: i32, from: i32): void {
    const graph = this.graph;
    let gain = graph.weights[v];
    for (let e = graph.start[v]; e < graph.start[v + 1]; e++)
      if (this.sideOf[graph.neighbours[e]] === from) gain -= graph.weights[graph.neighbours[e]];
    this.gain[v] = gain;
    this.placeOf[v] = this.heapSize++;
    this.raise(v);
  }

  place(v: i32, side: i32): void {
    this.totals[this.sideOf[v]] -= this.graph.weights[v];
    this.totals[side] += this.graph.weights[v];
    this.sideOf[v] = side;
  }

  pullIn(v: i32, from: i32): void {
    const graph = this.graph;
    this.place(v, SEPARATOR);
    this.moved[this.moveCount++] = v;
    for (let e = graph.start[v]; e < graph.start[v + 1]; e++) {
      const u = graph.neighbours[e];
      if (this.sideOf[u] !== SEPARATOR) continue;
      this.gain[u] += graph.weights[v];
      this.raise(u);
    }
    this.enqueue(v, from);
  }

  /** The separator's weight, with the sides' difference to break ties. */
  cost(): f64 {
    return (
      f64(this.totals[SEPARATOR]) +
      f64(abs(this.totals[0] - this.totals[1])) / f64(this.graph.totalWeight + 1)
    );
  }

  /** Moves nodes to the side `to` only. Returns whether the separator got better. */
  pass(to: i32): bool {
    const graph = this.graph;
    const from = 1 - to;
    this.heapSize = this.moveCount = 0;
    for (let v = 0; v < graph.size; v++) if (this.sideOf[v] === SEPARATOR) this.enqueue(v, from);
    let least = this.cost();
    let kept = 0;
    for (let idle = 0; this.heapSize > 0 && idle < PATIENCE; idle++) {
      const v = this.takeBest();
      if (f64(this.totals[to] + graph.weights[v]) > HEAVIEST_SIDE * f64(graph.totalWeight)) break;
      this.place(v, to);
      this.moved[this.moveCount++] = v;
      for (let e = graph.start[v]; e < graph.start[v + 1]; e++)
        if (this.sideOf[graph.neighbours[e]] === from) this.pullIn(graph.neighbours[e], from);
      if (this.cost() >= least) continue;
      least = this.cost();
      kept = this.moveCount;
      idle = 0;
    }
    while (this.moveCount > kept) {
      const v = this.moved[--this.moveCount];
      this.place(v, this.sideOf[v] === to ? SEPARATOR : from);
    }
    return kept > 0;
  }
}

/** Improves `sideOf`, and returns the weight of its separator. */
export function refineSeparator(graph: WeightedGraph, sideOf: Ints): f64 {
  const mark = arenaMark();
  const refiner = newRecord<Refiner>();
  refiner.graph = graph;
  refiner.sideOf = sideOf;
  refiner.totals = filledInts(3, 0);
  refiner.gain = newInts(graph.size);
  refiner.heap = newInts(graph.size);
  refiner.placeOf = newInts(graph.size);
  refiner.moved = newInts(2 * graph.size);
  for (let v = 0; v < graph.size; v++) refiner.totals[sideOf[v]] += graph.weights[v];
  const lighter = i32(refiner.totals[1] < refiner.totals[0]);
  for (let pass = 0, fruitless = 0; pass < MOST_PASSES && fruitless < 2; pass++)
    fruitless = refiner.pass((lighter + pass) & 1) ? 0 : fruitless + 1;
  const cost = refiner.cost();
  arenaRelease(mark);
  return cost;
}
