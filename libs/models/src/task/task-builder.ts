import { InputError } from '../input-error.js';
import { DEFAULT_LIMITS, enforceLimit } from '../limits.js';
import { coneFault, totalDim } from '../problem/cones.js';
import { MatrixVariables } from '../problem/matrix-variables.js';
import { parseProblem } from '../problem/parse-problem.js';
import type { Cone, ConeType, Problem, SparseMatrix } from '../problem/problem.js';
import { summed } from '../problem/quadratic-terms.js';
import { requireLength } from '../validation.js';
import { stackAffineCones, type AffineCone } from './affine-cones.js';
import { finite, finiteList, indexOf, indicesOf, sliceOf, wholeNumber } from './arguments.js';
import { barCosts, withBarTerms, type BarTerm } from './bar-terms.js';
import { BarVariableTask } from './bar-variables.js';
import { keyOfBounds } from './bound-keys.js';
import { EditableMatrix } from './editable-matrix.js';

const AFE = 'affine expression';

/** A Problem's repeated entries add up, where the builder's calls would overwrite them. */
function tripletsOf(matrix: SparseMatrix): [rows: number[], cols: number[], values: number[]] {
  const { rows, cols, values } = summed(matrix);
  return [rows, cols, values];
}

/**
 * Builds a Problem with the calls of MOSEK's Optimizer API. An affine expression (AFE) is a row of Fx + g;
 * an affine conic constraint (ACC) requires a list of them to lie in a domain.
 */
export class TaskBuilder extends BarVariableTask {
  private readonly afeMatrix = new EditableMatrix();
  private readonly afeOffset: number[] = [];
  private readonly domains: Cone[] = [];
  private readonly accs: (AffineCone & { firstRow: number })[] = [];
  private barAfes: BarTerm[] = [];
  private conicRowCount = 0;

  /** Adds affine expressions, each 0 at first. */
  appendAfes(count: number): void {
    enforceLimit(DEFAULT_LIMITS, 'maxRows', this.getNumAfe() + wholeNumber(count, 'count'));
    for (let k = 0; k < count; k++) this.afeOffset.push(0);
  }

  getNumAfe(): number {
    return this.afeOffset.length;
  }

  getNumAcc(): number {
    return this.accs.length;
  }

  putAfeFEntry(afe: number, variable: number, value: number): void {
    this.putAfeFEntryList([afe], [variable], [value]);
  }

  /** Overwrites entries of F. Of repeated positions the last counts. */
  putAfeFEntryList(afes: ArrayLike<number>, variables: ArrayLike<number>, values: ArrayLike<number>): void {
    this.putEntries(this.afeMatrix, this.afeIndices(afes), variables, values);
  }

  /** Replaces a whole row of F. */
  putAfeFRow(afe: number, variables: ArrayLike<number>, values: ArrayLike<number>): void {
    this.putRow(this.afeMatrix, indexOf(AFE, this.getNumAfe(), afe, 'afe'), variables, values);
  }

  /** Replaces rows of F. The k-th takes `lengths[k]` entries from `starts[k]` on. */
  putAfeFRowList(
    afes: ArrayLike<number>,
    lengths: ArrayLike<number>,
    starts: ArrayLike<number>,
    variables: ArrayLike<number>,
    values: ArrayLike<number>,
  ): void {
    const rows = this.afeIndices(afes);
    const ends = finiteList(lengths, 'lengths', rows.length).map((length, k) => starts?.[k] + length);
    const lines = this.lines(
      rows.length,
      starts,
      ends,
      this.variables.indices(variables),
      values,
      'variables',
    );
    rows.forEach((row, k) => this.afeMatrix.replaceRow(row, ...lines[k]));
  }

  /** Replaces a whole column of F. */
  putAfeFCol(variable: number, afes: ArrayLike<number>, values: ArrayLike<number>): void {
    const rows = this.afeIndices(afes);
    const [line] = this.lines(1, [0], [rows.length], rows, values, 'afes');
    this.afeMatrix.replaceColumn(this.variables.index(variable), ...line);
  }

  putAfeGSlice(first: number, last: number, values: ArrayLike<number>): void {
    this.putAfeGList(sliceOf(AFE, this.getNumAfe(), first, last), values);
  }

  putAfeG(afe: number, value: number): void {
    this.afeOffset[indexOf(AFE, this.getNumAfe(), afe, 'afe')] = finite(value, 'value');
  }

  putAfeGList(afes: ArrayLike<number>, values: ArrayLike<number>): void {
    const rows = this.afeIndices(afes);
    finiteList(values, 'values', rows.length).forEach((value, k) => (this.afeOffset[rows[k]] = value));
  }

  /** Sets a semidefinite variable's matrix in an expression to a weighted sum of stored matrices. */
  putAfeBarfEntry(
    afe: number,
    barVar: number,
    matrices: ArrayLike<number>,
    weights: ArrayLike<number>,
  ): void {
    this.barAfes.push(this.storedTerm(indexOf(AFE, this.getNumAfe(), afe, 'afe'), barVar, matrices, weights));
  }

  /** Sets the matrices of the pairs of an expression and a semidefinite variable that are listed. */
  putAfeBarfBlockTriplet(
    afes: ArrayLike<number>,
    barVars: ArrayLike<number>,
    rows: ArrayLike<number>,
    cols: ArrayLike<number>,
    values: ArrayLike<number>,
  ): void {
    this.barAfes = this.barAfes.concat(this.tripletTerms(this.afeIndices(afes), barVars, rows, cols, values));
  }

  /** v is the lower triangle of a semidefinite matrix, column by column, with off-diagonal entries times sqrt(2). */
  appendSvecPsdConeDomain(dim: number): number {
    return this.appendDomain('semidefinite', dim);
  }

  /** prod(v[i]^b[i], i < k) >= norm(v[k..]) for the k weights b = alpha / sum(alpha). Returns the domain's index. */
  appendPrimalPowerConeDomain(dim: number, alpha: ArrayLike<number>): number {
    return this.appendDomain('power', dim, finiteList(alpha, 'alpha'));
  }

  /** prod((v[i] / b[i])^b[i], i < k) >= norm(v[k..]) for the k weights b = alpha / sum(alpha). */
  appendDualPowerConeDomain(dim: number, alpha: ArrayLike<number>): number {
    return this.appendDomain('dual_power', dim, finiteList(alpha, 'alpha'));
  }

  /** The geometric mean of all entries but the last is at least the last one's size. */
  appendPrimalGeoMeanConeDomain(dim: number): number {
    return this.appendDomain('geometric_mean', dim);
  }

  appendDualGeoMeanConeDomain(dim: number): number {
    return this.appendDomain('dual_geometric_mean', dim);
  }

  /** v[0] >= norm(v[1..]) */
  appendQuadraticConeDomain(dim: number): number {
    return this.appendDomain('quadratic', dim);
  }

  /** 2 v[0] v[1] >= norm(v[2..])^2 */
  appendRQuadraticConeDomain(dim: number): number {
    return this.appendDomain('rotated_quadratic', dim);
  }

  /** v[0] >= v[1] exp(v[2] / v[1]) */
  appendPrimalExpConeDomain(): number {
    return this.appendDomain('exponential', 3);
  }

  /** v[0] >= -v[2] exp(v[1] / v[2] - 1) */
  appendDualExpConeDomain(): number {
    return this.appendDomain('dual_exponential', 3);
  }

  /** Any v. */
  appendRDomain(dim: number): number {
    return this.appendDomain('free', dim);
  }

  /** v = 0 */
  appendRZeroDomain(dim: number): number {
    return this.appendDomain('zero', dim);
  }

  /** v >= 0 */
  appendRPlusDomain(dim: number): number {
    return this.appendDomain('nonnegative', dim);
  }

  /** v <= 0 */
  appendRMinusDomain(dim: number): number {
    return this.appendDomain('nonpositive', dim);
  }

  /** Requires (Fx + g)[afes] - b to lie in the domain. Expressions may come in any order and be used again. */
  appendAcc(domain: number, afes: ArrayLike<number>, b?: ArrayLike<number> | null): void {
    this.appendAccs([indexOf('domain', this.domains.length, domain, 'domain')], afes, b);
  }

  /** One constraint per domain; each takes the next entries of `afes` and `b`. */
  appendAccs(domains: ArrayLike<number>, afes: ArrayLike<number>, b?: ArrayLike<number> | null): void {
    const cones = indicesOf('domain', this.domains.length, domains, 'domains').map((k) => this.domains[k]);
    const rows = this.afeIndices(afes);
    requireLength(rows, totalDim(cones), 'entry of the domain', 'afes');
    const offsets = b == null ? undefined : finiteList(b, 'b', rows.length);
    let start = 0;
    for (const cone of cones) {
      const end = start + cone.dim;
      const firstRow = this.conicRowCount + start;
      this.accs.push({ cone, rows: rows.slice(start, end), b: offsets?.slice(start, end), firstRow });
      start = end;
    }
    this.conicRowCount += rows.length;
  }

  /** `appendAcc` over consecutive expressions from `firstAfe`. */
  appendAccSeq(domain: number, firstAfe: number, b?: ArrayLike<number> | null): void {
    const { dim } = this.domains[indexOf('domain', this.domains.length, domain, 'domain')];
    this.appendAcc(domain, sliceOf(AFE, this.getNumAfe(), firstAfe, firstAfe + dim), b);
  }

  /** `appendAccs` over `afeCount` consecutive expressions from `firstAfe`. */
  appendAccsSeq(
    domains: ArrayLike<number>,
    afeCount: number,
    firstAfe: number,
    b?: ArrayLike<number> | null,
  ): void {
    this.appendAccs(domains, sliceOf(AFE, this.getNumAfe(), firstAfe, firstAfe + afeCount), b);
  }

  /** Replaces the b of `appendAcc`. */
  putAccB(acc: number, b: ArrayLike<number>): void {
    const constraint = this.accAt(acc);
    constraint.b = finiteList(b, 'b', constraint.cone.dim);
  }

  getAccN(acc: number): number {
    return this.accAt(acc).cone.dim;
  }

  getAccName(acc: number): string {
    return this.accAt(acc).cone.name ?? '';
  }

  putAccName(acc: number, name: string): void {
    const constraint = this.accAt(acc);
    constraint.cone = { ...constraint.cone, name };
  }

  /** The task as it stands, ready to solve, write or submit. Later edits do not reach it. */
  toProblem(): Problem {
    const problem = this.linearPart();
    const bars = this.matrixVariables();
    const { constraints } = problem;
    if (constraints)
      constraints.matrix = withBarTerms(constraints.matrix, this.barRows, bars, DEFAULT_LIMITS);
    if (this.accs.length > 0) {
      const F = withBarTerms(this.afeMatrix.toTriplets(), this.barAfes, bars, DEFAULT_LIMITS);
      const conic = stackAffineCones(F, this.afeOffset, this.accs, DEFAULT_LIMITS);
      problem.conic = { ...conic, cones: conic.cones.map((cone) => structuredClone(cone)) };
    }
    return parseProblem(bars.appendTo(problem, barCosts(this.barCosts, bars, DEFAULT_LIMITS), this.barNames));
  }

  /** Where the semidefinite variables lie in the Problem as it stands. */
  protected matrixVariables(): MatrixVariables {
    return new MatrixVariables(this.getNumVar(), [...this.barOrders]);
  }

  /** Where an ACC's rows start and end among the Problem's conic rows. */
  protected accRows(acc: number): [start: number, end: number] {
    const { firstRow, cone } = this.accAt(acc);
    return [firstRow, firstRow + cone.dim];
  }

  /** Makes this task the problem, whatever it held before. */
  protected load(problem: Problem): void {
    const task = new TaskBuilder();
    const { objective, variables, constraints, conic } = problem;
    const bounds = (items: Problem['variables'], index: number) => {
      const [lower, upper] = [items.lower?.[index] ?? null, items.upper?.[index] ?? null];
      return [keyOfBounds(lower, upper), lower ?? undefined, upper ?? undefined] as const;
    };
    task.putTaskName(problem.name ?? '');
    task.appendVars(variables.count);
    for (let j = 0; j < variables.count; j++) task.putVarBound(j, ...bounds(variables, j));
    variables.names?.forEach((name, j) => task.putVarName(j, name));
    variables.integer?.forEach((j) => task.putVarType(j, 'int'));
    task.putObjSense(objective.sense);
    task.putCSlice(0, variables.count, objective.linear);
    task.putCFix(objective.constant ?? 0);
    if (objective.quadratic) task.putQObj(...tripletsOf(objective.quadratic));
    if (constraints) {
      task.appendCons(constraints.count);
      for (let i = 0; i < constraints.count; i++) task.putConBound(i, ...bounds(constraints, i));
      constraints.names?.forEach((name, i) => task.putConName(i, name));
      task.putAijList(...tripletsOf(constraints.matrix));
      for (const { constraint, matrix } of constraints.quadratic ?? [])
        task.putQConK(constraint, ...tripletsOf(matrix));
    }
    if (conic) {
      task.appendAfes(totalDim(conic.cones));
      task.putAfeFEntryList(...tripletsOf(conic.matrix));
      if (conic.offset) task.putAfeGSlice(0, conic.offset.length, conic.offset);
      task.appendAccsSeq(
        conic.cones.map((cone) => task.domains.push(cone) - 1),
        task.getNumAfe(),
        0,
      );
    }
    Object.assign(this, task);
  }

  protected override renumberVariables(places: number[]): void {
    super.renumberVariables(places);
    this.afeMatrix.renumberColumns(places);
  }

  private accAt(acc: number): AffineCone & { firstRow: number } {
    return this.accs[indexOf('ACC', this.getNumAcc(), acc, 'acc')];
  }

  private afeIndices(afes: ArrayLike<number>): number[] {
    return indicesOf(AFE, this.getNumAfe(), afes, 'afes');
  }

  private appendDomain(type: ConeType, dim: number, alpha?: number[]): number {
    const cone = { type, dim, ...(alpha && { alpha }) };
    const fault = coneFault(cone);
    if (fault) throw new InputError(fault.reason, { field: fault.key });
    return this.domains.push(cone) - 1;
  }
}
