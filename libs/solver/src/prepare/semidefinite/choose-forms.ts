// A semidefinite cone of order n never enters the Newton system as its n(n+1)/2 rows. It is eliminated, and leaves
// a dense Schur complement on other nodes, in one of two ways:
//
// - as an inequality, on the columns that it uses;
// - as a variable, where each of its rows is a column of its own, on the equations that use those columns.
//
// A row that has no column of its own can be given one, with an equation. So any cone can be a variable; with
// no such columns at all, the complement is the cone's dense block of H.
import { LINEAR, type RowForm } from '../row-form.js';
import { newInts } from '../../sparse/allocate.js';
import { transpose } from '../../sparse/transpose.js';
import type { RowMatrix } from '../../sparse/row-matrix.js';

/** A dense block holds H itself and loses its small eigenvalues, so it must be this much cheaper to be chosen. */
const DENSE_BLOCK_GAIN = 8;
/** Forming a complement takes about this many times as long for each operation as factoring it. */
const FORMING_COST = 5;
/** Below this many operations, time is no reason to choose. */
const NEGLIGIBLE_COST = 1e5;

export interface ConeRows {
  /** Its place in the form's cones. */
  cone: number;
  begin: number;
  end: number;
}

export function semidefiniteRows({ coneOf, cones }: RowForm): ConeRows[] {
  const found: ConeRows[] = [];
  if (!cones.some(({ kind }) => kind === 'semidefinite')) return found;
  for (let row = 0; row < coneOf.length; row++) {
    const cone = coneOf[row];
    if (cone === LINEAR || cones[cone].kind !== 'semidefinite') continue;
    found.push({ cone, begin: row, end: row + cones[cone].dim });
    row += cones[cone].dim - 1;
  }
  return found;
}

export function isEquation({ coneOf, lower, upper }: RowForm, row: number): boolean {
  return coneOf[row] === LINEAR && lower[row] === upper[row];
}

/** Counts the distinct members of one set after another. */
class Tally {
  private readonly lastSet: Int32Array;
  private set = 0;
  count = 0;

  constructor(size: number) {
    this.lastSet = newInts(size);
  }

  restart(): void {
    this.set++;
    this.count = 0;
  }

  /** Whether the member is new. */
  add(member: number): boolean {
    if (this.lastSet[member] === this.set) return false;
    this.lastSet[member] = this.set;
    this.count++;
    return true;
  }
}

export const NO_OWNER = -1;

/** Decides, largest cone first, which cones are variables, and which of their rows own a column. */
export class FormChoice {
  /** The places of the variables in the form's cones. */
  readonly variables = new Set<number>();
  /** By column: the row that owns it, or NO_OWNER. */
  readonly ownerOf: Int32Array;
  /** Columns that no row may come to own: those of Q, and of the cones that stay inequalities. */
  private readonly isShared: Uint8Array;
  private readonly byColumn: RowMatrix;
  private readonly rows: Tally;
  private readonly columns: Tally;
  /** By column: how many semidefinite cones use it. */
  private readonly coneCounts: Int32Array;

  constructor(
    private readonly form: RowForm,
    cones: ConeRows[],
  ) {
    const columnCount = form.linear.length;
    this.ownerOf = newInts(columnCount).fill(NO_OWNER);
    this.isShared = curvedColumns(form);
    this.byColumn = transpose(form.matrix, columnCount);
    this.rows = new Tally(form.matrix.rowCount);
    this.columns = new Tally(columnCount);
    this.coneCounts = newInts(columnCount);
    for (const cone of cones) for (const j of this.columnsOf(cone)) this.coneCounts[j]++;
    for (const cone of cones.toSorted((a, b) => b.end - b.begin - (a.end - a.begin))) this.decide(cone);
  }

  private columnsOf({ begin, end }: ConeRows): number[] {
    const { start, index } = this.form.matrix;
    const columns: number[] = [];
    this.columns.restart();
    for (let k = start[begin]; k < start[end]; k++) if (this.columns.add(index[k])) columns.push(index[k]);
    return columns;
  }

  /** Lets each row that is a multiple of one column own it, and returns those columns. */
  private claimColumns({ begin, end }: ConeRows): number[] {
    const { start, index } = this.form.matrix;
    const owned: number[] = [];
    for (let row = begin; row < end; row++) {
      const j = index[start[row]];
      if (start[row + 1] - start[row] !== 1 || this.isShared[j] || this.ownerOf[j] !== NO_OWNER) continue;
      this.ownerOf[j] = row;
      owned.push(j);
    }
    return owned;
  }

  /** How many rows outside the cone use these columns, and how many of those rows are equations. */
  private countUsers(columns: number[], { begin, end }: ConeRows): { users: number; equations: number } {
    const { start, index } = this.byColumn;
    let equations = 0;
    this.rows.restart();
    for (const j of columns) {
      for (let k = start[j]; k < start[j + 1]; k++) {
        const row = index[k];
        if ((row < begin || row >= end) && this.rows.add(row) && isEquation(this.form, row)) equations++;
      }
    }
    return { users: this.rows.count, equations };
  }

  /** The rows that use a column of an earlier variable, and so will be equations with a column of their own. */
  private countMoved({ begin, end }: ConeRows): number {
    const { start, index } = this.form.matrix;
    let count = 0;
    for (let row = begin; row < end; row++) {
      let k = start[row];
      while (k < start[row + 1] && this.ownerOf[index[k]] === NO_OWNER) k++;
      if (k < start[row + 1]) count++;
    }
    return count;
  }

  private decide(cone: ConeRows): void {
    const dim = cone.end - cone.begin;
    const moved = this.countMoved(cone);
    const columns = this.columnsOf(cone).filter((j) => this.ownerOf[j] === NO_OWNER);
    const owned = this.claimColumns(cone);
    const { users, equations } = this.countUsers(owned, cone);
    // Other inequalities can be eliminated before the cone's columns, but equations only after them.
    const asInequality = columns.length + equations + 2 * moved;
    const asVariable = users + dim - owned.length;
    const isVariable =
      2 * (owned.length + moved) >= dim
        ? asVariable < asInequality
        : this.isBlockCheaper(cone, columns, asVariable, asInequality);
    if (isVariable) return void this.variables.add(cone.cone);
    for (const j of owned) this.ownerOf[j] = NO_OWNER;
    for (const j of columns) this.isShared[j] = 1;
  }

  /** Compares the operations of complements of these two orders. Cones with the same columns share one factor. */
  private isBlockCheaper(cone: ConeRows, columns: number[], blockOrder: number, schurOrder: number): boolean {
    const { start } = this.form.matrix;
    const entries = start[cone.end] - start[cone.begin];
    const sharing = columns.reduce((sum, j) => sum + this.coneCounts[j], 1) / (columns.length + 1);
    const schur = schurOrder ** 3 / (3 * sharing) + FORMING_COST * columns.length * entries;
    const block = blockOrder ** 3 / 3 + blockOrder * entries;
    return schur > NEGLIGIBLE_COST + DENSE_BLOCK_GAIN * block;
  }
}

/** By column: 1 if Q uses it. */
export function curvedColumns({ linear, quadratic }: RowForm): Uint8Array {
  const isCurved = new Uint8Array(linear.length);
  for (let j = 0; j < quadratic.rowCount; j++)
    isCurved[j] = Number(quadratic.start[j + 1] > quadratic.start[j]);
  for (const j of quadratic.index) isCurved[j] = 1;
  return isCurved;
}
