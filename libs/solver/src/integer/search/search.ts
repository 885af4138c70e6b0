import { Branching } from './branching.js';
import { Heuristics } from './heuristics.js';
import { Relaxations, type SearchParts } from './relaxations.js';
import { Tree } from './tree.js';

/** The share of all work that heuristics may take; it grows with their share of successes. */
const HEURISTIC_SHARE = 0.07;
/** What a call counts for even if it gives up at once. */
const LEAST_CHARGE = 20;

/** The whole search of a presolved problem: heuristics and cuts at the root, then the tree with heuristics between. */
export class Search {
  readonly tree: Tree;
  private readonly relaxations: Relaxations;
  private readonly heuristics: Heuristics;
  private readonly tally = { calls: 0, successes: 0, work: 0 };

  constructor(
    private readonly parts: SearchParts,
    rootBound: number,
  ) {
    this.relaxations = new Relaxations(parts);
    const branching = new Branching(this.relaxations);
    this.heuristics = new Heuristics(this.relaxations, branching);
    this.tree = new Tree(this.relaxations, branching, rootBound);
  }

  /** `root` is the relaxation's solution, and `hint` a solution of a similar problem. */
  run(root: Float64Array | undefined, hint: Float64Array | undefined, onNode: () => void): void {
    const { tree, parts } = this;
    const { incumbent, shouldStop } = parts;
    if (hint) this.heuristics.round(hint);
    if (root) this.heuristics.round(root);
    if (tree.bound < incumbent.cutoff) this.workAtRoot(root);
    const mayGoOn = (): boolean => (onNode(), !shouldStop());
    while (tree.openCount > 0 && !shouldStop()) {
      tree.plunge(mayGoOn);
      if (tree.latestSolution && tree.bound < incumbent.cutoff) this.improve(tree.latestSolution);
    }
  }

  private workAtRoot(root?: Float64Array): void {
    const { outer, domain, incumbent } = this.parts;
    outer?.strengthen(domain, incumbent.cutoff);
    const x = outer ? this.relaxations.solve().x : root;
    if (!x) return;
    const basis = outer?.basis;
    this.heuristics.dive(x);
    this.heuristics.searchNeighbourhood(x);
    if (outer && basis) outer.basis = basis;
  }

  private improve(x: Float64Array): void {
    const { tally, relaxations } = this;
    const { incumbent } = this.parts;
    const share = HEURISTIC_SHARE * (1 + (10 * tally.successes) / (tally.calls + 1));
    if (tally.work > share * relaxations.work) return;
    const [work, value] = [relaxations.work, incumbent.value];
    if (incumbent.x && tally.calls % 4 !== 3) this.heuristics.searchNeighbourhood(x, incumbent.x);
    else this.heuristics.dive(x);
    tally.calls++;
    tally.work += LEAST_CHARGE + relaxations.work - work;
    if (incumbent.value < value) tally.successes++;
  }
}
