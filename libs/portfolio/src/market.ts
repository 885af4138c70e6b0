import type { PortfolioData } from '@coneyard/models';
import {
  columnMeans,
  estimatedCovariance,
  factorCovariance,
  givenCovariance,
  requireShape,
  type Covariance,
} from './covariance.js';
import { refuse } from './refuse.js';
import { rememberLast } from './remember-last.js';
import { Universe } from './universe.js';

/** A portfolio's `data`, checked and in numbers. */
export interface Market {
  universe: Universe;
  expectedReturns: number[];
  /** Estimated on first use, since checking a portfolio does not need it. */
  covariance: () => Covariance;
  /** Equally likely returns, a row per period. */
  scenarios?: number[][];
}

const SOURCES = ['dataset', 'returns', 'covariance', 'factors'] as const;
const WINDOW_FIELDS = ['version', 'lookback', 'asOf', 'missing'] as const;
const ESTIMATION_FIELDS = ['estimator', 'periodsPerYear'] as const;

/** Checks that `data` has one source, and no field that belongs to another. */
export function checkSource(data: PortfolioData<unknown>): void {
  const given = SOURCES.filter((source) => data[source] !== undefined);
  if (given.length !== 1) {
    const found = given.length > 0 ? `, but has ${given.join(' and ')}` : '';
    refuse('data', `needs exactly one of ${SOURCES.join(', ')}${found}`);
  }
  const refuseAny = (fields: readonly (keyof PortfolioData)[], reason: string): void => {
    for (const field of fields) if (data[field] !== undefined) refuse(`data.${field}`, reason);
  };
  if (!data.dataset) refuseAny(WINDOW_FIELDS, 'applies only to a dataset');
  if (data.dataset || data.returns) return;
  refuseAny(ESTIMATION_FIELDS, 'applies only to a dataset or to returns');
  if (data.expectedReturns === undefined) refuse('data.expectedReturns', `is required with ${given[0]}`);
}

/** Returns a reader of `data` that redoes only the work whose inputs differ from the call before. */
export function marketReader(): (data: PortfolioData) => Market {
  const universeOf = rememberLast((assets: string[], excluded?: string[]) => new Universe(assets, excluded));
  const given = rememberLast(givenCovariance);
  const factored = rememberLast(factorCovariance);
  const estimated = rememberLast(estimatedCovariance);
  const meansOf = rememberLast((returns: number[][], size: number) => {
    if (returns.length < 2) refuse('data.returns', 'needs at least 2 periods');
    requireShape(returns, returns.length, size, 'data.returns');
    return columnMeans(returns);
  });

  return rememberLast((data: PortfolioData): Market => {
    checkSource(data);
    const assets = data.assets ?? refuse('data.assets', 'is required, to name the assets');
    const universe = universeOf(assets, data.excludedAssets);
    const { returns, periodsPerYear = 1 } = data;
    const stated =
      data.expectedReturns === undefined
        ? undefined
        : universe.spread(data.expectedReturns, 'data.expectedReturns');
    if (returns) {
      if (periodsPerYear <= 0) refuse('data.periodsPerYear', `must be positive, but is ${periodsPerYear}`);
      const means = meansOf(returns, assets.length);
      return {
        universe,
        expectedReturns: stated ?? means.map((mean) => mean * periodsPerYear),
        covariance: () => estimated(returns, data.estimator, periodsPerYear),
        scenarios: returns,
      };
    }
    const covariance = data.factors
      ? factored(data.factors, universe)
      : data.covariance && given(data.covariance, assets.length);
    if (!covariance || !stated) refuse('data.dataset', `"${data.dataset}" has not been supplied`);
    return { universe, expectedReturns: stated, covariance: () => covariance };
  });
}
