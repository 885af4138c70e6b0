import { weightRanges } from '../mandate/discrete.js';
import type { Mandate } from '../mandate/mandate.js';
import { scaled, term, type Affine, type Formulation, type Term } from './formulation.js';

/**
 * `max_sharpe` scales the weights until their excess return is the best single asset's, and a switch needs a limit
 * on that scale. This one leaves out only portfolios that earn less than a ten-thousandth of that.
 */
const LARGEST_SCALE = 1e4;

/** Tells whether a weight has left the value `from`. */
export interface Switch {
  from: number;
  /** 1 or 0. */
  isOn: Affine;
  /** `isOn` in the units of the weights' variables. */
  unitIfOn: Affine;
}

/** Binary variables for holding and for trading each asset, made when they are first asked for. */
export class Switches {
  private readonly held: Switch[] = [];
  private readonly traded: Switch[] = [];
  private ranges?: [number, number][];

  /** `constant` gives a number in the units of the weights' variables. */
  constructor(
    private readonly mandate: Mandate,
    private readonly formulation: Formulation,
    private readonly constant: (value: number) => Term | number,
  ) {}

  /** The switch that the mandate needs for an asset anyway, if any. */
  of(asset: number): Switch | undefined {
    const { maxAssets = Infinity, minPositions, minTrades, fixedCosts } = this.mandate;
    if (maxAssets < minPositions.length || minPositions[asset] > 0) return this.holding(asset);
    return minTrades[asset] > 0 || fixedCosts[asset] > 0 ? this.trading(asset) : undefined;
  }

  addLimits(): void {
    const { maxAssets = Infinity, minPositions, minTrades } = this.mandate;
    minPositions.forEach((least, i) => least > 0 && this.holding(i));
    minTrades.forEach((least, i) => least > 0 && this.trading(i));
    if (maxAssets >= minPositions.length) return;
    this.formulation.constrain('maxAssets', this.count(), null, maxAssets);
    const most = this.constant(-maxAssets);
    if (typeof most === 'number') return;
    // It follows for whole numbers, and keeps the relaxation as tight as it is without a scale.
    this.formulation.constrain(
      'maxAssets max',
      [...this.held.flatMap((each) => each.unitIfOn), most],
      null,
      0,
    );
  }

  /** An upper bound on the number of assets held. */
  count(): Affine {
    return this.mandate.holdings.flatMap((_, i) => this.holding(i).isOn);
  }

  trading(asset: number): Switch {
    const { holdings, minTrades } = this.mandate;
    if (holdings[asset] === 0) return this.holding(asset);
    return (this.traded[asset] ??= this.add(asset, 'trade in', holdings[asset], minTrades[asset]));
  }

  private holding(asset: number): Switch {
    const { holdings, minPositions, minTrades } = this.mandate;
    const least = Math.max(minPositions[asset], holdings[asset] === 0 ? minTrades[asset] : 0);
    return (this.held[asset] ??= this.add(asset, 'position in', 0, least));
  }

  /** With u for up and v for down: least u + (low - from) v <= w - from <= (high - from) u - least v. */
  private add(asset: number, what: string, from: number, least: number): Switch {
    const { formulation, mandate } = this;
    const [low, high] = (this.ranges ??= weightRanges(mandate, mandate.holdings))[asset];
    const name = `${what} ${mandate.market.universe.assets[asset]}`;
    // A holding that is smaller than the least trade, and cannot change sign, may still be closed.
    const leastTo = (end: number): number => (end === 0 ? Math.min(least, Math.abs(from)) : least);
    const sides: { label: string; steps: [number, number] }[] = [];
    if (least === 0 && low < from && from < high) sides.push({ label: '', steps: [low - from, high - from] });
    else {
      if (high > from) sides.push({ label: low < from ? ', up' : '', steps: [leastTo(high), high - from] });
      if (low < from) sides.push({ label: high > from ? ', down' : '', steps: [low - from, -leastTo(low)] });
    }
    const binaries = sides.map(({ label }) => term(formulation.addBinary(name + label)));
    const units = binaries.map((binary, k) => this.unitIf(binary, name + sides[k].label));
    const beyond = (end: 0 | 1): Affine => [
      term(asset),
      this.constant(-from),
      ...units.flatMap((unit, k) => scaled([unit], -sides[k].steps[end])),
    ];
    formulation.constrain(`least ${name}`, beyond(0), 0);
    formulation.constrain(`largest ${name}`, beyond(1), null, 0);
    if (binaries.length > 1) formulation.constrain(`direction of ${name}`, binaries, null, 1);
    return { from, isOn: binaries, unitIfOn: units };
  }

  /** The product of a binary variable and the weights' scale, if they have one. */
  private unitIf(binary: Term, name: string): Term {
    const { formulation } = this;
    const scale = this.constant(1);
    if (typeof scale === 'number') return binary;
    const largest = LARGEST_SCALE / this.mandate.budget;
    const product = term(formulation.addVariables([`scale of ${name}`], 0));
    const shortfall = [scale, ...scaled([product], -1)];
    formulation.constrain(`scale of ${name}, off`, [product, ...scaled([binary], -largest)], null, 0);
    formulation.constrain(`scale of ${name}, at most`, shortfall, 0);
    formulation.constrain(
      `scale of ${name}, on`,
      [...shortfall, ...scaled([binary], largest)],
      null,
      largest,
    );
    return product;
  }
}
