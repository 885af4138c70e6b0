import type { ConicRelaxation, Relaxed } from '../conic-relaxation.js';
import type { OuterApproximation } from '../outer/outer-approximation.js';
import type { Domain } from '../presolve/domain.js';
import type { Incumbent } from './incumbent.js';

/** A value this near to an integer is not branched on. A solution's integers are always rounded and solved for again. */
export const INTEGRALITY = 1e-6;
/** About how many simplex iterations take as long as one conic solve. */
const CONIC_SOLVE_WORK = 80;
/** The outer approximation is not given up before it has done the work of this many conic solves. */
const TRIAL_SOLVES = 60;
const ROUNDS_BEFORE_TRYING = 4;
const MOST_REMEMBERED_CHARACTERS = 4_000_000;

export const distanceToInteger = (value: number): number => Math.abs(value - Math.round(value));

export interface SearchParts {
  integers: number[];
  domain: Domain;
  incumbent: Incumbent;
  /** Of the user's problem, which gives whole solutions. */
  original: ConicRelaxation;
  /** Of the presolved problem. */
  conic: ConicRelaxation;
  /** It is taken away if it turns out slower than the conic relaxation. */
  outer?: OuterApproximation;
  shouldStop(): boolean;
  onIncumbent(): void;
}

/** What can be learnt of the domain's current box by solving continuous problems. */
export class Relaxations {
  solves = 0;
  /** Whether the latest `solve` ended on the outer approximation, whose probes then apply. */
  isLinear = false;
  /** The bounds of the assignments that have been solved for. */
  private readonly tried = new Map<string, number>();

  private readonly linear = { solves: 0, iterations: 0 };
  private readonly firstOuter?: OuterApproximation;

  constructor(readonly parts: SearchParts) {
    this.firstOuter = parts.outer;
  }

  /** The effort so far, in simplex iterations. */
  get work(): number {
    const { conic, original } = this.parts;
    return (
      this.solves + (this.firstOuter?.iterations ?? 0) + CONIC_SOLVE_WORK * (conic.solves + original.solves)
    );
  }

  fractional(x: Float64Array): number[] {
    const { integers, domain } = this.parts;
    return integers.filter(
      (j) => distanceToInteger(x[j]) > INTEGRALITY && x[j] > domain.lower[j] && x[j] < domain.upper[j],
    );
  }

  /** The cheapest relaxation that gives a bound and a point. */
  private estimate(): Relaxed {
    const { conic, domain, incumbent } = this.parts;
    this.solves++;
    const linear = this.solveLinear();
    this.isLinear =
      linear !== undefined &&
      (linear.bound >= incumbent.cutoff || (linear.x !== undefined && linear.bound > -Infinity));
    if (linear && (this.isLinear || this.parts.shouldStop())) return linear;
    return stronger(conic.solve(domain), linear);
  }

  private solveLinear(): Relaxed | undefined {
    const { parts, linear } = this;
    const isSlow = linear.iterations > CONIC_SOLVE_WORK * Math.max(linear.solves, TRIAL_SOLVES);
    if (isSlow && parts.outer?.needsPlanes) parts.outer = undefined;
    const { outer, domain, incumbent } = parts;
    if (!outer) return undefined;
    const { iterations } = outer;
    const relaxed = outer.solve(domain, incumbent.cutoff, (x) => this.roundsOwed(x));
    linear.solves++;
    linear.iterations += outer.iterations - iterations;
    return relaxed;
  }

  /** A few rounds of planes may spare a new assignment its conic solve. One that comes back must be cut off by them. */
  private roundsOwed(x: Float64Array): number {
    if (this.fractional(x).length > 0) return 0;
    return this.tried.has(this.keyOf(x)) ? Infinity : ROUNDS_BEFORE_TRYING;
  }

  private keyOf(x: Float64Array): string {
    return this.parts.integers.map((j) => Math.round(x[j])).join();
  }

  /** Like `estimate`, but a solution that is integral is tried as an incumbent, and its bound made exact. */
  solve(): Relaxed {
    const { domain, incumbent, integers, conic } = this.parts;
    for (;;) {
      const relaxed = this.estimate();
      const { x, bound } = relaxed;
      const isLeaf = integers.every((j) => domain.isFixed(j));
      if (bound >= incumbent.cutoff || this.parts.shouldStop()) return relaxed;
      if (isLeaf) return { bound: Math.max(bound, this.tryAssignment(domain.lower).bound) };
      if (!x || this.fractional(x).length > 0) return relaxed;
      const { isNew } = this.tryAssignment(x);
      if (bound >= incumbent.cutoff || !this.isLinear) return relaxed;
      if (isNew) continue;
      // Tangent planes cannot cut this assignment off, so the cones themselves must decide.
      this.isLinear = false;
      return stronger(conic.solve(domain), relaxed);
    }
  }

  /** Rounds the integer variables, solves for the rest, and offers the result. */
  tryAssignment(x: Float64Array): { bound: number; isNew: boolean } {
    const { original, outer, incumbent } = this.parts;
    const key = this.keyOf(x);
    const known = this.tried.get(key);
    if (known !== undefined) return { bound: known, isNew: false };
    const rounded = x.map((value) => Math.round(value) + 0);
    const { bound, x: solution } = original.solve({ lower: rounded, upper: rounded });
    if (this.tried.size * key.length > MOST_REMEMBERED_CHARACTERS) this.tried.clear();
    this.tried.set(key, bound);
    if (solution && bound > -Infinity) outer?.addTangentsAt(solution);
    if (solution && incumbent.offer(solution)) this.parts.onIncumbent();
    return { bound, isNew: true };
  }

  /** A bound on the latest solve's box with one variable narrowed. */
  probe(variable: number, lower: number, upper: number): number {
    const { domain, outer, conic, incumbent } = this.parts;
    const { mark } = domain;
    if (!domain.tryNarrow(variable, lower, upper)) return Infinity;
    const bound = outer ? outer.probe(variable, lower, upper, incumbent.cutoff) : conic.solve(domain).bound;
    domain.undo(mark);
    return bound;
  }
}

function stronger(conic: Relaxed, linear?: Relaxed): Relaxed {
  if (!linear) return conic;
  return { bound: Math.max(conic.bound, linear.bound), x: conic.x ?? linear.x };
}
