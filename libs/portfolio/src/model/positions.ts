import { filled } from '../common/dense.js';
import type { Mandate } from '../mandate/mandate.js';
import { volatilityEntries } from './covariance-terms.js';
import { Formulation, scaled, term, terms, type Affine, type Term } from './formulation.js';
import { capInPerspective } from './perspective.js';
import { Switches } from './switches.js';

/**
 * The weights w of a portfolio with their limits and trading costs. They are the first variables of the problem.
 *
 * When `homogeneous`, the variables are k w for a free scale k >= 0 and every constant is multiplied by k.
 * That is what turns the best ratio of return to risk into a convex problem.
 */
export class Positions {
  readonly formulation = new Formulation();
  readonly switches: Switches;
  /** The variable that holds the weight of cash, once there is one. */
  cashVariable?: number;
  private scale?: number;
  private active?: number;
  private readonly tradeSizes: Affine[] = [];

  constructor(
    readonly mandate: Mandate,
    private readonly homogeneous = false,
  ) {
    const { assets } = mandate.market.universe;
    const { minWeights, maxWeights } = mandate;
    this.switches = new Switches(mandate, this.formulation, (value) => this.constant(value));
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
    const { market, minWeights, maxWeights, budget, groups, exposures, leverage, turnover, trackingError } =
      this.mandate;
    this.formulation.constrain('budget', [...this.total(), this.constant(-budget)], 0, 0);
    if (this.homogeneous) {
      market.universe.assets.forEach((ticker, i) => {
        this.limit(ticker, [term(i)], minWeights[i] || undefined, maxWeights[i] || undefined);
      });
    }
    for (const { name, members, min, max } of groups) {
      this.limit(
        `group ${name}`,
        members.map((i) => term(i)),
        min,
        max,
      );
    }
    for (const { name, values, min, max } of exposures)
      this.limit(`exposure ${name}`, [terms(0, values)], min, max);
    if (leverage !== undefined) this.limit('leverage', this.leverage(), undefined, leverage);
    if (turnover !== undefined) this.limit('turnover', this.turnover(), undefined, turnover);
    this.switches.addLimits();
    if (trackingError !== undefined && !capInPerspective(this, 'trackingError', true, trackingError)) {
      const covariance = market.covariance();
      const entries = volatilityEntries(this.formulation, covariance, this.activeWeights());
      const most = this.constant(trackingError / covariance.typicalVolatility);
      this.formulation.addCone({ type: 'quadratic', name: 'trackingError' }, [[most], ...entries]);
    }
  }

  /** The weights and the cash together. */
  total(): Affine {
    return [terms(0, filled(this.mandate.holdings.length, 1)), ...this.cash()];
  }

  /** An upper bound on the sum of absolute weights. */
  leverage(): Affine {
    return this.mandate.holdings.flatMap((_, i) => this.distance(i, 0, 'position'));
  }

  /** An upper bound on the sum of absolute trades. */
  turnover(): Affine {
    return this.mandate.holdings.flatMap((_, i) => this.tradeSize(i));
  }

  /**
   * The first of the variables that hold the weights less the benchmark. Expanding the square instead would make
   * a small tracking error the difference of two large variances.
   */
  activeWeights(): number {
    if (this.active !== undefined) return this.active;
    const { market, benchmark = [] } = this.mandate;
    const constants = benchmark.map((weight) => this.constant(weight));
    const names = market.universe.assets.map((ticker) => `active weight of ${ticker}`);
    const first = this.formulation.addVariables(names);
    names.forEach((name, i) =>
      this.formulation.constrain(name, [term(first + i), term(i, -1), constants[i]], 0, 0),
    );
    return (this.active = first);
  }

  /** A lower bound on expected return less costs, which is tight wherever return is worth having. */
  netReturn(): Affine {
    const { market, linearCosts, impactCosts, fixedCosts, borrowCosts, marginCost, minWeights, cash } =
      this.mandate;
    const costs: Affine = [];
    // An asset that is free to trade gets no variable: nothing would hold that variable down.
    market.universe.assets.forEach((ticker, i) => {
      if (linearCosts[i] > 0) costs.push(...scaled(this.tradeSize(i), linearCosts[i]));
      if (impactCosts[i] > 0) costs.push(...scaled(this.tradePower(i), impactCosts[i]));
      if (fixedCosts[i] > 0) costs.push(...scaled(this.switches.trading(i).unitIfOn, fixedCosts[i]));
      if (borrowCosts[i] > 0 && (minWeights[i] ?? -Infinity) < 0) {
        costs.push(term(this.borrowed(ticker, [term(i)]), borrowCosts[i]));
      }
    });
    if (marginCost > 0 && (cash?.min ?? 0) < 0)
      costs.push(term(this.borrowed('cash', this.cash()), marginCost));
    return [
      terms(0, market.expectedReturns()),
      ...scaled(this.cash(), market.cashReturn),
      ...scaled(costs, -1),
    ];
  }

  private cash(): Affine {
    const { cash } = this.mandate;
    if (!cash) return [];
    if (this.cashVariable === undefined) {
      this.cashVariable = this.formulation.addVariables(['cash']);
      this.limit('cash', [term(this.cashVariable)], cash.min, cash.max);
    }
    return [term(this.cashVariable)];
  }

  /** A variable that is at least the negative part of `position`. */
  private borrowed(what: string, position: Affine): number {
    const name = `borrowed ${what}`;
    const variable = this.formulation.addVariables([name], 0);
    this.formulation.constrain(name, [term(variable), ...position], 0);
    return variable;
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
