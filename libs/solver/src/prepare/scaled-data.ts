import type { Kernels } from '../generated/kernels.js';
import type { Point } from '../memory/point.js';
import type { Workspace } from '../memory/workspace.js';
import { rowsRecord } from '../sparse/kernel-matrix.js';
import { haveSamePattern, type RowMatrix } from '../sparse/row-matrix.js';
import { haveSameLayout, type Layout, type StandardForm } from './standard-form.js';

function copyOfPattern(workspace: Workspace, { rowCount, start, index }: RowMatrix): RowMatrix {
  const values = workspace.bareReals(index.length);
  return { rowCount, start: workspace.copyOfInts(start), index: workspace.copyOfInts(index), values };
}

/** The first row of each cone but the semidefinite ones, and the end of the last. */
function coneStartsOf(workspace: Workspace, { equations, wide, wideStarts }: Layout): Int32Array {
  const tripleCount = (wide.begin - equations.end) / 3;
  const starts = workspace.ints(tripleCount + wideStarts.length);
  for (let k = 0; k < tripleCount; k++) starts[k] = equations.end + 3 * k;
  starts.set(wideStarts, tripleCount);
  return starts;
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
  /** As the kernels take them. */
  readonly records: Record<'A' | 'halfP' | 'q' | 'b', number>;
  /** The address of a mark by column and then by row: whether its entry of q or b is more than the noise of a zero. */
  readonly hasConstant: number;
  /** The number of cones but the semidefinite ones, and the address of their first rows and the end of the last. */
  readonly coneCount: number;
  readonly coneStarts: number;
  private readonly kernels: Kernels;

  constructor(workspace: Workspace, form: StandardForm) {
    this.kernels = workspace.kernels;
    this.columnCount = form.q.length;
    this.rowCount = form.b.length;
    this.layout = form.layout;
    this.A = copyOfPattern(workspace, form.A);
    this.halfP = copyOfPattern(workspace, form.P);
    this.q = workspace.bareReals(this.columnCount);
    this.b = workspace.bareReals(this.rowCount);
    this.records = {
      A: rowsRecord(workspace, this.A),
      halfP: rowsRecord(workspace, this.halfP),
      q: this.q.byteOffset,
      b: this.b.byteOffset,
    };
    this.hasConstant = workspace.allocate(4 * (this.columnCount + this.rowCount));
    this.alphas = workspace.bareReals(form.alphas.length);
    const coneStarts = coneStartsOf(workspace, form.layout);
    this.coneCount = coneStarts.length - 1;
    this.coneStarts = coneStarts.byteOffset;
  }

  /** False for a linear or quadratic program. */
  get hasCurvedCones(): boolean {
    return this.layout.equations.end < this.rowCount;
  }

  /** The address of the first row of each wide cone, and the end of the last. */
  get wideStarts(): number {
    return this.coneStarts + 4 * (this.coneCount + 1 - this.layout.wideStarts.length);
  }

  /** Whether the form has the same columns, rows and cones. */
  hasShapeOf({ q, layout }: StandardForm): boolean {
    return q.length === this.columnCount && haveSameLayout(layout, this.layout);
  }

  /** Whether the form differs in its numbers alone. */
  hasStructureOf(form: StandardForm): boolean {
    return this.hasShapeOf(form) && haveSamePattern(form.A, this.A) && haveSamePattern(form.P, this.halfP);
  }

  /** Takes the form's numbers as they are, for `equilibrate` to scale. */
  load({ A, P, q, b, alphas }: StandardForm): void {
    this.A.values.set(A.values);
    this.halfP.values.set(P.values);
    this.q.set(q);
    this.b.set(b);
    this.alphas.set(alphas);
  }

  /** Writes [Px + A'z + q tau | Ax + s - b tau] to `out`, and returns x'Px. */
  writeResiduals({ x }: Point, out: number): number {
    const { A, halfP, q, b } = this.records;
    return this.kernels.writeResiduals(A, this.layout.bounds.end, halfP, this.columnCount, q, b, x, out);
  }
}
