import { Formulation, scaled, term, terms, type Affine, type Term } from './formulation.js';
import type { Mandate } from './mandate.js';

/**
 * The weights w of a portfolio with their limits and trading costs. They are the first variables of the problem.
 *
 * When `homogeneous`, the variables are k w for a free scale k >= 0 and every constant is multiplied by k.
 * That is what turns the best ratio of return to risk into a convex problem.
 */
export class Positions {
  readonly formulation = new Formulation();
  private scale?: number;
  private readonly tradeSizes: Affine[] = [];

  constructor(
    private readonly mandate: Mandate,
    private readonly homogeneous = false,
  ) {
    const { assets } = mandate.market.universe;
    const { minWeights, maxWeights } = mandate;
    if (!homogeneous) this.formulation.addVariables(assets, minWeights, maxWeights);
    else {
      const onlyZero = (limit: number | null): number | null => (limit === 0 ? 0 : null);
      this.formulation.addVariables(assets, minWeights.map(onlyZero), maxWeights.map(onlyZero));
    }
  }

  /** `value` in the units of the variables. */
  constant(value: number): Term | number {
    if (!this.homogeneous) return value;
    return term((this.scale ??= this.formulation.addVariables(['scale of the weights'], 0)), value);
  }

  addLimits(): void {
    const { market, minWeights, maxWeights, budget, groups, leverage, turnover } = this.mandate;
    const { assets } = market.universe;
    const total = terms(0, new Array<number>(assets.length).fill(1));
    this.formulation.constrain('budget', [total, this.constant(-budget)], 0, 0);
    if (this.homogeneous) {
      assets.forEach((ticker, i) => {
        this.limit(ticker, [term(i)], minWeights[i] || undefined, maxWeights[i] || undefined);
      });
    }
    for (const { name, members, min, max } of groups) {
      const weights = members.map((i) => term(i));
      this.limit(`group ${name}`, weights, min, max);
    }
    if (leverage !== undefined) {
      const sizes = assets.flatMap((_, i) => this.distance(i, 0, 'position'));
      this.limit('leverage', sizes, undefined, leverage);
    }
    if (turnover !== undefined) {
      const sizes = assets.flatMap((_, i) => this.tradeSize(i));
      this.limit('turnover', sizes, undefined, turnover);
    }
  }

  /** A lower bound on expected return less costs, which is tight wherever return is worth having. */
  netReturn(): Affine {
    const { market, linearCosts, impactCosts } = this.mandate;
    // An asset that is free to trade gets no variable: nothing would hold that variable down.
    const costs = market.universe.assets.flatMap((_, i) => [
      ...(linearCosts[i] > 0 ? scaled(this.tradeSize(i), linearCosts[i]) : []),
      ...(impactCosts[i] > 0 ? scaled(this.tradePower(i), impactCosts[i]) : []),
    ]);
    return [terms(0, market.expectedReturns), ...scaled(costs, -1)];
  }

  private limit(name: string, affine: Affine, min?: number, max?: number): void {
    const { formulation } = this;
    if (!this.homogeneous) return formulation.constrain(name, affine, min ?? null, max ?? null);
    if (min !== undefined) formulation.constrain(`${name} min`, [...affine, this.constant(-min)], 0);
    if (max !== undefined) formulation.constrain(`${name} max`, [...affine, this.constant(-max)], null, 0);
  }

  private tradeSize(asset: number): Affine {
    return (this.tradeSizes[asset] ??= this.distance(asset, this.mandate.holdings[asset], 'trade'));
  }

  /** An upper bound on |w - from|. It needs no variable when the limits leave w on one side. */
  private distance(asset: number, from: number, what: string): Affine {
    const { market, minWeights, maxWeights } = this.mandate;
    const difference = [term(asset), this.constant(-from)];
    if ((minWeights[asset] ?? -Infinity) >= from) return difference;
    if ((maxWeights[asset] ?? Infinity) <= from) return scaled(difference, -1);
    const name = `size of ${what} in ${market.universe.assets[asset]}`;
    const size = term(this.formulation.addVariables([name]));
    this.formulation.constrain(`${name}, buying`, [size, ...scaled(difference, -1)], 0);
    this.formulation.constrain(`${name}, selling`, [size, ...difference], 0);
    return [size];
  }

  /**
   * An upper bound on |trade|^b, as s^(b-1) t with t^(1/b) s^(1-1/b) >= |trade|.
   * Any s > 0 is correct; a typical trade keeps the three entries of the cone alike in size.
   */
  private tradePower(asset: number): Affine {
    const { market, holdings, impactExponent } = this.mandate;
    const { assets } = market.universe;
    const typicalTrade = 1 / assets.length;
    const name = `impact of ${assets[asset]}`;
    const bound = this.formulation.addVariables([name]);
    this.formulation.addCone({ type: 'power', alpha: [1, impactExponent - 1], name }, [
      [term(bound)],
      [this.constant(typicalTrade)],
      [term(asset), this.constant(-holdings[asset])],
    ]);
    return [term(bound, typicalTrade ** (impactExponent - 1))];
  }
}
