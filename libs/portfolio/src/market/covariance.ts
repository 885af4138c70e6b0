import type { DenseMatrix, SparseMatrix } from '@coneyard/models';
import { gram, pivotedCholesky } from '@coneyard/solver/dense';
import { diagonalOf, dot, filled, rowsOf, sum, times, transposeTimes, type Vector } from '../common/dense.js';
import { refuse } from '../common/refuse.js';

interface CovarianceParts {
  /** B, a row per factor. Without it the factors are the assets themselves. */
  loadings?: DenseMatrix;
  /** C. Without it, the identity. */
  core?: DenseMatrix;
  /** G with G'G = C, where checking C has already given it. */
  coreRoot?: DenseMatrix;
  /** d. Without it, zero. */
  specific?: number[];
}

/** B'CB + diag(d), kept in parts so that a factor model need not be multiplied out. */
export class Covariance {
  readonly loadings?: DenseMatrix;
  readonly specific?: number[];
  private readonly core?: DenseMatrix;
  private root?: DenseMatrix;
  private typical?: number;

  constructor(
    readonly size: number,
    parts: CovarianceParts,
  ) {
    ({ loadings: this.loadings, core: this.core, coreRoot: this.root, specific: this.specific } = parts);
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
    let count = 0;
    this.forEachEntry(() => count++);
    const [rows, cols, values] = [
      new Array<number>(count),
      new Array<number>(count),
      new Array<number>(count),
    ];
    let k = 0;
    this.forEachEntry((row, col, value) => {
      rows[k] = first + row;
      cols[k] = first + col;
      values[k++] = multiple * value;
    });
    return { rows, cols, values };
  }

  private forEachEntry(visit: (row: number, col: number, value: number) => void): void {
    const { loadings, core } = this;
    const first = loadings ? this.size : 0;
    this.specific?.forEach((variance, i) => variance !== 0 && visit(i, i, variance));
    for (let i = 0; i < (core ?? loadings ?? { rows: 0 }).rows; i++) {
      if (!core) visit(first + i, first + i, 1);
      for (let j = 0; core && j <= i; j++) {
        const value = core.values[i * core.rows + j];
        if (value !== 0) visit(first + i, first + j, value);
      }
    }
  }

  private exposuresOf(weights: Vector): number[] {
    return this.loadings ? times(this.loadings, weights) : Array.from(weights);
  }

  private mixed(exposures: number[]): number[] {
    return this.core ? times(this.core, exposures) : exposures;
  }
}
