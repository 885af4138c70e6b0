import type { Basis } from '../simplex/dual-simplex.js';

/** With this many open nodes the search turns depth-first, which adds no more than the tree's depth to them. */
const MOST_SORTED_NODES = 300_000;
/** The entries of all the bases that open nodes keep. Other nodes start from whichever basis is at hand. */
const MOST_BASIS_ENTRIES = 3_000_000;

/** A change of bounds, linked to the ones before it. Nodes share the changes of their common ancestors. */
export interface BoundChange {
  variable: number;
  lower: number;
  upper: number;
  before?: BoundChange;
}

export interface SearchNode {
  bound: number;
  depth: number;
  changes?: BoundChange;
  /** How far its latest change moved that variable from the parent's solution: negative if down. */
  move: number;
  /** The parent's own relaxation, from which the move's cost is measured. */
  parentValue: number;
  basis?: Basis;
}

/** The open nodes, least bound first. */
export class NodeQueue {
  private readonly heap: SearchNode[] = [];
  private readonly stack: SearchNode[] = [];
  private basisEntries = 0;

  constructor(private readonly mostSorted = MOST_SORTED_NODES) {}

  get size(): number {
    return this.heap.length + this.stack.length;
  }

  get isFull(): boolean {
    return this.heap.length >= this.mostSorted || this.stack.length > 0;
  }

  get hasRoomForBasis(): boolean {
    return this.basisEntries < MOST_BASIS_ENTRIES;
  }

  get leastBound(): number {
    return this.stack.reduce((least, node) => Math.min(least, node.bound), this.heap[0]?.bound ?? Infinity);
  }

  push(node: SearchNode): void {
    const { heap } = this;
    this.basisEntries += node.basis?.rows.length ?? 0;
    if (this.isFull) return void this.stack.push(node);
    let place = heap.length;
    for (; place > 0 && heap[(place - 1) >> 1].bound >= node.bound; place = (place - 1) >> 1) {
      heap[place] = heap[(place - 1) >> 1];
    }
    heap[place] = node;
  }

  pop(): SearchNode | undefined {
    const node = this.stack.pop() ?? this.popLeast();
    this.basisEntries -= node?.basis?.rows.length ?? 0;
    return node;
  }

  private popLeast(): SearchNode | undefined {
    const { heap } = this;
    const [least, last] = [heap[0], heap.pop()];
    if (!last || heap.length === 0) return last;
    let place = 0;
    for (let child = 1; child < heap.length; place = child, child = 2 * place + 1) {
      if (child + 1 < heap.length && heap[child + 1].bound < heap[child].bound) child++;
      if (heap[child].bound >= last.bound) break;
      heap[place] = heap[child];
    }
    heap[place] = last;
    return least;
  }
}
