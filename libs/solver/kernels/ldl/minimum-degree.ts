// Approximate minimum degree on the quotient graph (Amestoy, Davis and Duff, 1996), choosing pivots by
// approximate mean fill (Rothberg and Eisenstat, 1998).
//
// A node is a variable until it is eliminated, and then an element: the clique of its neighbours. A variable's
// list holds its elements, then its variables. Variables with equal lists are merged and counted by weight.
import { allocate, arenaMark, arenaRelease, filledInts, newInts, newRecord } from '../arena';
import { Ints, NONE } from '../arrays';
import { Graph } from './graph';

/** The factor of a clique this large fills the memory by itself, so the order of the rest no longer matters. */
const HOPELESS_CLIQUE = 32768;

@unmanaged
class QuotientGraph {
  size: i32;
  lists: Ints;
  listsUsed: i32;
  listsRoom: i32;
  listStart: Ints;
  listLength: Ints;
  elementCount: Ints;
  /** Nodes a variable stands for; 0 once it is merged or eliminated. */
  weight: Ints;
  degree: Ints;
  /** Neighbours among the nodes set aside, which the lists leave out. */
  hiddenDegree: Ints;
  /** An element's total weight; 0 once it is absorbed. */
  elementSize: Ints;
  /** The weight of an element's variables outside the pivot's element. */
  outside: Ints;
  /** The last pivot that reached the node. */
  reachedBy: Ints;
  /** Merged variables form a ring. */
  nextMember: Ints;
  score: Ints;
  bucketHead: Ints;
  bucketNext: Ints;
  bucketPrevious: Ints;
  lowestScore: i32;
  hash: Ints;
  hashMask: i32;
  hashHead: Ints;
  hashNext: Ints;
  seen: Ints;
  seenStamp: i32;
  order: Ints;
  orderedCount: i32;

  @inline
  enqueue(v: i32, wanted: i32): void {
    const score = min(wanted, this.size);
    const head = this.bucketHead[score];
    this.score[v] = score;
    this.bucketNext[v] = head;
    this.bucketPrevious[v] = NONE;
    if (head !== NONE) this.bucketPrevious[head] = v;
    this.bucketHead[score] = v;
    if (score < this.lowestScore) this.lowestScore = score;
  }

  @inline
  dequeue(v: i32): void {
    const next = this.bucketNext[v];
    const previous = this.bucketPrevious[v];
    if (next !== NONE) this.bucketPrevious[next] = previous;
    if (previous !== NONE) this.bucketNext[previous] = next;
    else this.bucketHead[this.score[v]] = next;
  }

  emit(v: i32): void {
    let member = v;
    do {
      this.order[this.orderedCount++] = member;
      member = this.nextMember[member];
    } while (member !== v);
    this.weight[v] = 0;
  }

  /** Appends the live variables of lists[begin, end) that the pivot has not reached yet. */
  @inline
  gather(pivot: i32, begin: i32, end: i32): void {
    const lists = this.lists;
    for (let k = begin; k < end; k++) {
      const v = lists[k];
      if (this.weight[v] === 0 || this.reachedBy[v] === pivot) continue;
      this.reachedBy[v] = pivot;
      lists[this.listsUsed++] = v;
      this.dequeue(v);
    }
  }

  /** Turns the pivot into an element that absorbs its own elements. */
  formElement(pivot: i32): void {
    if (this.listsUsed + this.size > this.listsRoom) {
      // The lists are the arena's last block, so a further block extends them.
      allocate(16 * f64(this.size));
      this.listsRoom += 4 * this.size;
    }
    const begin = this.listStart[pivot];
    const variables = begin + this.elementCount[pivot];
    const start = this.listsUsed;
    for (let k = begin; k < variables; k++) {
      const element = this.lists[k];
      if (this.elementSize[element] === 0) continue;
      this.gather(pivot, this.listStart[element], this.listStart[element] + this.listLength[element]);
      this.elementSize[element] = 0;
    }
    this.gather(pivot, variables, begin + this.listLength[pivot]);
    this.listStart[pivot] = start;
  }

  measureOverlaps(pivot: i32): void {
    const lists = this.lists;
    const outside = this.outside;
    const reachedBy = this.reachedBy;
    for (let k = this.listStart[pivot]; k < this.listsUsed; k++) {
      const v = lists[k];
      const weight = this.weight[v];
      const end = this.listStart[v] + this.elementCount[v];
      for (let e = this.listStart[v]; e < end; e++) {
        const element = lists[e];
        outside[element] =
          (reachedBy[element] === pivot ? outside[element] : this.elementSize[element]) - weight;
        reachedBy[element] = pivot;
      }
    }
  }

  /** Drops from v's list what the new element covers, adds the element, and bounds v's degree outside it. */
  prune(v: i32, pivot: i32): void {
    const lists = this.lists;
    const begin = this.listStart[v];
    const variables = begin + this.elementCount[v];
    const end = begin + this.listLength[v];
    let kept = begin;
    let degree: i64 = 0;
    let hash = 0;
    for (let k = begin; k < variables; k++) {
      const element = lists[k];
      const outside = this.outside[element];
      if (outside <= 0) {
        this.elementSize[element] = 0;
        continue;
      }
      degree += outside;
      hash += element;
      lists[kept++] = element;
    }
    const keptElements = kept;
    for (let k = variables; k < end; k++) {
      const other = lists[k];
      const weight = this.weight[other];
      if (weight === 0 || this.reachedBy[other] === pivot) continue;
      degree += weight;
      hash += other;
      lists[kept++] = other;
    }
    if (degree === 0 && this.hiddenDegree[v] <= this.hiddenDegree[pivot]) {
      this.emit(v);
      return;
    }
    // There is room: v lost the pivot as a variable, or an element that the pivot absorbed.
    lists[kept] = lists[keptElements];
    lists[keptElements] = pivot;
    this.elementCount[v] = keptElements - begin + 1;
    this.listLength[v] = kept - begin + 1;
    this.degree[v] = i32(min(degree, i64(this.degree[v])));
    this.hiddenDegree[v] = max(this.hiddenDegree[v], this.hiddenDegree[pivot]);
    hash &= this.hashMask;
    this.hash[v] = hash;
    this.hashNext[v] = this.hashHead[hash];
    this.hashHead[hash] = v;
  }

  /** Whether v's list is the one stamped in `seen`, which belongs to `model`. */
  isTwin(v: i32, model: i32): bool {
    if (this.listLength[v] !== this.listLength[model]) return false;
    if (this.hiddenDegree[v] !== this.hiddenDegree[model]) return false;
    const list = this.lists.from(this.listStart[v]);
    for (let k = this.listLength[v] - 1; k >= 0; k--) if (this.seen[list[k]] !== this.seenStamp) return false;
    return true;
  }

  mergeTwins(hash: i32): void {
    for (let v = this.hashHead[hash]; v !== NONE && this.hashNext[v] !== NONE; v = this.hashNext[v]) {
      if (this.weight[v] === 0) continue;
      const list = this.lists.from(this.listStart[v]);
      this.seenStamp++;
      for (let k = this.listLength[v] - 1; k >= 0; k--) this.seen[list[k]] = this.seenStamp;
      for (let other = this.hashNext[v]; other !== NONE; other = this.hashNext[other]) {
        if (this.weight[other] === 0 || !this.isTwin(other, v)) continue;
        this.weight[v] += this.weight[other];
        this.weight[other] = 0;
        const after = this.nextMember[v];
        this.nextMember[v] = this.nextMember[other];
        this.nextMember[other] = after;
      }
    }
    this.hashHead[hash] = NONE;
  }

  /** Compacts the new element and queues its variables again. */
  rescore(pivot: i32, remaining: i32, byFill: bool): void {
    const lists = this.lists;
    const begin = this.listStart[pivot];
    let kept = begin;
    let size = 0;
    for (let k = begin; k < this.listsUsed; k++) {
      if (this.weight[lists[k]] === 0) continue;
      size += this.weight[lists[k]];
      lists[kept++] = lists[k];
    }
    for (let k = begin; k < kept; k++) {
      const v = lists[k];
      const weight = this.weight[v];
      this.degree[v] = min(this.degree[v] + size, remaining) - weight;
      let score = this.degree[v] + this.hiddenDegree[v];
      if (byFill) {
        // Eliminating v joins all its neighbours, but those in this element are joined already.
        const joined = f64(size - weight + this.hiddenDegree[pivot]);
        score = i32(sqrt(max(0, f64(score) * f64(score) - joined * joined) / f64(weight)));
      }
      this.enqueue(v, score);
    }
    this.listsUsed = kept;
    this.listLength[pivot] = kept - begin;
    this.elementSize[pivot] = size;
  }
}

function newQuotientGraph(graph: Graph, setAside: Ints, order: Ints): QuotientGraph {
  const size = graph.size;
  const q = newRecord<QuotientGraph>();
  q.size = q.lowestScore = size;
  q.order = order;
  q.orderedCount = q.seenStamp = q.listsUsed = 0;
  q.listStart = newInts(size);
  q.listLength = newInts(size);
  q.elementCount = filledInts(size, 0);
  q.weight = filledInts(size, 0);
  q.degree = newInts(size);
  q.hiddenDegree = newInts(size);
  q.elementSize = filledInts(size, 0);
  q.outside = newInts(size);
  q.reachedBy = filledInts(size, NONE);
  q.nextMember = newInts(size);
  q.score = newInts(size);
  q.bucketHead = filledInts(size + 1, NONE);
  q.bucketNext = newInts(size);
  q.bucketPrevious = newInts(size);
  q.hash = newInts(size);
  q.hashMask = (1 << (32 - clz(size))) - 1;
  q.hashHead = filledInts(q.hashMask + 1, NONE);
  q.hashNext = newInts(size);
  q.seen = filledInts(size, 0);
  q.listsRoom = graph.start[size] + size;
  q.lists = newInts(q.listsRoom);
  for (let v = size - 1; v >= 0; v--) {
    if (setAside[v]) continue;
    const begin = q.listsUsed;
    for (let k = graph.start[v]; k < graph.start[v + 1]; k++) {
      if (!setAside[graph.neighbours[k]]) q.lists[q.listsUsed++] = graph.neighbours[k];
    }
    q.listStart[v] = begin;
    q.listLength[v] = q.listsUsed - begin;
    q.degree[v] = q.listsUsed - begin;
    q.hiddenDegree[v] = graph.degree(v) - q.degree[v];
    q.weight[v] = 1;
    q.nextMember[v] = v;
    // A zero pivot would have to be regularised, so a hollow node waits until an element reaches it.
    q.enqueue(v, graph.hollow[v] ? size : graph.degree(v));
  }
  return q;
}

/** Writes the `count` nodes that are not set aside to `order`, in the order to eliminate them. */
export function minimumDegree(graph: Graph, setAside: Ints, count: i32, byFill: bool, order: Ints): void {
  const mark = arenaMark();
  const q = newQuotientGraph(graph, setAside, order);
  while (q.orderedCount < count) {
    while (q.bucketHead[q.lowestScore] === NONE) q.lowestScore++;
    const pivot = q.bucketHead[q.lowestScore];
    q.dequeue(pivot);
    q.emit(pivot);
    q.formElement(pivot);
    q.measureOverlaps(pivot);
    const begin = q.listStart[pivot];
    for (let k = begin; k < q.listsUsed; k++) q.prune(q.lists[k], pivot);
    for (let k = begin; k < q.listsUsed; k++) if (q.weight[q.lists[k]] > 0) q.mergeTwins(q.hash[q.lists[k]]);
    q.rescore(pivot, count - q.orderedCount, byFill);
    if (q.elementSize[pivot] < HOPELESS_CLIQUE) continue;
    for (let v = 0; v < graph.size; v++) if (q.weight[v] > 0) q.emit(v);
  }
  arenaRelease(mark);
}
