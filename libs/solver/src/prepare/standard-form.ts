import { at, type Workspace } from '../memory/workspace.js';
import { copyOfReals } from '../sparse/allocate.js';
import { newMatrix, rowsRecord } from '../sparse/kernel-matrix.js';
import type { RowMatrix } from '../sparse/row-matrix.js';
import { formRecord } from './kernel-form.js';
import type { BasicCone, Rewriting, RowForm } from './row-form.js';

/** The kinds of row, in the order they are stored. */
const GROUPS = [
  'bounds',
  'inequalities',
  'equations',
  'smallQuadratic',
  'power',
  'exponential',
  'wide',
  'semidefinite',
] as const;
type Group = (typeof GROUPS)[number];

export interface RowRange {
  begin: number;
  end: number;
}

/** The rows of one semidefinite cone. */
export interface MatrixRows extends RowRange {
  isVariable: boolean;
}

export type Layout = Record<Group, RowRange> & {
  /** The first row of each wide quadratic cone, and the end of the last. */
  wideStarts: number[];
  matrices: MatrixRows[];
};

/** Minimise q'x + x'Px/2 + constant subject to Ax + s = b with s in the cones. Then Px + q + A'z = 0. */
export interface StandardForm {
  q: Float64Array;
  /** The lower triangle. */
  P: RowMatrix;
  constant: number;
  A: RowMatrix;
  b: Float64Array;
  layout: Layout;
  /** The first weight of each power cone. */
  alphas: Float64Array;
}

function groupOf({ kind, dim }: BasicCone): Group {
  if (kind !== 'quadratic') return kind;
  return dim === 3 ? 'smallQuadratic' : 'wide';
}

/** `counts` holds the number of rows in each group. */
function layoutOf(counts: Int32Array, cones: BasicCone[]): Layout {
  const layout = {} as Layout;
  let end = 0;
  GROUPS.forEach((group, k) => (layout[group] = { begin: end, end: (end += counts[k]) }));
  layout.wideStarts = [layout.wide.begin];
  layout.matrices = [];
  let wideEnd = layout.wide.begin;
  let matrixEnd = layout.semidefinite.begin;
  for (const cone of cones) {
    if (groupOf(cone) === 'wide') layout.wideStarts.push((wideEnd += cone.dim));
    else if (cone.kind === 'semidefinite')
      layout.matrices.push({
        begin: matrixEnd,
        end: (matrixEnd += cone.dim),
        isVariable: cone.isVariable ?? false,
      });
  }
  return layout;
}

/** The form, and the solutions that it restores, lie in the workspace. */
export function standardise(form: RowForm, workspace: Workspace): Rewriting<StandardForm> {
  const { kernels } = workspace;
  const { linear: q, quadratic: P, constant, cones } = form;
  const record = formRecord(workspace, form);
  const groups = workspace.ints(cones.length);
  for (let k = 0; k < cones.length; k++) groups[k] = GROUPS.indexOf(groupOf(cones[k]));
  const next = workspace.ints(GROUPS.length).fill(0);
  const entryCount = kernels.listSides(record, groups.byteOffset, next.byteOffset, 0);
  const layout = layoutOf(next, cones);
  GROUPS.forEach((group, k) => (next[k] = layout[group].begin));
  const sideCount = layout.semidefinite.end;
  const sides = workspace.allocate(4 * sideCount);
  kernels.listSides(record, groups.byteOffset, next.byteOffset, sides);
  const A = newMatrix(workspace, sideCount, entryCount);
  const b = workspace.bareReals(sideCount);
  kernels.writeSides(record, sides, rowsRecord(workspace, A), at(b, 0));
  const alphas = cones.filter(({ kind }) => kind === 'power').map(({ alpha }) => alpha);
  return {
    form: { q, P, constant, A, b, layout, alphas: copyOfReals(alphas) },
    restore({ x, y: z }) {
      const y = workspace.bareReals(form.matrix.rowCount);
      kernels.joinSides(sideCount, sides, at(z, 0), y.length, at(y, 0));
      return { x, y };
    },
  };
}

export function haveSameLayout(a: Layout, b: Layout): boolean {
  return (
    GROUPS.every((group) => a[group].end === b[group].end) &&
    a.wideStarts.every((row, k) => row === b.wideStarts[k]) &&
    a.matrices.every(
      ({ end, isVariable }, k) => end === b.matrices[k].end && isVariable === b.matrices[k].isVariable,
    )
  );
}

/** Calls `visit` with the rows of every nonlinear cone. */
export function forEachCone(layout: Layout, visit: (begin: number, end: number) => void): void {
  for (let row = layout.equations.end; row < layout.wide.begin; row += 3) visit(row, row + 3);
  for (let k = 1; k < layout.wideStarts.length; k++) visit(layout.wideStarts[k - 1], layout.wideStarts[k]);
  for (const { begin, end } of layout.matrices) visit(begin, end);
}
