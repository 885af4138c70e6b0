import { InputError } from '../input-error.js';
import { DEFAULT_LIMITS, enforceLimit } from '../limits.js';
import { withIntegers } from '../problem/integrality.js';
import type { Problem, SparseMatrix } from '../problem/problem.js';
import { addEntry, emptyMatrix } from '../problem/sparse.js';
import { quote, requireLength } from '../validation.js';
import { finite, finiteList, renumberedKeys, renumbering, wholeNumber } from './arguments.js';
import type { BoundKey } from './bound-keys.js';
import { BoundedItems } from './bounded-items.js';
import { EditableMatrix } from './editable-matrix.js';

type VariableType = 'cont' | 'int';

/** The variables, constraints and objective of a Task. A call that is refused changes nothing. */
export class LinearTask {
  protected readonly variables = new BoundedItems('variable', 0);
  protected readonly constraints = new BoundedItems('constraint', null);
  protected readonly matrix = new EditableMatrix();
  private costs: number[] = [];
  private integers = new Set<number>();
  private quadratic = emptyMatrix();
  private quadraticRows = new Map<number, SparseMatrix>();
  private constant = 0;
  private sense: Problem['objective']['sense'] = 'minimize';
  private name = '';
  private objectiveName = '';

  /** Adds variables. Each is fixed at 0 until it is given a bound. */
  appendVars(count: number): void {
    enforceLimit(DEFAULT_LIMITS, 'maxVariables', this.getNumVar() + wholeNumber(count, 'count'));
    this.variables.append(count);
    for (let k = 0; k < count; k++) this.costs.push(0);
  }

  /** Adds linear constraints. Each is free until it is given a bound. */
  appendCons(count: number): void {
    enforceLimit(DEFAULT_LIMITS, 'maxRows', this.getNumCon() + wholeNumber(count, 'count'));
    this.constraints.append(count);
  }

  getNumVar(): number {
    return this.variables.count;
  }

  getNumCon(): number {
    return this.constraints.count;
  }

  putObjSense(sense: 'minimize' | 'maximize'): void {
    if (sense !== 'minimize' && sense !== 'maximize') {
      throw new InputError(`expected minimize or maximize, got ${quote(sense)}`, { field: 'sense' });
    }
    this.sense = sense;
  }

  putCJ(variable: number, value: number): void {
    this.costs[this.variables.index(variable)] = finite(value, 'value');
  }

  /** Sets objective coefficients. Of repeated variables the last counts. */
  putCList(variables: ArrayLike<number>, values: ArrayLike<number>): void {
    const cols = this.variables.indices(variables);
    finiteList(values, 'values', cols.length).forEach((value, k) => (this.costs[cols[k]] = value));
  }

  /** Sets the objective's constant term. */
  putCFix(value: number): void {
    this.constant = finite(value, 'value');
  }

  /** Replaces Q in the term x'Qx/2, given by its lower triangle. Repeated entries add up. */
  putQObj(rows: ArrayLike<number>, cols: ArrayLike<number>, values: ArrayLike<number>): void {
    this.quadratic = this.lowerTriangle(rows, cols, values);
  }

  /** Replaces Q in a constraint's term x'Qx/2, given as for `putQObj`. */
  putQConK(
    constraint: number,
    rows: ArrayLike<number>,
    cols: ArrayLike<number>,
    values: ArrayLike<number>,
  ): void {
    this.quadraticRows.set(this.constraints.index(constraint), this.lowerTriangle(rows, cols, values));
  }

  /** Replaces the Q of every constraint. Each entry names its constraint. */
  putQCon(
    constraints: ArrayLike<number>,
    rows: ArrayLike<number>,
    cols: ArrayLike<number>,
    values: ArrayLike<number>,
  ): void {
    const [owners, all] = [this.constraints.indices(constraints), this.lowerTriangle(rows, cols, values)];
    requireLength(owners, all.values.length, 'value', 'constraints');
    this.quadraticRows = new Map();
    owners.forEach((owner, k) => {
      const Q = this.quadraticRows.get(owner) ?? emptyMatrix();
      addEntry(Q, all.rows[k], all.cols[k], all.values[k]);
      this.quadraticRows.set(owner, Q);
    });
  }

  putAij(constraint: number, variable: number, value: number): void {
    this.putAijList([constraint], [variable], [value]);
  }

  /** Overwrites entries of A. Of repeated positions the last counts. */
  putAijList(constraints: ArrayLike<number>, variables: ArrayLike<number>, values: ArrayLike<number>): void {
    this.putEntries(this.matrix, this.constraints.indices(constraints), variables, values);
  }

  /** Replaces a whole row of A. */
  putARow(constraint: number, variables: ArrayLike<number>, values: ArrayLike<number>): void {
    this.putRow(this.matrix, this.constraints.index(constraint), variables, values);
  }

  /** The key decides which of `lower` and `upper` count. */
  putVarBound(variable: number, key: BoundKey, lower?: number, upper?: number): void {
    this.variables.bound([this.variables.index(variable)], key, lower, upper);
  }

  /** Gives the same bound to the variables from `first` up to but not including `last`. */
  putVarBoundSliceConst(first: number, last: number, key: BoundKey, lower?: number, upper?: number): void {
    this.variables.bound(this.variables.slice(first, last), key, lower, upper);
  }

  /** The key decides which of `lower` and `upper` count. */
  putConBound(constraint: number, key: BoundKey, lower?: number, upper?: number): void {
    this.constraints.bound([this.constraints.index(constraint)], key, lower, upper);
  }

  /** Gives the same bound to the constraints from `first` up to but not including `last`. */
  putConBoundSliceConst(first: number, last: number, key: BoundKey, lower?: number, upper?: number): void {
    this.constraints.bound(this.constraints.slice(first, last), key, lower, upper);
  }

  /** A variable is continuous until it is given the type `int`. */
  putVarType(variable: number, type: VariableType): void {
    this.putVarTypeList([this.variables.index(variable)], [type]);
  }

  putVarTypeList(variables: ArrayLike<number>, types: readonly VariableType[]): void {
    const cols = this.variables.indices(variables);
    requireLength(types, cols.length, 'variable', 'types');
    const bad = types.findIndex((type) => type !== 'cont' && type !== 'int');
    if (bad >= 0)
      throw new InputError(`expected cont or int, got ${quote(types[bad])}`, { field: `types[${bad}]` });
    cols.forEach((j, k) => (types[k] === 'int' ? this.integers.add(j) : this.integers.delete(j)));
  }

  getVarType(variable: number): VariableType {
    return this.integers.has(this.variables.index(variable)) ? 'int' : 'cont';
  }

  getNumIntVar(): number {
    return this.integers.size;
  }

  putTaskName(name: string): void {
    this.name = name;
  }

  /** A Problem has no place for this name, so only `getObjName` shows it. */
  putObjName(name: string): void {
    this.objectiveName = name;
  }

  putVarName(variable: number, name: string): void {
    this.variables.name(variable, name);
  }

  putConName(constraint: number, name: string): void {
    this.constraints.name(constraint, name);
  }

  getTaskName(): string {
    return this.name;
  }

  getObjName(): string {
    return this.objectiveName;
  }

  getVarName(variable: number): string {
    return this.variables.nameOf(variable);
  }

  getConName(constraint: number): string {
    return this.constraints.nameOf(constraint);
  }

  getObjSense(): 'minimize' | 'maximize' {
    return this.sense;
  }

  getC(): number[] {
    return [...this.costs];
  }

  getCJ(variable: number): number {
    return this.costs[this.variables.index(variable)];
  }

  getCFix(): number {
    return this.constant;
  }

  getAij(constraint: number, variable: number): number {
    return this.matrix.entry(this.constraints.index(constraint), this.variables.index(variable));
  }

  /** A side without a bound is infinite. */
  getVarBound(variable: number): [key: BoundKey, lower: number, upper: number] {
    return this.variables.boundOf(variable);
  }

  getConBound(constraint: number): [key: BoundKey, lower: number, upper: number] {
    return this.constraints.boundOf(constraint);
  }

  /** The constraints after a removed one move up. */
  removeCons(constraints: ArrayLike<number>): void {
    this.renumberConstraints(renumbering(this.getNumCon(), this.constraints.indices(constraints)));
  }

  /** The variables after a removed one move up. */
  removeVars(variables: ArrayLike<number>): void {
    this.renumberVariables(renumbering(this.getNumVar(), this.variables.indices(variables)));
  }

  /** `places` gives each constraint its new index, or -1 to drop it. */
  protected renumberConstraints(places: number[]): void {
    this.constraints.renumber(places);
    this.matrix.renumberRows(places);
    this.quadraticRows = renumberedKeys(this.quadraticRows, places);
  }

  protected renumberVariables(places: number[]): void {
    const renumbered = ({ rows, cols, values }: SparseMatrix) => {
      const Q = emptyMatrix();
      values.forEach((value, k) => {
        if (places[rows[k]] >= 0 && places[cols[k]] >= 0)
          addEntry(Q, places[rows[k]], places[cols[k]], value);
      });
      return Q;
    };
    this.variables.renumber(places);
    this.matrix.renumberColumns(places);
    this.costs = this.costs.filter((_, j) => places[j] >= 0);
    this.integers = new Set([...this.integers].map((j) => places[j]).filter((j) => j >= 0));
    this.quadratic = renumbered(this.quadratic);
    for (const [constraint, Q] of this.quadraticRows) this.quadraticRows.set(constraint, renumbered(Q));
  }

  private lowerTriangle(
    rows: ArrayLike<number>,
    cols: ArrayLike<number>,
    values: ArrayLike<number>,
  ): SparseMatrix {
    const i = this.variables.indices(rows, 'rows');
    const j = this.variables.indices(cols, 'cols');
    requireLength(j, i.length, 'row index', 'cols');
    const above = i.findIndex((row, k) => row < j[k]);
    if (above >= 0) throw new InputError('give only the lower triangle of Q', { field: `rows[${above}]` });
    return { rows: i, cols: j, values: finiteList(values, 'values', i.length) };
  }

  protected putEntries(
    matrix: EditableMatrix,
    rows: number[],
    variables: ArrayLike<number>,
    values: ArrayLike<number>,
  ): void {
    const cols = this.variables.indices(variables);
    requireLength(cols, rows.length, 'row index', 'variables');
    matrix.setEntries(rows, cols, finiteList(values, 'values', rows.length));
  }

  protected putRow(
    matrix: EditableMatrix,
    row: number,
    variables: ArrayLike<number>,
    values: ArrayLike<number>,
  ): void {
    const cols = this.variables.indices(variables);
    matrix.replaceRow(row, cols, finiteList(values, 'values', cols.length));
  }

  protected linearPart(): Problem {
    const { name, sense, constant, quadratic } = this;
    const quadraticRows = [...this.quadraticRows]
      .filter(([, { values }]) => values.length > 0)
      .map(([constraint, matrix]) => ({ constraint, matrix: structuredClone(matrix) }));
    return {
      ...(name && { name }),
      objective: {
        sense,
        linear: [...this.costs],
        ...(quadratic.values.length > 0 && { quadratic: structuredClone(quadratic) }),
        ...(constant !== 0 && { constant }),
      },
      variables: withIntegers(this.variables.snapshot(), this.integers),
      ...(this.getNumCon() > 0 && {
        constraints: {
          ...this.constraints.snapshot(),
          matrix: this.matrix.toTriplets(),
          ...(quadraticRows.length > 0 && { quadratic: quadraticRows }),
        },
      }),
    };
  }
}
