import type { Kernels } from '../generated/kernels.js';
import type { Workspace } from '../memory/workspace.js';
import type { Scaling } from './equilibrate.js';
import type { Layout, StandardForm } from './standard-form.js';
import type { RowMatrix } from '../sparse/row-matrix.js';
import type { Point } from '../memory/point.js';

/** A constant this small, both before and after scaling, is what is left of numbers that should have cancelled. */
const NOISE = 1e-14;

function addProducts(kernels: Kernels, M: RowMatrix, x: number, z: number, Mx: number, Mtz: number): void {
  const { rowCount, start, index, values } = M;
  kernels.addBothProducts(rowCount, start.byteOffset, index.byteOffset, values.byteOffset, x, z, Mx, Mtz);
}

function copyOfPattern(workspace: Workspace, { rowCount, start, index }: RowMatrix): RowMatrix {
  const values = workspace.reals(index.length);
  return { rowCount, start: workspace.copyOfInts(start), index: workspace.copyOfInts(index), values };
}

function scaleEntries(
  M: RowMatrix,
  factor: number,
  rows: Float64Array,
  columns: Float64Array,
  out: Float64Array,
): void {
  const { rowCount, start, index, values } = M;
  for (let i = 0; i < rowCount; i++) {
    const scale = factor * rows[i];
    for (let k = start[i], end = start[i + 1]; k < end; k++) out[k] = scale * values[k] * columns[index[k]];
  }
}

/** The equilibrated standard form, in the kernels' memory. */
export class ScaledData {
  readonly columnCount: number;
  readonly rowCount: number;
  readonly layout: Layout;
  readonly A: RowMatrix;
  /** The lower triangle with half the diagonal, so that the whole is this plus its transpose. */
  readonly halfP: RowMatrix;
  readonly q: Float64Array;
  readonly b: Float64Array;
  readonly alphas: Float64Array;
  /** By column and then by row: whether its entry of q or b is more than the noise of a zero. */
  readonly hasConstant: Uint8Array;
  private readonly kernels: Kernels;

  constructor(workspace: Workspace, form: StandardForm) {
    this.kernels = workspace.kernels;
    this.columnCount = form.q.length;
    this.rowCount = form.b.length;
    this.layout = form.layout;
    this.A = copyOfPattern(workspace, form.A);
    this.halfP = copyOfPattern(workspace, form.P);
    this.q = workspace.reals(this.columnCount);
    this.b = workspace.reals(this.rowCount);
    this.hasConstant = new Uint8Array(this.columnCount + this.rowCount);
    this.alphas = workspace.reals(form.alphas.length);
  }

  load(form: StandardForm, { rows, columns, cost }: Scaling): void {
    scaleEntries(form.A, 1, rows, columns, this.A.values);
    scaleEntries(form.P, cost, columns, columns, this.halfP.values);
    const { rowCount, start, index, values } = this.halfP;
    for (let j = 0; j < rowCount; j++) {
      const last = start[j + 1] - 1;
      if (last >= start[j] && index[last] === j) values[last] /= 2;
    }
    for (let j = 0; j < this.columnCount; j++) this.q[j] = cost * columns[j] * form.q[j];
    for (let i = 0; i < this.rowCount; i++) this.b[i] = rows[i] * form.b[i];
    const { columnCount, hasConstant } = this;
    for (let j = 0; j < columnCount; j++)
      hasConstant[j] = Number(Math.abs(this.q[j]) + Math.abs(form.q[j]) > NOISE);
    for (let i = 0; i < this.rowCount; i++)
      hasConstant[columnCount + i] = Number(Math.abs(this.b[i]) + Math.abs(form.b[i]) > NOISE);
    this.alphas.set(form.alphas);
  }

  /** Writes [Px + A'z + q tau | Ax + s - b tau] to `out`, and returns x'Px. */
  writeResiduals({ x, z, s, tau }: Point, out: number): number {
    const { kernels, columnCount } = this;
    const primal = out + 8 * columnCount;
    let curvature = 0;
    if (this.halfP.rowCount > 0) {
      kernels.fill(out, 0, columnCount);
      addProducts(kernels, this.halfP, x, x, out, out);
      curvature = kernels.dot(x, out, columnCount);
      kernels.combine(out, 1, out, tau, this.q.byteOffset, columnCount);
    } else {
      kernels.scale(out, tau, this.q.byteOffset, columnCount);
    }
    kernels.combine(primal, 1, s, -tau, this.b.byteOffset, this.rowCount);
    addProducts(kernels, this.A, x, z, primal, out);
    return curvature;
  }
}
