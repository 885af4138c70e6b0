import { copyOfReals, newInts, newReals } from '../sparse/allocate.js';
import { RowBuilder } from '../sparse/assemble.js';
import { haveSamePattern, type RowMatrix } from '../sparse/row-matrix.js';
import { LINEAR, type BasicCone, type Rewriting, type RowForm } from './row-form.js';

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

/** Each group's rows. A row stands for its lower bound, and its bitwise complement for its upper bound. */
function groupRows({ matrix, lower, upper, coneOf, cones }: RowForm): Record<Group, number[]> {
  const groups: Record<Group, number[]> = {
    bounds: [],
    inequalities: [],
    equations: [],
    smallQuadratic: [],
    power: [],
    exponential: [],
    wide: [],
    semidefinite: [],
  };
  for (let row = 0; row < matrix.rowCount; row++) {
    if (coneOf[row] !== LINEAR) {
      groups[groupOf(cones[coneOf[row]])].push(row);
    } else if (lower[row] === upper[row]) {
      groups.equations.push(row);
    } else {
      const group = matrix.start[row + 1] - matrix.start[row] === 1 ? groups.bounds : groups.inequalities;
      if (lower[row] > -Infinity) group.push(row);
      if (upper[row] < Infinity) group.push(~row);
    }
  }
  return groups;
}

export function standardise(form: RowForm): Rewriting<StandardForm> {
  const { matrix, lower, upper } = form;
  const groups = groupRows(form);
  const layout = {} as Layout;
  const sides = newInts(GROUPS.reduce((sum, group) => sum + groups[group].length, 0));
  let begin = 0;
  for (const group of GROUPS) {
    sides.set(groups[group], begin);
    layout[group] = { begin, end: (begin += groups[group].length) };
  }
  layout.wideStarts = [layout.wide.begin];
  const alphas: number[] = [];
  layout.matrices = [];
  let [wideEnd, matrixEnd] = [layout.wide.begin, layout.semidefinite.begin];
  for (const cone of form.cones) {
    if (cone.kind === 'power') alphas.push(cone.alpha);
    else if (groupOf(cone) === 'wide') layout.wideStarts.push((wideEnd += cone.dim));
    else if (cone.kind === 'semidefinite')
      layout.matrices.push({
        begin: matrixEnd,
        end: (matrixEnd += cone.dim),
        isVariable: cone.isVariable ?? false,
      });
  }

  let entryCount = 0;
  for (let i = 0; i < sides.length; i++) {
    const row = sides[i] < 0 ? ~sides[i] : sides[i];
    entryCount += matrix.start[row + 1] - matrix.start[row];
  }
  const builder = new RowBuilder(sides.length, entryCount);
  const b = newReals(sides.length);
  for (let i = 0; i < sides.length; i++) {
    const side = sides[i];
    builder.addRow(matrix, side < 0 ? ~side : side, side < 0 ? 1 : -1);
    b[builder.endRow()] = side < 0 ? upper[~side] : -lower[side];
  }
  const rowCount = matrix.rowCount;
  const { linear: q, quadratic: P, constant } = form;
  return {
    form: { q, P, constant, A: builder.finish(), b, layout, alphas: copyOfReals(alphas) },
    restore({ x, y: z }) {
      const y = newReals(rowCount);
      for (let i = 0; i < sides.length; i++) {
        if (sides[i] < 0) y[~sides[i]] -= z[i];
        else y[sides[i]] += z[i];
      }
      return { x, y };
    },
  };
}

/** Whether two forms differ in their numbers alone. */
export function haveSameStructure(a: StandardForm, b: StandardForm): boolean {
  return (
    a.q.length === b.q.length &&
    GROUPS.every((group) => a.layout[group].end === b.layout[group].end) &&
    a.layout.wideStarts.every((row, k) => row === b.layout.wideStarts[k]) &&
    a.layout.matrices.every(
      ({ end, isVariable }, k) =>
        end === b.layout.matrices[k].end && isVariable === b.layout.matrices[k].isVariable,
    ) &&
    haveSamePattern(a.A, b.A) &&
    haveSamePattern(a.P, b.P)
  );
}

/** Calls `visit` with the rows of every nonlinear cone. */
export function forEachCone(layout: Layout, visit: (begin: number, end: number) => void): void {
  for (let row = layout.equations.end; row < layout.wide.begin; row += 3) visit(row, row + 3);
  for (let k = 1; k < layout.wideStarts.length; k++) visit(layout.wideStarts[k - 1], layout.wideStarts[k]);
  for (const { begin, end } of layout.matrices) visit(begin, end);
}
