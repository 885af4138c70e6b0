import { forEachPacked, matrixOrder } from '@coneyard/models';
import type { Workspace } from '../../memory/workspace.js';
import type { StandardForm } from '../../prepare/standard-form.js';
import { newInts } from '../../sparse/allocate.js';
import type { RowMatrix } from '../../sparse/row-matrix.js';
import { transpose } from '../../sparse/transpose.js';

export const NONE = -1;

/** By column: the row of a matrix variable that is a multiple of it, or NONE. */
export function findOwners({ A, q, layout }: StandardForm): Int32Array {
  const ownerOf = newInts(q.length).fill(NONE);
  for (const { begin, end, isVariable } of layout.matrices)
    if (isVariable) for (let row = begin; row < end; row++) ownerOf[A.index[A.start[row]]] = row;
  return ownerOf;
}

/**
 * The symmetric matrices by which the Schur complement's nodes enter the cones: a column's coefficients in an
 * inequality, or an equation's coefficients of a matrix variable. Nodes are numbered by falling count of entries,
 * so that pairing each with the later ones leaves the sparse work for last.
 */
export class SchurTerms {
  /** By node: its place in a right-hand side, which holds the columns and then the rows. */
  readonly indexOf: Int32Array;
  /** Terms lie cone by cone, and within a cone by rising node. By cone: its first. */
  readonly termStart: Int32Array;
  /** By term. */
  readonly coneOf: Int32Array;
  readonly nodeOf: Int32Array;
  readonly entryStart: Int32Array;
  /** By entry: its place in the cone's vector, its row and column in the matrix, and its value in the vector. */
  readonly places: Int32Array;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** By entry: its place in A. */
  private readonly sources: Int32Array;

  /** `isCurved` marks the columns that are nodes for their entries of P alone. */
  constructor(
    workspace: Workspace,
    private readonly form: StandardForm,
    ownerOf: Int32Array,
    isCurved: Uint8Array,
  ) {
    const { matrices, semidefinite } = form.layout;
    const byIndex = this.listEntries(ownerOf);
    const count = (index: number): number => byIndex.start[index + 1] - byIndex.start[index];
    const indices: number[] = [];
    for (let index = 0; index < byIndex.rowCount; index++)
      if (count(index) > 0 || isCurved[index]) indices.push(index);
    this.indexOf = workspace.copyOfInts(indices.sort((a, b) => count(b) - count(a)));

    const coneOfRow = newInts(semidefinite.end);
    matrices.forEach(({ begin, end }, cone) => coneOfRow.fill(cone, begin, end));
    const runs: { node: number; begin: number; end: number }[][] = matrices.map(() => []);
    indices.forEach((index, node) => {
      for (let end = byIndex.start[index]; end < byIndex.start[index + 1];) {
        const [begin, cone] = [end, coneOfRow[byIndex.index[end]]];
        while (end < byIndex.start[index + 1] && byIndex.index[end] < matrices[cone].end) end++;
        runs[cone].push({ node, begin, end });
      }
    });

    const [termCount, entryCount] = [runs.reduce((sum, { length }) => sum + length, 0), byIndex.index.length];
    this.termStart = workspace.ints(matrices.length + 1);
    [this.coneOf, this.nodeOf] = [workspace.ints(termCount), workspace.ints(termCount)];
    this.entryStart = workspace.ints(termCount + 1);
    [this.places, this.rows, this.columns] = [0, 1, 2].map(() => workspace.ints(entryCount));
    this.values = workspace.reals(entryCount);
    this.sources = newInts(entryCount);
    let [term, entry] = [0, 0];
    this.termStart[0] = this.entryStart[0] = 0;
    matrices.forEach((matrix, cone) => {
      const [rowAt, columnAt] = positionsOf(matrix.end - matrix.begin);
      for (const { node, begin, end } of runs[cone]) {
        for (let k = begin; k < end; k++, entry++) {
          const place = (this.places[entry] = byIndex.index[k] - matrix.begin);
          this.rows[entry] = rowAt[place];
          this.columns[entry] = columnAt[place];
          this.sources[entry] = byIndex.values[k];
        }
        this.coneOf[term] = cone;
        this.nodeOf[term] = node;
        this.entryStart[++term] = entry;
      }
      this.termStart[cone + 1] = term;
    });
  }

  /** Takes the numbers of A. An equation's are divided by those of the rows that own their columns. */
  load({ start, values }: RowMatrix): void {
    const { termStart, entryStart, places, sources } = this;
    this.form.layout.matrices.forEach(({ begin, isVariable }, cone) => {
      for (let e = entryStart[termStart[cone]]; e < entryStart[termStart[cone + 1]]; e++)
        this.values[e] = values[sources[e]] / (isVariable ? values[start[begin + places[e]]] : 1);
    });
  }

  /** For each place in a right-hand side, the cones' rows that it enters, each with its entry's place in A. */
  private listEntries(ownerOf: Int32Array): RowMatrix {
    const { A, q, layout } = this.form;
    const numbered = { ...A, values: new Float64Array(A.index.length).map((_, k) => k) };
    const byColumn = transpose(numbered, q.length);
    const start = newInts(A.rowCount + 1);
    const [index, values]: number[][] = [[], []];
    for (const { begin, end, isVariable } of layout.matrices) {
      for (let row = begin; row < end; row++) {
        const [list, own] = isVariable ? [byColumn, A.index[A.start[row]]] : [numbered, row];
        for (let k = list.start[own]; k < list.start[own + 1]; k++) {
          if (isVariable && list.index[k] === ownerOf[own]) continue;
          index.push(list.index[k] + (isVariable ? q.length : 0));
          values.push(list.values[k]);
        }
        start[row + 1] = index.length;
      }
    }
    const byRow = {
      rowCount: A.rowCount,
      start,
      index: Int32Array.from(index),
      values: Float64Array.from(values),
    };
    return transpose(byRow, q.length + layout.equations.end);
  }
}

/** The row and the column in the matrix of each entry of a cone's vector. */
function positionsOf(dim: number): [Int32Array, Int32Array] {
  const [rows, columns] = [newInts(dim), newInts(dim)];
  forEachPacked(matrixOrder(dim), (place, i, j) => {
    rows[place] = i;
    columns[place] = j;
  });
  return [rows, columns];
}
