import { InputError } from '../input-error.js';
import { DEFAULT_LIMITS, enforceLimit } from '../limits.js';
import { packedSize } from '../problem/semidefinite.js';
import { addEntry, emptyMatrix } from '../problem/sparse.js';
import { requireLength } from '../validation.js';
import { finiteList, indexOf, indicesOf, wholeNumber } from './arguments.js';
import type { BarTerm, SymmetricMatrix } from './bar-terms.js';
import { SlicedTask } from './sliced-task.js';

const BAR_VARIABLE = 'semidefinite variable';

type List = ArrayLike<number>;

function checkedOrder(order: number, field: string): number {
  if (wholeNumber(order, field) === 0) throw new InputError('a matrix has an order of at least 1', { field });
  return order;
}

/** Checks entries of lower triangles, the k-th of which is in a matrix of order `orderOf(k)`. */
function lowerEntries(
  rows: List,
  cols: List,
  values: List,
  orderOf: (k: number) => number,
): [number, number, number][] {
  const entries = finiteList(values, 'values');
  const [i, j] = [finiteList(rows, 'rows', entries.length), finiteList(cols, 'cols', entries.length)];
  return entries.map((value, k) => {
    if (indexOf('row', orderOf(k), i[k], `rows[${k}]`) < wholeNumber(j[k], `cols[${k}]`))
      throw new InputError('give only the lower triangle', { field: `rows[${k}]` });
    return [i[k], j[k], value];
  });
}

/** A Task's semidefinite matrix variables, which MOSEK calls bar variables, and its terms in them. */
export class BarVariableTask extends SlicedTask {
  protected readonly barOrders: number[] = [];
  protected readonly barNames: string[] = [];
  /** A later term for the same row and variable replaces an earlier one. */
  protected barCosts: BarTerm[] = [];
  protected barRows: BarTerm[] = [];
  private readonly matrixStore: SymmetricMatrix[] = [];
  private barEntryCount = 0;

  /** Adds a semidefinite matrix variable of each of these orders. */
  appendBarVars(orders: List): void {
    const added = finiteList(orders, 'orders').map((order, k) => checkedOrder(order, `orders[${k}]`));
    const entryCount = added.reduce((sum, order) => sum + packedSize(order), this.barEntryCount);
    enforceLimit(DEFAULT_LIMITS, 'maxVariables', this.getNumVar() + entryCount);
    this.barEntryCount = entryCount;
    for (const order of added) this.barNames[this.barOrders.push(order) - 1] = '';
  }

  getNumBarVar(): number {
    return this.barOrders.length;
  }

  getDimBarVarJ(barVar: number): number {
    return this.barOrders[this.barIndex(barVar)];
  }

  /** The number of entries in the variable's lower triangle. */
  getLenBarVarJ(barVar: number): number {
    return packedSize(this.getDimBarVarJ(barVar));
  }

  putBarVarName(barVar: number, name: string): void {
    this.barNames[this.barIndex(barVar)] = name;
  }

  /** Stores a symmetric matrix, given by its lower triangle, and returns its index. Repeated entries add up. */
  appendSparseSymMat(order: number, rows: List, cols: List, values: List): number {
    const matrix = { order: checkedOrder(order, 'order'), ...emptyMatrix() };
    for (const entry of lowerEntries(rows, cols, values, () => order)) addEntry(matrix, ...entry);
    return this.matrixStore.push(matrix) - 1;
  }

  /** Sets the variable's matrix in the objective to a weighted sum of stored matrices. */
  putBarCj(barVar: number, matrices: List, weights: List): void {
    this.barCosts.push(this.storedTerm(0, barVar, matrices, weights));
  }

  /** Sets the variable's matrix in a constraint to a weighted sum of stored matrices. */
  putBarAij(constraint: number, barVar: number, matrices: List, weights: List): void {
    this.barRows.push(this.storedTerm(this.constraints.index(constraint), barVar, matrices, weights));
  }

  /** Sets the objective's matrices of the variables that are listed, from entries of their lower triangles. */
  putBarCBlockTriplet(barVars: List, rows: List, cols: List, values: List): void {
    const objective = finiteList(barVars, 'barVars').fill(0);
    this.barCosts = this.barCosts.concat(this.tripletTerms(objective, barVars, rows, cols, values));
  }

  /** Sets the matrices of the pairs of a constraint and a variable that are listed. */
  putBarABlockTriplet(constraints: List, barVars: List, rows: List, cols: List, values: List): void {
    const terms = this.tripletTerms(this.constraints.indices(constraints), barVars, rows, cols, values);
    this.barRows = this.barRows.concat(terms);
  }

  protected barIndex(barVar: number): number {
    return indexOf(BAR_VARIABLE, this.getNumBarVar(), barVar, 'barVar');
  }

  protected storedTerm(row: number, barVar: number, indices: List, weights: List): BarTerm {
    const order = this.getDimBarVarJ(barVar);
    const matrices = indicesOf('stored matrix', this.matrixStore.length, indices, 'matrices').map(
      (k) => this.matrixStore[k],
    );
    const misfit = matrices.findIndex((matrix) => matrix.order !== order);
    if (misfit >= 0)
      throw new InputError(`this has order ${matrices[misfit].order}, but the variable has order ${order}`, {
        field: `matrices[${misfit}]`,
      });
    return { row, variable: barVar, matrices, weights: finiteList(weights, 'weights', matrices.length) };
  }

  protected tripletTerms(termRows: number[], barVars: List, rows: List, cols: List, values: List): BarTerm[] {
    const variables = indicesOf(BAR_VARIABLE, this.getNumBarVar(), barVars, 'barVars');
    requireLength(variables, termRows.length, 'index', 'barVars');
    const terms = new Map<string, BarTerm>();
    const orderOf = (k: number): number => this.barOrders[variables[k]];
    lowerEntries(rows, cols, finiteList(values, 'values', variables.length), orderOf).forEach((entry, k) => {
      const [row, variable] = [termRows[k], variables[k]];
      const term = terms.get(`${row} ${variable}`) ?? {
        row,
        variable,
        matrices: [{ order: orderOf(k), ...emptyMatrix() }],
        weights: [1],
      };
      addEntry(term.matrices[0], ...entry);
      terms.set(`${row} ${variable}`, term);
    });
    return [...terms.values()];
  }

  protected override renumberConstraints(places: number[]): void {
    super.renumberConstraints(places);
    this.barRows = this.barRows
      .map((term) => ({ ...term, row: places[term.row] }))
      .filter(({ row }) => row >= 0);
  }
}
