import { rowsOf } from '../common/dense.js';
import type { Covariance } from '../market/covariance.js';
import { term, terms, type Affine, type Formulation } from './formulation.js';

/** Adds a factor model's exposures Bw as variables, for the weights w that start at `weights`. Returns the first. */
export function addExposures(formulation: Formulation, { loadings }: Covariance, weights: number): number {
  const rows = loadings ? rowsOf(loadings) : [];
  const names = rows.map((_, k) => `${weights > 0 ? 'active ' : ''}exposure to factor ${k}`);
  const first = formulation.addVariables(names);
  rows.forEach((row, k) => formulation.constrain(names[k], [terms(weights, row), term(first + k, -1)], 0, 0));
  return first;
}

/** Entries whose norm is the volatility of the weights that start at `weights`, in multiples of the typical one. */
export function volatilityEntries(
  formulation: Formulation,
  covariance: Covariance,
  weights: number,
): Affine[] {
  const { loadings, specific = [], coreRoot } = covariance;
  const unit = 1 / covariance.typicalVolatility;
  // A factor model with correlated factors goes through its exposures, which keeps sparse loadings sparse.
  const first = coreRoot && loadings ? addExposures(formulation, covariance, weights) : weights;
  const root = coreRoot ?? loadings;
  return [
    ...(root ? rowsOf(root) : []).map((row) => [terms(first, row, unit)]),
    ...specific.flatMap((variance, i) =>
      variance > 0 ? [[term(weights + i, Math.sqrt(variance) * unit)]] : [],
    ),
  ];
}
