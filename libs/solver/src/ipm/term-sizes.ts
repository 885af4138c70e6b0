import type { Kernels } from '../generated/kernels.js';
import { Point } from '../memory/point.js';
import { at, type Workspace } from '../memory/workspace.js';
import type { ScaledData } from '../prepare/scaled-data.js';
import { boundByDiagonal } from '../prepare/semidefinite/norms.js';
import type { RowRange } from '../prepare/standard-form.js';

/**
 * How large each equation and each unknown is at a point. Errors and regularisation that are measured in these
 * units do not depend on the units of the data, nor on how much larger some other part of the solution is.
 * Vectors are laid out as [columns | rows].
 */
export class TermSizes {
  /** |q| tau + |P||x| + |A'||z| for a column, and |b| tau + |A||x| + |s| for a row. */
  readonly ofEquations: Float64Array;
  /** The largest that x_j or z_i could be without outweighing the other terms of an equation that it is in. */
  readonly ofUnknowns: Float64Array;
  private readonly magnitudes: Point;
  private readonly kernels: Kernels;

  constructor(
    workspace: Workspace,
    private readonly data: ScaledData,
  ) {
    this.kernels = workspace.kernels;
    this.ofEquations = workspace.reals(data.columnCount + data.rowCount);
    this.ofUnknowns = workspace.reals(data.columnCount + data.rowCount);
    this.magnitudes = new Point(workspace, data.columnCount, data.rowCount);
  }

  measureEquations(point: Point): void {
    const { kernels, data, magnitudes } = this;
    const { columnCount, rowCount, records } = data;
    const [columns, rows] = [at(this.ofEquations, 0), at(this.ofEquations, columnCount)];
    kernels.magnitudes(magnitudes.x, 1, point.x, columnCount + 2 * rowCount);
    this.evenOutCones(columnCount, 1);
    this.evenOutCones(columnCount + rowCount, 2);
    kernels.magnitudes(columns, point.tau, records.q, columnCount);
    kernels.magnitudes(rows, point.tau, records.b, rowCount);
    kernels.combine(rows, 1, rows, 1, magnitudes.s, rowCount);
    kernels.addBothSizes(records.A, magnitudes.x, magnitudes.z, rows, columns);
    kernels.addBothSizes(records.halfP, magnitudes.x, magnitudes.x, columns, columns);
  }

  /** To be called after `measureEquations`. The floors are added to the columns' and the rows' sizes. */
  measureUnknowns(columnFloor: number, rowFloor: number): void {
    const { kernels, data, ofEquations, ofUnknowns, magnitudes } = this;
    const { columnCount, rowCount, records } = data;
    const [columns, rows] = [at(ofUnknowns, 0), at(ofUnknowns, columnCount)];
    for (let k = 0; k < ofEquations.length; k++) ofEquations[k] += k < columnCount ? columnFloor : rowFloor;
    kernels.reciprocals(magnitudes.x, at(ofEquations, 0), 0, columnCount + rowCount);
    ofUnknowns.fill(0);
    kernels.raiseToLargest(records.A, magnitudes.x, magnitudes.z, rows, columns);
    kernels.raiseToLargest(records.halfP, magnitudes.x, magnitudes.x, columns, columns);
    kernels.reciprocals(columns, columns, 0, columnCount + rowCount);
  }

  /**
   * An entry of a cone that may be zero, or of either sign, is as large as the entries that bound it. In an exponential
   * cone that is the entry `signed`. The rows lie among the magnitudes from `first` on.
   */
  private evenOutCones(first: number, signed: 1 | 2): void {
    const { kernels, data } = this;
    const { smallQuadratic, power, exponential, wideStarts, matrices } = data.layout;
    const { values } = this.magnitudes;
    const tripleCount = ({ begin, end }: RowRange): number => (end - begin) / 3;
    kernels.spreadLargest(at(values, first), tripleCount(smallQuadratic), data.coneStarts);
    kernels.raiseToMean(at(values, first + power.begin), tripleCount(power), at(data.alphas, 0));
    kernels.raiseToLarger(at(values, first + exponential.begin), tripleCount(exponential), signed);
    kernels.spreadLargest(at(values, first), wideStarts.length - 1, data.wideStarts);
    for (const { begin, end } of matrices) boundByDiagonal(values.subarray(first + begin, first + end));
  }
}
