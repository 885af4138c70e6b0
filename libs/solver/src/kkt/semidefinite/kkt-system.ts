import type { ScalingBlocks } from '../../cones/cone.js';
import type { Kernels } from '../../generated/kernels.js';
import { Point } from '../../memory/point.js';
import { ScaledData } from '../../prepare/scaled-data.js';
import { at, type Workspace } from '../../memory/workspace.js';
import { KktSystem } from '../kkt-system.js';
import type { StandardForm } from '../../prepare/standard-form.js';
import { newInts, newReals } from '../../sparse/allocate.js';
import type { RowMatrix } from '../../sparse/row-matrix.js';
import { SemidefiniteCones } from '../../cones/semidefinite.js';
import { SchurComplement } from './schur.js';
import { NONE, findOwners } from './terms.js';

/** Double-double factorisations may take this many multiplications, which is about a second... */
const EXTENDED_OPERATIONS = 5e8;
/** ...and this many more for each cone's order cubed, which is about as long as the cones' own work takes. */
const EXTENDED_OPERATIONS_PER_CUBE = 10;
/** They need less regularisation. */
const EXTENDED_SHIFT_SHARE = 1e-4;

/** The entries of the first rows that `keeps` accepts. Each one's value is its place in the whole. */
function selectEntries(
  whole: RowMatrix,
  rowCount: number,
  keeps: (i: number, j: number) => boolean,
): RowMatrix {
  const start = newInts(rowCount + 1);
  const [index, values] = [newInts(whole.start[rowCount]), newReals(whole.start[rowCount])];
  let count = 0;
  for (let i = 0; i < rowCount; start[++i] = count) {
    for (let k = whole.start[i]; k < whole.start[i + 1]; k++) {
      if (!keeps(i, whole.index[k])) continue;
      index[count] = whole.index[k];
      values[count++] = k;
    }
  }
  return { rowCount, start, index: index.subarray(0, count), values: values.subarray(0, count) };
}

/** The vectors of one of the two right-hand sides. */
interface Lane {
  side: Float64Array;
  solution: Point;
  /** Indexed by row: K times what the right-hand side fixes. */
  weighted: number;
}

/**
 * Solves [P A'; A -H] [x; z] = [f; g] with the semidefinite cones eliminated. With G the terms, v the values of
 * the Schur complement's nodes and D the entries that tie a matrix variable's rows to their columns:
 *
 *     an inequality has   K = inverse(H),   s = g - G v,          z = K G v - K g;
 *     a variable has      K = H,            z = f / D - G v,      s = K G v - K f / D,   x = (g - s) / D.
 */
export class SemidefiniteKktSystem {
  readonly semidefinite: SemidefiniteCones;
  readonly blocks: ScalingBlocks;
  readonly factorEntries: number;
  readonly factorOperations: number;
  readonly affordsExtendedPrecision: boolean;
  private readonly kernels: Kernels;
  private readonly schur: SchurComplement;
  /** All but the semidefinite rows, the matrix variables' entries, and the entries of P off its diagonal. */
  private readonly rest: { form: StandardForm; data: ScaledData; kkt: KktSystem };
  private readonly lanes: Lane[];
  private readonly terms: number;
  /** The double-double factor, once one has been needed. */
  private extendedFactor = 0;
  private isExtended = false;

  constructor(
    workspace: Workspace,
    whole: StandardForm,
    private readonly data: ScaledData,
  ) {
    this.kernels = workspace.kernels;
    const { layout } = whole;
    const { begin, end } = layout.semidefinite;
    const ownerOf = findOwners(whole);
    this.semidefinite = new SemidefiniteCones(workspace, layout.matrices);
    this.schur = new SchurComplement(workspace, whole, ownerOf, this.semidefinite);
    const A = selectEntries(whole.A, begin, (_, j) => ownerOf[j] === NONE);
    const P = selectEntries(whole.P, whole.P.rowCount, (i, j) => i === j);
    const form = { ...whole, A, P, b: whole.b.subarray(0, begin) };
    const restData = new ScaledData(workspace, form);
    const kkt = new KktSystem(workspace, restData, this.schur);
    this.rest = { form, data: restData, kkt };
    ({
      blocks: this.blocks,
      factorEntries: this.factorEntries,
      factorOperations: this.factorOperations,
    } = kkt);
    const newRows = (): number => workspace.zeros(end - begin) - 8 * begin;
    this.lanes = [0, 1].map(() => ({
      side: workspace.reals(data.columnCount + begin),
      solution: new Point(workspace, data.columnCount, begin),
      weighted: newRows(),
    }));
    this.terms = newRows();
    const cubes = this.semidefinite.orders.reduce((sum, order) => sum + order ** 3, 0);
    this.affordsExtendedPrecision =
      this.schur.extendedOperations + this.factorOperations / 2 <=
      EXTENDED_OPERATIONS + EXTENDED_OPERATIONS_PER_CUBE * cubes;
  }

  load(): void {
    const { form, data, kkt } = this.rest;
    form.A.values.forEach((source, k) => (data.A.values[k] = this.data.A.values[source]));
    form.P.values.forEach((source, k) => (data.halfP.values[k] = this.data.halfP.values[source]));
    kkt.load();
    this.schur.load(this.data.A);
  }

  factorise(shifts: number): void {
    const { kkt } = this.rest;
    const factor = this.isExtended ? this.extendedFactor : 0;
    const share = factor ? EXTENDED_SHIFT_SHARE : 1;
    if (factor)
      this.schur.formExtended(factor, kkt.pattern.coupledNodes, kkt.coupledEntries, this.data.halfP);
    else this.schur.form(kkt.coupledEntries, this.data.halfP);
    this.kernels.setExtendedFactor(kkt.record, factor);
    const { side } = this.lanes[0];
    this.kernels.scale(at(side, 0), share, shifts, side.length);
    kkt.factorise(at(side, 0));
  }

  /**
   * Has the next factorisations use double-double numbers. The complement's eigenvalues can span mu to 1 / mu, which
   * doubles cannot hold once mu is below 1e-8. False if they already do, or if it would take too long.
   */
  extendPrecision(): boolean {
    if (this.isExtended || !this.affordsExtendedPrecision) return false;
    const { factor, rows, cols, firstCoupled } = this.rest.kkt.pattern;
    this.extendedFactor ||= this.kernels.newExtendedFactor(
      factor,
      rows.byteOffset,
      cols.byteOffset,
      firstCoupled,
    );
    return (this.isExtended = true);
  }

  resetPrecision(): void {
    this.isExtended = false;
  }

  solve(side: number, solution: Point, otherSide = 0, otherSolution: Point = solution): void {
    const [first, second] = this.lanes;
    this.reduce(side, first);
    if (otherSide) this.reduce(otherSide, second);
    this.rest.kkt.solve(at(first.side, 0), first.solution, otherSide && at(second.side, 0), second.solution);
    this.expand(first, side, solution);
    if (otherSide) this.expand(second, otherSide, otherSolution);
  }

  /** Calls `visit` with the address of each cone's part of a vector by rows, less that vector's own. */
  private forEachCone(visit: (skip: number, dim: number, isVariable: boolean, begin: number) => void): void {
    for (const { begin, end, isVariable } of this.semidefinite.matrices)
      visit(8 * begin, end - begin, isVariable, begin);
  }

  /** The nodes' right-hand side gains G'K g from an inequality, and loses G'(g + K f / D) to a variable. */
  private reduce(side: number, lane: Lane): void {
    const { kernels, terms } = this;
    const { weighted } = lane;
    const g = side + 8 * this.data.columnCount;
    kernels.scale(at(lane.side, 0), 1, side, lane.side.length);
    this.forEachCone((skip, dim, isVariable, begin) => {
      if (isVariable) kernels.gatherOwned(weighted + skip, side, ...this.ownEntries(begin), dim);
      else kernels.scale(weighted + skip, 1, g + skip, dim);
    });
    this.semidefinite.weigh(weighted);
    this.forEachCone((skip, dim, isVariable) =>
      kernels.combine(terms + skip, isVariable ? -1 : 1, weighted + skip, isVariable ? -1 : 0, g + skip, dim),
    );
    this.schur.addProducts(terms, at(lane.side, 0));
  }

  private expand({ solution: reduced, weighted }: Lane, side: number, { x, z, s }: Point): void {
    const { kernels, terms } = this;
    const { begin, end } = this.data.layout.semidefinite;
    const g = side + 8 * this.data.columnCount;
    kernels.scale(x, 1, reduced.x, this.data.columnCount + begin);
    kernels.scale(s, 1, reduced.s, begin);
    kernels.fill(terms + 8 * begin, 0, end - begin);
    this.schur.addTerms(reduced.x, terms);
    this.forEachCone((skip, dim, isVariable, first) => {
      if (isVariable) kernels.gatherOwned(z + skip, side, ...this.ownEntries(first), dim);
      kernels.combine((isVariable ? z : s) + skip, 1, (isVariable ? z : g) + skip, -1, terms + skip, dim);
    });
    this.semidefinite.weigh(terms);
    this.forEachCone((skip, dim, isVariable, first) => {
      kernels.combine((isVariable ? s : z) + skip, 1, terms + skip, -1, weighted + skip, dim);
      if (isVariable) kernels.scatterOwned(x, g + skip, s + skip, ...this.ownEntries(first), dim);
    });
  }

  /** The addresses of the columns and of D, for the matrix variable that begins at this row. */
  private ownEntries(row: number): [number, number] {
    const { start, index, values } = this.data.A;
    return [index.byteOffset + 4 * start[row], at(values, start[row])];
  }
}
