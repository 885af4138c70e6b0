import type { SparseMatrix } from '@coneyard/models';
import type { Covariance } from './covariance.js';
import { dot, sum } from './dense.js';
import { term, terms, type Affine, type Formulation } from './formulation.js';
import type { TailRisk } from './mandate.js';

/** Adds a factor model's exposures Bw as variables. They must directly follow the weights. */
export function addExposures(formulation: Formulation, { loadings = [] }: Covariance): void {
  const names = loadings.map((_, k) => `exposure to factor ${k}`);
  const first = formulation.addVariables(names);
  loadings.forEach((row, k) => formulation.constrain(names[k], [terms(0, row), term(first + k, -1)], 0, 0));
}

/** Q with x'Qx/2 = multiple x variance, for the variables that `addExposures` leaves. */
export function varianceMatrix(covariance: Covariance, multiple: number): SparseMatrix {
  const { rows, cols, values } = covariance.quadraticForm;
  return { rows, cols, values: values.map((value) => 2 * multiple * value) };
}

/** Entries whose norm is the volatility, in multiples of the typical volatility. */
export function volatilityEntries(formulation: Formulation, covariance: Covariance): Affine[] {
  const { loadings, specific = [], coreRoot } = covariance;
  const unit = 1 / covariance.typicalVolatility;
  // A factor model with correlated factors goes through its exposures, which keeps sparse loadings sparse.
  if (coreRoot) addExposures(formulation, covariance);
  const first = coreRoot ? specific.length : 0;
  return [
    ...(coreRoot ?? loadings ?? []).map((row) => [terms(first, row, unit)]),
    ...specific.flatMap((variance, i) => (variance > 0 ? [[term(i, Math.sqrt(variance) * unit)]] : [])),
  ];
}

/** The root mean square of the return of equal weights, but no less than if assets were uncorrelated. */
export function typicalLoss(scenarios: number[][]): number {
  const squares = scenarios.map((row) => Math.max(sum(row) ** 2, dot(row, row)));
  return Math.sqrt(sum(squares) / scenarios.length) / scenarios[0].length || 1;
}

/**
 * An upper bound on the tail risk, in multiples of `unit`:
 * the least, over thresholds v, of v + mean(max(loss - v, 0)^p)^(1/p) / (1 - confidence).
 */
export function tailRiskBound(formulation: Formulation, tail: TailRisk, unit: number): Affine {
  const { scenarios, order, confidence } = tail;
  const perScenario = (what: string): string[] => scenarios.map((_, s) => `${what} in scenario ${s}`);
  const mean = new Array<number>(scenarios.length).fill(1 / scenarios.length);
  const excessNames = perScenario('excess loss');
  const threshold = formulation.addVariables(['loss threshold']);
  // Under a norm, excess >= 0 follows: where the loss is below the threshold, 0 is the cheapest choice.
  const excess = formulation.addVariables(excessNames, order === 1 ? 0 : null);
  scenarios.forEach((returns, s) => {
    formulation.constrain(
      excessNames[s],
      [term(excess + s), term(threshold), terms(0, returns, 1 / unit)],
      0,
    );
  });
  if (order === 1) return [term(threshold), terms(excess, mean, 1 / (1 - confidence))];

  // share^(1/p) norm^(1-1/p) >= |excess| and mean(share) = norm give norm^p >= mean(|excess|^p).
  const shareNames = perScenario('share of the tail');
  const norm = formulation.addVariables(['norm of excess losses']);
  const share = formulation.addVariables(shareNames);
  formulation.constrain('norm of excess losses', [terms(share, mean), term(norm, -1)], 0, 0);
  shareNames.forEach((name, s) => {
    const entries = [[term(share + s)], [term(norm)], [term(excess + s)]];
    formulation.addCone({ type: 'power', alpha: [1, order - 1], name }, entries);
  });
  return [term(threshold), term(norm, 1 / (1 - confidence))];
}
