import type { DenseMatrix, PortfolioData } from '@coneyard/models';
import { gram, rowProducts, type Centring } from '@coneyard/solver/dense';
import { dot, filled, newMatrix, rowOf, rowsOf, sum, transposeTimes } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import { Covariance } from './covariance.js';

/** About how many times a solve factorises its matrix. */
const TYPICAL_ITERATIONS = 12;

/** How much each period counts, oldest first. They add up to 1. */
function periodWeights(periods: number, halfLife?: number): number[] {
  if (halfLife === undefined) return filled(periods, 1 / periods);
  const weights = Array.from({ length: periods }, (_, t) => 0.5 ** ((periods - 1 - t) / halfLife));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

export function meanReturns(returns: DenseMatrix, halfLife?: number): number[] {
  return transposeTimes(returns, periodWeights(returns.rows, halfLife));
}

function centre(returns: DenseMatrix, { means, factors }: Centring): DenseMatrix {
  const centred = newMatrix(returns.rows, returns.columns);
  for (let t = 0; t < returns.rows; t++) centreRow(rowOf(centred, t), rowOf(returns, t), means, factors[t]);
  return centred;
}

function centreRow(out: Float64Array, row: Float64Array, means: Float64Array, factor: number): void {
  for (let j = 0; j < out.length; j++) out[j] = factor * (row[j] - means[j]);
}

/** B'B + ridge I, where B holds the centred returns. */
export interface Estimate extends Centring {
  returns: DenseMatrix;
  ridge: number;
}

/**
 * With period weights p, it is the sum of p x x' over centred returns x, divided by 1 - p'p. For equal weights that
 * is the sample covariance, which divides by T - 1. The means are those of `meanReturns`.
 */
export function estimateOf(
  returns: DenseMatrix,
  estimator: PortfolioData['estimator'],
  halfLife: number | undefined,
  periodsPerYear: number,
  givenMeans: number[],
): Estimate {
  const weights = periodWeights(returns.rows, halfLife);
  const means = Float64Array.from(givenMeans);
  const freedom = 1 - dot(weights, weights);
  if (freedom <= 0) refuse('data.halfLife', 'is so short that only the last return counts');
  const factors = new Float64Array(returns.rows).fill(1);
  const { multiple, ridge } =
    estimator === 'ledoit_wolf'
      ? ledoitWolf(returns, { means, factors })
      : { multiple: 1 / freedom, ridge: 0 };
  for (let t = 0; t < factors.length; t++) factors[t] = Math.sqrt(periodsPerYear * multiple * weights[t]);
  return { returns, means, factors, ridge: periodsPerYear * ridge };
}

/** With the periods as factors, which costs no more than a pass over the returns. */
export function asFactorModel(estimate: Estimate): Covariance {
  const { returns, ridge } = estimate;
  const size = returns.columns;
  return new Covariance(size, { loadings: centre(returns, estimate), specific: filled(size, ridge) });
}

export function asFullMatrix(estimate: Estimate): Covariance {
  const core = gram(estimate.returns, estimate);
  for (let i = 0; i < core.rows; i++) core.values[i * core.rows + i] += estimate.ridge;
  return new Covariance(core.rows, { core, isKnownConvex: true });
}

/** As `rowProducts`. XX' and X'X have the same sum of squares, so the smaller one serves. */
function productsOf(returns: DenseMatrix, centring: Centring): ReturnType<typeof rowProducts> {
  if (returns.columns > returns.rows) return rowProducts(returns, centring.means);
  const { values } = gram(returns, centring);
  const diagonal = rowsOf(centre(returns, centring)).map((row) => dot(row, row));
  return { diagonal, sumOfSquares: dot(values, values) };
}

/**
 * Ledoit and Wolf's (2004) shrinkage of S = X'X / T towards a multiple of the identity: (1 - s) S + s m I, where
 * X holds the centred returns and m is the mean variance.
 */
function ledoitWolf(returns: DenseMatrix, centring: Centring): { multiple: number; ridge: number } {
  const { rows: periods, columns: size } = returns;
  const { diagonal: rowNorms, sumOfSquares } = productsOf(returns, centring);
  const squaredNorm = sumOfSquares / periods ** 2;
  const meanVariance = sum(rowNorms) / (periods * size);
  const distanceToTarget = squaredNorm - size * meanVariance ** 2;
  const samplingError = Math.max(0, dot(rowNorms, rowNorms) / periods - squaredNorm) / periods;
  const shrinkage = distanceToTarget > 0 ? Math.min(1, samplingError / distanceToTarget) : 0;
  return { multiple: 1 - shrinkage, ridge: shrinkage * meanVariance };
}

/**
 * Whether a solve takes fewer operations with the returns of n assets over T periods as factors, nT^2 + T^3/3 an
 * iteration, than with their covariance, n^3/3 an iteration and n^2 T to form it.
 */
export function isCheaperAsFactors(n: number, T: number): boolean {
  return n * T ** 2 + T ** 3 / 3 < n ** 3 / 3 + (n ** 2 * T) / TYPICAL_ITERATIONS;
}
