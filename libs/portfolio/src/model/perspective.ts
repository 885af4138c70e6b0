import { needsSwitches, type Mandate } from '../mandate/mandate.js';
import type { Covariance } from '../market/covariance.js';
import { diagonalPartOf } from '../market/diagonal-part.js';
import { volatilityEntries } from './covariance-terms.js';
import { scaled, term, type Affine, type Formulation } from './formulation.js';
import type { Switches } from './switches.js';

/** A formulation whose first variables are the mandate's weights. */
export interface Weights {
  mandate: Mandate;
  formulation: Formulation;
  switches?: Switches;
  activeWeights(): number;
}

/** A variance in two parts. `own` adds variables, so it is called once those that must follow the weights are there. */
export interface PerspectiveForm {
  rest: Covariance;
  own(): Affine;
}

/**
 * An asset's own variance d w^2 equals d w^2 / z where its switch z is 0 or 1, and is larger in between, which
 * tightens the relaxation (Frangioni and Gentile, 2006). With `isActive` it is that of the weights less the benchmark.
 */
export function perspectiveOf(
  { mandate, formulation, switches }: Weights,
  isActive: boolean,
): PerspectiveForm | undefined {
  if (!switches || !needsSwitches(mandate)) return undefined;
  const { market, objective, holdings, benchmark = [], maxAssets = Infinity } = mandate;
  // Scaled weights have no constants to measure from.
  if (objective.type === 'max_sharpe' && (isActive || holdings.some(Boolean))) return undefined;
  const split = diagonalPartOf(market.covariance());
  if (!split) return undefined;
  const typicalWeight = 1 / Math.min(maxAssets, holdings.length);

  // For a switch from f and e = f - benchmark, (w - benchmark)^2 = (w - f + e z)^2 / z + e^2 (1 - z).
  const squareOf = (asset: number): Affine => {
    const { from, isOn } = switches.of(asset) ?? { from: 0, isOn: [1] };
    const offset = from - (isActive ? benchmark[asset] : 0);
    const name = `own variance of ${isActive ? 'active ' : ''}${market.universe.assets[asset]}`;
    const bound = formulation.addVariables([name], 0);
    const entry = [term(asset), -from, ...(offset === 0 ? [] : scaled(isOn, offset))];
    formulation.addCone({ type: 'rotated_quadratic', name }, [
      [term(bound, 1 / 2)],
      isOn,
      scaled(entry, 1 / typicalWeight),
    ]);
    return [
      term(bound, typicalWeight ** 2),
      ...(offset === 0 ? [] : scaled([1, ...scaled(isOn, -1)], offset ** 2)),
    ];
  };
  return {
    rest: split.rest,
    own: () => split.variances.flatMap((variance, i) => (variance > 0 ? scaled(squareOf(i), variance) : [])),
  };
}

/** Limits the volatility in perspective form, if there is one. Returns whether there is. */
export function capInPerspective(weights: Weights, name: string, isActive: boolean, most: number): boolean {
  const form =
    most > 0 && weights.mandate.objective.type !== 'max_sharpe' && perspectiveOf(weights, isActive);
  if (!form) return false;
  const { formulation } = weights;
  const entries = volatilityEntries(formulation, form.rest, isActive ? weights.activeWeights() : 0);
  formulation.addCone({ type: 'rotated_quadratic', name }, [
    [1, ...scaled(form.own(), -1 / most ** 2)],
    [1 / 2],
    ...entries.map((entry) => scaled(entry, form.rest.typicalVolatility / most)),
  ]);
  return true;
}
