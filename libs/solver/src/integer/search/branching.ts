import { distanceToInteger, type Relaxations } from './relaxations.js';

/** Observations after which a pseudocost is trusted; a conic probe costs a whole solve, so there one must do. */
const RELIABLE = { linear: 4, conic: 1 };
/** Probing ends after this many candidates in a row that are no better. */
const LOOKAHEAD = { linear: 8, conic: 2 };
/** Probes may take this much work, and a share of all of it. */
const FREE_PROBE_WORK = 5000;
const PROBE_SHARE = 0.4;
/** In the product of two gains, neither counts as less than this share of the mean. */
const LEAST_GAIN_SHARE = 1e-6;

/** Splits a node into variable <= below and variable >= below + 1. */
export interface Branch {
  variable: number;
  below: number;
  /** What probing proved of the two sides. */
  bounds: [number, number];
}

/** Reliability branching (Achterberg, Koch and Martin, 2005): pseudocosts, with strong branching until they are known. */
export class Branching {
  /** At 2j for moving j down, and 2j + 1 for up: the gains in the bound per unit moved. */
  private readonly gains: Float64Array;
  private readonly counts: Int32Array;
  private totalGain = 0;
  private totalCount = 0;
  private probeWork = 0;

  constructor(private readonly relaxations: Relaxations) {
    const { length } = relaxations.parts.domain.lower;
    [this.gains, this.counts] = [new Float64Array(2 * length), new Int32Array(2 * length)];
  }

  observe(variable: number, move: number, gain: number): void {
    if (move === 0 || !Number.isFinite(gain)) return;
    const [key, perUnit] = [
      2 * variable + (move > 0 ? 1 : 0),
      Math.max(0, gain) / Math.max(Math.abs(move), 1e-3),
    ];
    this.gains[key] += perUnit;
    this.counts[key]++;
    this.totalGain += perUnit;
    this.totalCount++;
  }

  expectedGain(variable: number, move: number): number {
    const key = 2 * variable + (move > 0 ? 1 : 0);
    return Math.abs(move) * (this.counts[key] > 0 ? this.gains[key] / this.counts[key] : this.meanGain);
  }

  /** `undefined` if every integer variable is fixed. */
  choose(x: Float64Array | undefined, value: number): Branch | undefined {
    const { relaxations } = this;
    const { incumbent, outer, shouldStop } = relaxations.parts;
    const fractional = x ? relaxations.fractional(x) : [];
    if (!x || fractional.length === 0) return this.anySplit(x);
    const kind = outer ? 'linear' : 'conic';
    const mayProbe = value > -Infinity && (relaxations.isLinear || !outer);
    const candidates = fractional.map((variable) => {
      const down = Math.floor(x[variable]) - x[variable];
      return {
        variable,
        down,
        score: this.score(this.expectedGain(variable, down), this.expectedGain(variable, down + 1)),
      };
    });
    let [best, bestScore, misses]: [Branch | undefined, number, number] = [undefined, -1, 0];
    for (const { variable, down, score: expected } of candidates.sort((a, b) => b.score - a.score)) {
      const branch: Branch = { variable, below: Math.floor(x[variable]), bounds: [-Infinity, -Infinity] };
      const isReliable = Math.min(this.counts[2 * variable], this.counts[2 * variable + 1]) >= RELIABLE[kind];
      const hasBudget = this.probeWork < FREE_PROBE_WORK + PROBE_SHARE * relaxations.work;
      let score = expected;
      if (mayProbe && !isReliable && hasBudget && !shouldStop()) {
        const [downGain, upGain] = this.probe(branch, down, value);
        if (Math.max(...branch.bounds) >= incumbent.cutoff) return branch;
        score = this.score(downGain, upGain);
      }
      if (score > bestScore) [best, bestScore, misses] = [branch, score, 0];
      else if (++misses >= LOOKAHEAD[kind]) break;
    }
    return best;
  }

  private get meanGain(): number {
    return this.totalGain > 0 ? this.totalGain / this.totalCount : 1;
  }

  private score(downGain: number, upGain: number): number {
    const least = LEAST_GAIN_SHARE * this.meanGain;
    return Math.max(downGain, least) * Math.max(upGain, least);
  }

  private probe(branch: Branch, down: number, value: number): number[] {
    const { variable, below } = branch;
    const { lower, upper } = this.relaxations.parts.domain;
    const { work } = this.relaxations;
    branch.bounds = [
      this.relaxations.probe(variable, lower[variable], below),
      this.relaxations.probe(variable, below + 1, upper[variable]),
    ];
    this.probeWork += this.relaxations.work - work;
    return branch.bounds.map((bound, side) => {
      this.observe(variable, down + side, bound - value);
      return bound - value;
    });
  }

  /** For a node that no fractional value explains: one whose relaxation failed, or holds only within tolerances. */
  private anySplit(x?: Float64Array): Branch | undefined {
    const { integers, domain } = this.relaxations.parts;
    const open = integers.filter((j) => !domain.isFixed(j));
    if (open.length === 0) return undefined;
    const distance = (j: number): number => (x ? distanceToInteger(x[j]) : 0);
    const variable = open.reduce((best, j) => (distance(j) > distance(best) ? j : best));
    const [lower, upper] = [domain.lower[variable], domain.upper[variable]];
    const middle = x?.[variable] ?? (lower + upper) / 2;
    const below = Math.min(Math.max(Number.isFinite(middle) ? Math.floor(middle) : 0, lower), upper - 1);
    return { variable, below, bounds: [-Infinity, -Infinity] };
  }
}
