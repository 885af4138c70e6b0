import type { Relaxed } from '../conic-relaxation.js';
import type { Branch, Branching } from './branching.js';
import { NodeQueue, type BoundChange, type SearchNode } from './node-queue.js';
import { INTEGRALITY, type Relaxations } from './relaxations.js';

/** A plunge goes on while its bound is within this share of the way from the least bound to the cutoff. */
const PLUNGE_SHARE = 0.5;
/** A plunge goes up from a fraction above this: raising a variable tends to decide more than lowering it. */
const UP_FRACTION = 0.3;
/** Variables without bounds can be branched on for ever. This far below the number of variables, a node is left unsolved. */
const MOST_EXTRA_DEPTH = 10_000;
/** A reduced cost that allows more steps than this is rounding noise, and its bound would only send the search out there. */
const MOST_FIXING_STEPS = 1e6;

/** Branch and bound below one node: best bound first, with a plunge from each node that is taken up. */
export class Tree {
  nodes = 0;
  /** The solution of the latest plunge's first node. */
  latestSolution?: Float64Array;
  private readonly queue = new NodeQueue();
  /** The least bound of the parts that are closed: by the gap, or because their relaxation could not be solved. */
  private closedBound = Infinity;
  private current?: SearchNode;

  constructor(
    private readonly relaxations: Relaxations,
    private readonly branching: Branching,
    bound: number,
    changes?: BoundChange,
  ) {
    this.queue.push({ bound, depth: 0, changes, move: 0, parentValue: bound });
  }

  get openCount(): number {
    return this.queue.size + (this.current ? 1 : 0);
  }

  /** No integer point below the first node is better than this. */
  get bound(): number {
    return Math.min(this.closedBound, this.queue.leastBound, this.current?.bound ?? Infinity);
  }

  /** Records that points no better than the cutoff have been set aside. */
  close(bound: number): undefined {
    this.closedBound = Math.min(this.closedBound, bound);
  }

  /** Takes up the best node and follows its children down. The domain is left as it was. */
  plunge(mayGoOn: () => boolean): void {
    const { domain } = this.relaxations.parts;
    const { mark } = domain;
    this.latestSolution = undefined;
    this.current = this.takeUp();
    while (this.current && mayGoOn()) this.current = this.process(this.current);
    if (this.current) this.queue.push(this.current);
    this.current = undefined;
    domain.undo(mark);
  }

  private takeUp(): SearchNode | undefined {
    const { domain, incumbent, outer } = this.relaxations.parts;
    const node = this.queue.pop();
    if (!node || node.bound >= incumbent.cutoff) return node && this.close(node.bound);
    for (let change = node.changes; change; change = change.before) {
      if (!domain.narrow(change.variable, change.lower, change.upper)) return undefined;
    }
    if (outer && node.basis) outer.basis = node.basis;
    return node;
  }

  /** Returns the child to go on with, if any. */
  private process(node: SearchNode): SearchNode | undefined {
    const { relaxations, branching } = this;
    const { integers, domain, incumbent, shouldStop } = relaxations.parts;
    if (node.depth > integers.length + MOST_EXTRA_DEPTH) return this.close(node.bound);
    this.nodes++;
    if (!domain.propagate()) return undefined;
    const relaxed = relaxations.solve();
    node.bound = Math.max(node.bound, relaxed.bound);
    if (shouldStop()) return node;
    if (node.changes)
      branching.observe(
        node.changes.variable,
        node.move,
        Math.min(relaxed.bound, incumbent.cutoff) - node.parentValue,
      );
    if (node.bound >= incumbent.cutoff) return this.close(node.bound);
    this.latestSolution ??= relaxed.x;
    const { mark } = domain;
    this.fixByReducedCosts(node, relaxed);
    if (!domain.propagate()) return undefined;
    const { x } = relaxed;
    const isOutside = (j: number): boolean =>
      x !== undefined && Math.max(domain.lower[j] - x[j], x[j] - domain.upper[j]) > INTEGRALITY;
    // The new bounds have cut the solution off and left nothing to branch on, so the node is solved again.
    if (domain.mark > mark && x && relaxations.fractional(x).length === 0 && integers.some(isOutside))
      return { ...node, move: 0 };
    const branch = branching.choose(relaxed.x, relaxed.bound);
    if (branch) return this.split(node, branch, relaxed);
    const { bound } = relaxations.tryAssignment(domain.lower);
    return this.close(Math.max(node.bound, bound));
  }

  private fixByReducedCosts(node: SearchNode, { bound: value, reducedCost }: Relaxed): void {
    if (!reducedCost) return;
    const { integers, domain, incumbent } = this.relaxations.parts;
    const room = incumbent.cutoff - value;
    for (const variable of integers) {
      const [low, high, cost] = [domain.lower[variable], domain.upper[variable], reducedCost(variable)];
      const steps = Math.floor(room / Math.abs(cost));
      if (!(steps < Math.min(high - low, MOST_FIXING_STEPS)) || !Number.isFinite(cost > 0 ? low : high))
        continue;
      const [lower, upper] = cost > 0 ? [low, low + steps] : [high - steps, high];
      domain.narrow(variable, lower, upper);
      node.changes = { variable, lower, upper, before: node.changes };
      this.close(value + (steps + 1) * Math.abs(cost));
    }
  }

  private split(
    node: SearchNode,
    { variable, below, bounds }: Branch,
    { x, bound: parentValue }: Relaxed,
  ): SearchNode | undefined {
    const { domain, incumbent, outer } = this.relaxations.parts;
    const value = x?.[variable] ?? below;
    const children = bounds.flatMap((proved, side): SearchNode[] => {
      const bound = Math.max(node.bound, proved);
      if (bound >= incumbent.cutoff) return this.close(bound) ?? [];
      const [lower, upper] = side === 0 ? [-Infinity, below] : [below + 1, Infinity];
      return [
        {
          bound,
          depth: node.depth + 1,
          changes: { variable, lower, upper, before: node.changes },
          move: below + side - value,
          parentValue,
        },
      ];
    });
    if (value - below > UP_FRACTION) children.reverse();
    const [next, other] = children;
    if (!next?.changes) return undefined;
    const { queue } = this;
    const least = Math.min(queue.leastBound, node.bound);
    const isWorthFollowing =
      queue.isFull || !other || !(next.bound - least > PLUNGE_SHARE * (incumbent.cutoff - least));
    const basis = other && queue.hasRoomForBasis ? outer?.basis : undefined;
    if (other) queue.push({ ...other, basis });
    if (!isWorthFollowing) return void queue.push({ ...next, basis });
    return domain.narrow(variable, next.changes.lower, next.changes.upper) ? next : undefined;
  }
}
