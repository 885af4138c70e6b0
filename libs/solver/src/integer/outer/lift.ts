import {
  combine,
  constantOf,
  isConstant,
  plus,
  scaled,
  valueAt,
  variableOf,
  withoutFixed,
  type Affine,
} from '../affine.js';
import { atLeastZero, equalToZero, type AffineCone, type Row, type Statement } from '../statement.js';
import { squaresOf } from './squares.js';

/** A longer entry of a cone gets a variable of its own, so that the cone's cuts stay short. */
const LONGEST_ENTRY = 3;

/** a^alpha b^(1 - alpha) >= |c|, or without `alpha`, a >= b exp(c / b). */
export interface SmallCone {
  entries: [Affine, Affine, Affine];
  alpha?: number;
}

type Definition = (x: number[]) => number;

/**
 * A problem with a linear objective and cones of three entries only. One tangent plane of each small cone does the
 * work of exponentially many of the large cone's (Vielma, Dunning, Huchette and Lubin, 2017).
 */
export class LiftedProblem {
  objective: Affine;
  readonly lower: number[];
  readonly upper: number[];
  readonly rows: Row[];
  readonly cones: SmallCone[] = [];
  private readonly definitions: Definition[] = [];

  /** `undefined` if the problem has a part that tangent planes approximate badly. */
  static of(statement: Statement): LiftedProblem | undefined {
    if (statement.cones.some(({ type }) => type === 'semidefinite')) return undefined;
    const squares = squaresOf(statement.quadratic);
    return squares && new LiftedProblem(statement, squares);
  }

  private constructor({ objective, lower, upper, rows, cones }: Statement, squares: Affine[]) {
    [this.lower, this.upper, this.rows] = [[...lower], [...upper], [...rows]];
    const shares = squares.map((square) =>
      this.squareOver(withoutFixed(square, lower, upper), constantOf(1)),
    );
    this.objective = combine([[1, objective], ...shares.map((share) => [1 / 2, share] as const)]);
    for (const cone of cones) this.addCone(cone);
  }

  /** A point of the original problem, with the values of the added variables after it. */
  lift(point: Float64Array): number[] {
    const x = Array.from(point);
    for (const define of this.definitions) x.push(define(x));
    return x;
  }

  private addVariable(lower: number, define: Definition): Affine {
    this.definitions.push(define);
    this.upper.push(Infinity);
    return variableOf(this.lower.push(lower) - 1);
  }

  private shortened(entry: Affine): Affine {
    if (entry.index.length <= LONGEST_ENTRY) return entry;
    const variable = this.addVariable(-Infinity, (x) => valueAt(entry, x));
    this.rows.push(equalToZero(plus(entry, variable, -1)));
    return variable;
  }

  private requireNonnegative(entry: Affine): void {
    const [j] = entry.index;
    if (entry.index.length !== 1 || entry.values[0] < 0) this.rows.push(atLeastZero(entry));
    else this.lower[j] = Math.min(this.upper[j], Math.max(this.lower[j], -entry.constant / entry.values[0]));
  }

  private addSmallCone(entries: Affine[], alpha?: number): void {
    const [a, b, c] = entries.map((entry) => this.shortened(entry));
    this.requireNonnegative(a);
    this.requireNonnegative(b);
    this.cones.push({ entries: [a, b, c], alpha });
  }

  /** An upper bound on entry^2 / divisor. */
  private squareOver(entry: Affine, divisor: Affine): Affine {
    if (isConstant(entry) && isConstant(divisor)) return constantOf(entry.constant ** 2 / divisor.constant);
    const share = this.addVariable(0, (x) => valueAt(entry, x) ** 2 / valueAt(divisor, x));
    this.cones.push({ entries: [share, divisor, this.shortened(entry)], alpha: 1 / 2 });
    return share;
  }

  /** a b >= sum(tail^2), as a >= sum(tail^2 / b). */
  private addProductCone(a: Affine, b: Affine, tail: Affine[]): void {
    if (tail.length === 1) return this.addSmallCone([a, b, tail[0]], 1 / 2);
    if (isConstant(a) && a.constant > 0) [a, b] = [b, a];
    const divisor = this.shortened(b);
    this.requireNonnegative(divisor);
    const shares = tail.map((entry) => [-1, this.squareOver(entry, divisor)] as const);
    this.rows.push(atLeastZero(combine([[1, a], ...shares])));
  }

  private addQuadraticCone([head, ...tail]: Affine[]): void {
    // Modelling tools write a square as (1 + t, 1 - t, 2x), with the second entry first or last in the tail.
    for (const k of new Set([0, tail.length - 1])) {
      const [sum, difference] = [plus(head, tail[k]), plus(head, tail[k], -1)];
      if (tail.length === 1) return void this.rows.push(atLeastZero(sum), atLeastZero(difference));
      if (Math.min(sum.index.length, difference.index.length) < head.index.length) {
        return this.addProductCone(
          sum,
          difference,
          tail.filter((_, i) => i !== k),
        );
      }
    }
    if (tail.length === 2) this.addProductCone(plus(head, tail[0]), plus(head, tail[0], -1), [tail[1]]);
    else this.addProductCone(head, head, tail);
  }

  /** The mean of the heads is built up a head at a time. */
  private addPowerCone(heads: Affine[], weights: number[], tail: Affine[]): void {
    if (heads.length === 1) return this.addQuadraticCone([heads[0], ...tail]);
    let [mean, total] = [heads[0], weights[0]];
    for (let i = 1; i < heads.length; i++) {
      const [before, alpha] = [mean, total / (total += weights[i])];
      const define: Definition = (x) => valueAt(before, x) ** alpha * valueAt(heads[i], x) ** (1 - alpha);
      mean = i === heads.length - 1 && tail.length === 1 ? tail[0] : this.addVariable(0, define);
      this.addSmallCone([before, heads[i], mean], alpha);
    }
    if (tail.length > 1) this.addQuadraticCone([mean, ...tail]);
  }

  private addCone({ type, entries, alpha }: AffineCone): void {
    if (alpha) this.addPowerCone(entries.slice(0, alpha.length), alpha, entries.slice(alpha.length));
    else if (type === 'exponential') this.addSmallCone(entries);
    else if (type === 'quadratic') this.addQuadraticCone(entries);
    else this.addProductCone(scaled(entries[0], 2), entries[1], entries.slice(2));
  }
}
