import {
  type SparseMatrix,
  addEntry,
  emptyMatrix,
  type FactorModel,
  type PortfolioData,
} from '@coneyard/models';
import { dot, gram, squareRoot, sum, transpose, type Vector } from './dense.js';
import { refuse } from './refuse.js';
import type { Universe } from './universe.js';

/** Relative to the two variances: a larger difference across the diagonal is a mistake, not rounding. */
const ASYMMETRY_TOLERANCE = 1e-6;
/** With this many assets per period or more, the returns themselves are a sparser form than their covariance. */
const ASSETS_PER_PERIOD_FOR_FACTOR_FORM = 3;

interface CovarianceParts {
  /** B, a row per factor. Without it the factors are the assets themselves. */
  loadings?: number[][];
  /** C. Without it, the identity. */
  core?: number[][];
  /** G with G'G = C, where checking C has already given it. */
  coreRoot?: number[][];
  /** d. Without it, zero. */
  specific?: number[];
}

/** B'CB + diag(d), kept in parts so that a factor model is never multiplied out. */
export class Covariance {
  readonly loadings?: number[][];
  readonly specific?: number[];
  private readonly core?: number[][];
  private root?: number[][];
  private pattern?: SparseMatrix;
  private typical?: number;

  constructor(
    private readonly size: number,
    parts: CovarianceParts,
  ) {
    ({ loadings: this.loadings, core: this.core, coreRoot: this.root, specific: this.specific } = parts);
  }

  /** G with G'G = C, or `undefined` for the identity. */
  get coreRoot(): number[][] | undefined {
    if (!this.core) return undefined;
    return (this.root ??= squareRoot(this.core) ?? refuse('data', 'the covariance cannot be factorised'));
  }

  /** The size of risk to expect: the volatility of equal weights, but no less than if assets were uncorrelated. */
  get typicalVolatility(): number {
    if (this.typical === undefined) {
      const equal = new Array<number>(this.size).fill(1 / this.size);
      const trace = this.loadings
        ? sum(this.loadings.map((row, k) => dot(row, row) * (this.core?.[k][k] ?? 1)))
        : sum(this.core?.map((row, i) => row[i]) ?? []);
      const uncorrelated = (trace + sum(this.specific ?? [])) / this.size ** 2;
      this.typical = Math.sqrt(Math.max(dot(equal, this.times(equal)), uncorrelated)) || 1;
    }
    return this.typical;
  }

  times(weights: Vector): number[] {
    const exposures = this.loadings?.map((row) => dot(row, weights)) ?? Array.from(weights);
    const mixed = this.core?.map((row) => dot(row, exposures)) ?? exposures;
    if (!this.loadings) return mixed;
    const product = Array.from(weights, (weight, i) => weight * (this.specific?.[i] ?? 0));
    this.loadings.forEach((row, k) => {
      for (let i = 0; i < this.size; i++) product[i] += row[i] * mixed[k];
    });
    return product;
  }

  /** The lower triangle of the variance as a quadratic form in the weights w, followed by any exposures Bw. */
  get quadraticForm(): SparseMatrix {
    if (this.pattern) return this.pattern;
    const form = emptyMatrix();
    const put = (row: number, col: number, value: number): void => {
      if (value !== 0) addEntry(form, row, col, value);
    };
    const first = this.loadings ? this.size : 0;
    this.specific?.forEach((variance, i) => put(i, i, variance));
    if (!this.core) this.loadings?.forEach((_, k) => put(first + k, first + k, 1));
    this.core?.forEach((row, i) => {
      for (let j = 0; j <= i; j++) put(first + i, first + j, row[j]);
    });
    return (this.pattern = form);
  }
}

export function requireShape(matrix: number[][], rows: number, columns: number, field: string): void {
  if (matrix.length !== rows) refuse(field, `has ${matrix.length} rows, but needs ${rows}`);
  const ragged = matrix.findIndex((row) => row.length !== columns);
  if (ragged >= 0)
    refuse(`${field}[${ragged}]`, `has ${matrix[ragged].length} entries, but needs ${columns}`);
}

function checkedCore(given: number[][], size: number, field: string): CovarianceParts {
  requireShape(given, size, size, field);
  const core = given.map((row, i) =>
    row.map((value, j) => {
      if (i === j && value < 0) refuse(`${field}[${i}][${i}]`, `a variance cannot be negative (${value})`);
      if (Math.abs(value - given[j][i]) > ASYMMETRY_TOLERANCE * Math.sqrt(given[i][i] * given[j][j])) {
        refuse(
          `${field}[${i}][${j}]`,
          `is ${value}, but [${j}][${i}] is ${given[j][i]}; it must be symmetric`,
        );
      }
      return (value + given[j][i]) / 2;
    }),
  );
  if (core.some((row) => row.some(Number.isNaN))) return { core };
  const coreRoot =
    squareRoot(core) ??
    refuse(field, 'is not positive semidefinite: some portfolio would have a negative variance');
  return { core, coreRoot };
}

export function givenCovariance(matrix: number[][], size: number): Covariance {
  return new Covariance(size, checkedCore(matrix, size, 'data.covariance'));
}

export function factorCovariance(model: FactorModel, universe: Universe): Covariance {
  const size = universe.assets.length;
  const factors = model.exposures[0]?.length ?? 0;
  requireShape(model.exposures, size, factors, 'data.factors.exposures');
  return new Covariance(size, {
    loadings: transpose(model.exposures),
    specific: universe.spreadNonnegative(model.specificVariance, 'data.factors.specificVariance'),
    ...(model.covariance && checkedCore(model.covariance, factors, 'data.factors.covariance')),
  });
}

export function columnMeans(rows: number[][]): number[] {
  return rows[0].map((_, j) => rows.reduce((total, row) => total + row[j], 0) / rows.length);
}

/**
 * The sample covariance X'X / (T - 1) of centred returns X, or Ledoit and Wolf's (2004) shrinkage of S = X'X / T
 * towards a multiple of the identity: (1 - s) S + s m I, where m is the mean variance.
 */
export function estimatedCovariance(
  returns: number[][],
  estimator: PortfolioData['estimator'],
  periodsPerYear: number,
): Covariance {
  const [periods, size] = [returns.length, returns[0].length];
  const means = columnMeans(returns);
  const centred = returns.map((row) => row.map((value, j) => value - means[j]));
  const asFactors = size >= ASSETS_PER_PERIOD_FOR_FACTOR_FORM * periods;
  const products = asFactors ? undefined : gram(transpose(centred));

  let [multiple, ridge] = [periodsPerYear / (periods - 1), 0];
  if (estimator === 'ledoit_wolf') {
    // XX' and X'X have the same Frobenius norm, so the smaller one serves.
    const squaredNorm = sum((products ?? gram(centred)).map((row) => dot(row, row))) / periods ** 2;
    const rowNorms = centred.map((row) => dot(row, row));
    const meanVariance = sum(rowNorms) / (periods * size);
    const distanceToTarget = squaredNorm - size * meanVariance ** 2;
    const samplingError = Math.max(0, dot(rowNorms, rowNorms) / periods - squaredNorm) / periods;
    const shrinkage = distanceToTarget > 0 ? Math.min(1, samplingError / distanceToTarget) : 0;
    multiple = (periodsPerYear * (1 - shrinkage)) / periods;
    ridge = periodsPerYear * shrinkage * meanVariance;
  }

  if (products) {
    const core = products.map((row, i) => row.map((value, j) => multiple * value + (i === j ? ridge : 0)));
    return new Covariance(size, { core });
  }
  const loadings = centred.map((row) => row.map((value) => value * Math.sqrt(multiple)));
  return new Covariance(size, { loadings, specific: means.map(() => ridge) });
}
