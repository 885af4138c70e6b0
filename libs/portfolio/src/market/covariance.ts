import type { DenseMatrix, SparseMatrix } from '@coneyard/models';
import { gram, pivotedCholesky, vouchForConvexity } from '@coneyard/solver/dense';
import { diagonalOf, dot, filled, rowsOf, sum, times, transposeTimes, type Vector } from '../common/dense.js';
import { refuse } from '../common/refuse.js';
import { sparseMatrix } from '../common/triplets.js';

interface CovarianceParts {
  /** B, a row per factor. Without it the factors are the assets themselves. */
  loadings?: DenseMatrix;
  /** C. Without it, the identity. */
  core?: DenseMatrix;
  /** G with G'G = C, where checking C has already given it. */
  coreRoot?: DenseMatrix;
  /** Whether C is semidefinite to the last digits: it was computed as some X'X, or has a factor of full rank. */
  isKnownConvex?: boolean;
  /** d. Without it, zero. */
  specific?: number[];
}

/** B'CB + diag(d), kept in parts so that a factor model need not be multiplied out. */
export class Covariance {
  readonly loadings?: DenseMatrix;
  readonly specific?: number[];
  private readonly core?: DenseMatrix;
  private readonly isKnownConvex?: boolean;
  private root?: DenseMatrix;
  private typical?: number;

  constructor(
    readonly size: number,
    parts: CovarianceParts,
  ) {
    ({ loadings: this.loadings, core: this.core, coreRoot: this.root, specific: this.specific } = parts);
    this.isKnownConvex = parts.isKnownConvex;
  }

  /** G with G'G = C, or `undefined` for the identity. */
  get coreRoot(): DenseMatrix | undefined {
    if (!this.core) return undefined;
    this.root ??= pivotedCholesky(this.core)?.root;
    return this.root ?? refuse('data', 'the covariance cannot be factorised');
  }

  /** The size of risk to expect: the volatility of equal weights, but no less than if assets were uncorrelated. */
  get typicalVolatility(): number {
    if (this.typical === undefined) {
      const core = this.core && diagonalOf(this.core);
      const trace = this.loadings
        ? sum(rowsOf(this.loadings).map((row, k) => dot(row, row) * (core?.[k] ?? 1)))
        : sum(core ?? []);
      const uncorrelated = (trace + sum(this.specific ?? [])) / this.size ** 2;
      this.typical =
        Math.sqrt(Math.max(this.varianceOf(filled(this.size, 1 / this.size)), uncorrelated)) || 1;
    }
    return this.typical;
  }

  times(weights: Vector): number[] {
    const mixed = this.mixed(this.exposuresOf(weights));
    if (!this.loadings) return mixed;
    return transposeTimes(this.loadings, mixed).map(
      (entry, i) => entry + weights[i] * (this.specific?.[i] ?? 0),
    );
  }

  varianceOf(weights: Vector): number {
    const exposures = this.exposuresOf(weights);
    const own = sum(this.specific?.map((variance, i) => variance * weights[i] ** 2) ?? []);
    return Math.max(0, dot(exposures, this.mixed(exposures)) + own);
  }

  withoutSpecific(): Covariance {
    return new Covariance(this.size, { loadings: this.loadings, core: this.core, coreRoot: this.root });
  }

  /** The whole matrix, which the caller may change. */
  multipliedOut(): DenseMatrix {
    const { size, loadings, core } = this;
    if (!loadings) return { rows: size, columns: size, values: Float64Array.from(core?.values ?? []) };
    const root = this.coreRoot;
    const rows = root && rowsOf(root).flatMap((row) => transposeTimes(loadings, row));
    const whole = gram(rows ? { rows: root.rows, columns: size, values: Float64Array.from(rows) } : loadings);
    this.specific?.forEach((variance, i) => (whole.values[i * size + i] += variance));
    return whole;
  }

  /**
   * The lower triangle of `multiple` times the covariance, as a quadratic form in the weights w, which start at
   * the variable `first`, followed by any exposures Bw.
   */
  quadraticForm(multiple: number, first: number): SparseMatrix {
    const { loadings, core, specific = [] } = this;
    const order = (core ?? loadings)?.rows ?? 0;
    const matrix = sparseMatrix(specific.length + (core ? (order * (order + 1)) / 2 : order), (form) => {
      specific.forEach(
        (variance, i) => variance !== 0 && form.add(first + i, first + i, multiple * variance),
      );
      const corner = first + (loadings ? this.size : 0);
      for (let i = 0; i < order; i++) {
        if (core)
          form.addRun(corner + i, corner, core.values.subarray(i * order, i * order + i + 1), multiple);
        else form.add(corner + i, corner + i, multiple);
      }
    });
    if (this.isKnownConvex) vouchForConvexity(matrix, multiple < 0 ? 'maximize' : 'minimize');
    return matrix;
  }

  private exposuresOf(weights: Vector): number[] {
    return this.loadings ? times(this.loadings, weights) : Array.from(weights);
  }

  private mixed(exposures: number[]): number[] {
    return this.core ? times(this.core, exposures) : exposures;
  }
}
