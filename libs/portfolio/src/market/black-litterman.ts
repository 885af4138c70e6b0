import type { BlackLitterman, PerAsset, View } from '@coneyard/models';
import { pivotedCholesky } from '@coneyard/solver/dense';
import { dot, newMatrix, solveWith, sum } from '../common/dense.js';
import { refuse, requireNonnegative, requirePositive } from '../common/refuse.js';
import { Covariance } from './covariance.js';
import type { Universe } from './universe.js';

const FIELD = 'data.blackLitterman';
const DEFAULT_RISK_AVERSION = 2.5;
const DEFAULT_TAU = 0.05;
const DEFAULT_CONFIDENCE = 0.5;

export interface Beliefs {
  expectedReturns: number[];
  covariance: Covariance;
}

function checkedView({ weights, confidence, variance }: View, index: number, universe: Universe): number[] {
  const field = `${FIELD}.views[${index}]`;
  if (confidence !== undefined && variance !== undefined)
    refuse(field, 'takes a confidence or a variance, not both');
  if (confidence !== undefined && (confidence <= 0 || confidence > 1)) {
    refuse(`${field}.confidence`, `must be above 0 and at most 1, but is ${confidence}`);
  }
  requireNonnegative(variance, `${field}.variance`);
  const dropped = universe.dropped.find((ticker) => Object.hasOwn(weights, ticker));
  if (dropped) refuse(`${field}.weights`, `"${dropped}" was left out for missing data`);
  const pick = universe.spread(weights, `${field}.weights`, 0);
  if (pick.every((weight) => weight === 0)) refuse(`${field}.weights`, 'needs a weight that is not 0');
  return pick;
}

/** The returns at which the market's weights would be optimal, given the covariance. */
function impliedReturns(
  model: BlackLitterman,
  universe: Universe,
  benchmark?: PerAsset,
): (covariance: Covariance) => number[] {
  const { marketWeights, riskAversion = DEFAULT_RISK_AVERSION, riskFreeRate = 0 } = model;
  const field = marketWeights === undefined ? 'benchmark' : `${FIELD}.marketWeights`;
  const given =
    marketWeights ??
    benchmark ??
    refuse(FIELD, 'needs a prior: marketWeights, a benchmark or data.expectedReturns');
  const sizes = universe.spread(given, field, 0);
  const total = sum(sizes);
  if (total <= 0) refuse(field, `must add up to more than 0, but adds up to ${total}`);
  requirePositive(riskAversion, `${FIELD}.riskAversion`);
  return (covariance) =>
    covariance.times(sizes).map((entry) => (riskAversion * entry) / total + riskFreeRate);
}

/**
 * Checks the model, and returns the step from a covariance S to the posterior. With prior returns m, views Pm = q
 * whose errors have the variances O, and K = tau P S P' + O, the returns are m + tau S P' K^-1 (q - Pm) and the
 * covariance is (1 + tau) S - tau^2 S P' K^-1 P S.
 */
export function blackLitterman(
  model: BlackLitterman,
  universe: Universe,
  statedReturns?: number[],
  benchmark?: PerAsset,
): (covariance: Covariance) => Beliefs {
  const { views, tau = DEFAULT_TAU, updateCovariance = true } = model;
  requirePositive(tau, `${FIELD}.tau`);
  for (const key of statedReturns ? (['marketWeights', 'riskAversion', 'riskFreeRate'] as const) : []) {
    if (model[key] !== undefined)
      refuse(`${FIELD}.${key}`, 'has no effect: data.expectedReturns are the prior');
  }
  const priorOf = statedReturns ? () => statedReturns : impliedReturns(model, universe, benchmark);
  const picks = views.map((view, k) => checkedView(view, k, universe));

  return (covariance) => {
    const prior = priorOf(covariance);
    const spreads = picks.map((pick) => covariance.times(pick).map((entry) => tau * entry));
    const K = newMatrix(views.length, views.length);
    views.forEach(({ confidence = DEFAULT_CONFIDENCE, variance }, k) => {
      K.values.set(
        spreads.map((spread) => dot(picks[k], spread)),
        k * K.rows,
      );
      K.values[k * K.rows + k] += variance ?? (dot(picks[k], spreads[k]) * (1 - confidence)) / confidence;
    });
    const factor = pivotedCholesky(K);
    if (factor?.root.rows !== views.length) {
      refuse(
        `${FIELD}.views`,
        'some are certain and repeat or contradict each other, or are about no risk at all',
      );
    }
    const surprises = views.map((view, k) => view.return - dot(picks[k], prior));
    const byAsset = prior.map((_, i) => spreads.map((spread) => spread[i]));
    const gains = byAsset.map((row) => solveWith(factor, row));
    const expectedReturns = prior.map((mean, i) => mean + dot(gains[i], surprises));
    if (!updateCovariance) return { expectedReturns, covariance };

    const core = covariance.multipliedOut();
    const { size } = covariance;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const entry = (1 + tau) * core.values[i * size + j] - dot(gains[i], byAsset[j]);
        core.values[i * size + j] = core.values[j * size + i] = entry;
      }
    }
    return { expectedReturns, covariance: new Covariance(size, { core }) };
  };
}
