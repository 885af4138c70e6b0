import type { Branching } from './branching.js';
import type { BoundChange } from './node-queue.js';
import { distanceToInteger, type Relaxations } from './relaxations.js';
import { Tree } from './tree.js';

/** Fractions above which a value is rounded up: to the nearest, and wherever the relaxation uses the variable at all. */
const ROUNDING_THRESHOLDS = [0.5, 1e-3];
/** The share of the fractional variables that a dive fixes between solves. */
const DIVE_SHARE = { linear: 0.05, conic: 0.3 };
/** Values this near count as the same when a neighbourhood is chosen. */
const AGREEMENT = 1e-2;
/** A neighbourhood is searched only if it fixes this share of the variables. */
const LEAST_FIXED_SHARE = 0.3;
/** The work that one dive or neighbourhood may take: this much, and a share of all the work so far. */
const LEAST_WORK = 4000;
const WORK_SHARE = 0.02;

/** Ways to a good integer point from a relaxation's solution. Each leaves the domain as it was. */
export class Heuristics {
  constructor(
    private readonly relaxations: Relaxations,
    private readonly branching: Branching,
  ) {}

  /** Rounds the largest values first, so that under a limit on their number it is the small ones that give way. */
  round(x: Float64Array): void {
    const { domain, integers, shouldStop } = this.relaxations.parts;
    const order = [...integers].sort((a, b) => x[b] - x[a]);
    for (const threshold of ROUNDING_THRESHOLDS) {
      const { mark } = domain;
      const isComplete = order.every(
        (j) => !shouldStop() && this.fixNear(j, x[j], Math.ceil(x[j] - threshold)),
      );
      if (isComplete) this.relaxations.tryAssignment(domain.lower);
      domain.undo(mark);
    }
  }

  /** Fixes the most decided variables and solves again, until the solution is integral or no good. */
  dive(start: Float64Array): void {
    const { relaxations } = this;
    const { domain, incumbent } = relaxations.parts;
    const first = domain.mark;
    let x: Float64Array | undefined = start;
    const mayGoOn = this.newBudget();
    while (x && mayGoOn()) {
      const point: Float64Array = x;
      const toCeiling = (j: number): number => Math.ceil(point[j]) - point[j];
      const fractional = relaxations.fractional(point).sort((a, b) => toCeiling(a) - toCeiling(b));
      if (fractional.length === 0) break;
      const chosen = fractional.slice(
        0,
        Math.ceil(DIVE_SHARE[relaxations.parts.outer ? 'linear' : 'conic'] * fractional.length),
      );
      const { mark } = domain;
      const attempt = (fix: () => boolean): Float64Array | undefined => {
        domain.undo(mark);
        const relaxed = fix() ? relaxations.solve() : undefined;
        return relaxed && relaxed.bound < incumbent.cutoff ? relaxed.x : undefined;
      };
      x =
        attempt(() => chosen.every((j) => this.fixNear(j, point[j], Math.ceil(point[j])))) ??
        attempt(() => domain.tryNarrow(chosen[0], -Infinity, Math.floor(point[chosen[0]])));
    }
    domain.undo(first);
  }

  /**
   * Searches a small tree in which variables are fixed where x agrees with the incumbent (RINS), or without
   * `guide`, where x is integral (RENS).
   */
  searchNeighbourhood(x: Float64Array, guide?: Float64Array): void {
    const { integers, domain } = this.relaxations.parts;
    const open = integers.filter((j) => !domain.isFixed(j));
    const agreed = open.filter(
      (j) => (guide ? Math.abs(x[j] - guide[j]) : distanceToInteger(x[j])) < AGREEMENT,
    );
    if (agreed.length < LEAST_FIXED_SHARE * open.length || agreed.length === open.length) return;
    let changes: BoundChange | undefined;
    for (const variable of agreed) {
      const value = Math.round(x[variable]) + 0;
      changes = { variable, lower: value, upper: value, before: changes };
    }
    const tree = new Tree(this.relaxations, this.branching, -Infinity, changes);
    const mayGoOn = this.newBudget();
    while (tree.openCount > 0 && mayGoOn()) tree.plunge(mayGoOn);
  }

  private newBudget(): () => boolean {
    const { relaxations } = this;
    const end = LEAST_WORK + (1 + WORK_SHARE) * relaxations.work;
    return () => relaxations.work < end && !relaxations.parts.shouldStop();
  }

  /** Fixes a variable at `wanted`, or failing that at the integer on the other side of `value`. */
  private fixNear(variable: number, value: number, wanted: number): boolean {
    const { domain } = this.relaxations.parts;
    const first = Math.min(Math.max(wanted, domain.lower[variable]), domain.upper[variable]) + 0;
    const second = first > value || first === domain.upper[variable] ? first - 1 : first + 1;
    return domain.tryNarrow(variable, first, first) || domain.tryNarrow(variable, second, second);
  }
}
