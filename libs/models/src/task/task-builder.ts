import { InputError } from '../input-error.js';
import { DEFAULT_LIMITS, enforceLimit } from '../limits.js';
import { coneFault, totalDim } from '../problem/cones.js';
import { parseProblem } from '../problem/parse-problem.js';
import type { Cone, ConeType, Problem } from '../problem/problem.js';
import { requireLength } from '../validation.js';
import { stackAffineCones, type AffineCone } from './affine-cones.js';
import { finite, finiteList, indexOf, indicesOf, sliceOf, wholeNumber } from './arguments.js';
import { EditableMatrix } from './editable-matrix.js';
import { LinearTask } from './linear-task.js';

const AFE = 'affine expression';

/**
 * Builds a Problem with the calls of MOSEK's Optimizer API. An affine expression (AFE) is a row of Fx + g;
 * an affine conic constraint (ACC) requires a list of them to lie in a domain.
 */
export class TaskBuilder extends LinearTask {
  private readonly afeMatrix = new EditableMatrix();
  private readonly afeOffset: number[] = [];
  private readonly domains: Cone[] = [];
  private readonly accs: (AffineCone & { firstRow: number })[] = [];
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

  putAfeG(afe: number, value: number): void {
    this.afeOffset[indexOf(AFE, this.getNumAfe(), afe, 'afe')] = finite(value, 'value');
  }

  putAfeGList(afes: ArrayLike<number>, values: ArrayLike<number>): void {
    const rows = this.afeIndices(afes);
    finiteList(values, 'values', rows.length).forEach((value, k) => (this.afeOffset[rows[k]] = value));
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

  putAccName(acc: number, name: string): void {
    const constraint = this.accs[indexOf('ACC', this.getNumAcc(), acc, 'acc')];
    constraint.cone = { ...constraint.cone, name };
  }

  /** The task as it stands, ready to solve, write or submit. Later edits do not reach it. */
  toProblem(): Problem {
    const problem = this.linearPart();
    if (this.accs.length > 0) {
      const conic = stackAffineCones(this.afeMatrix.toTriplets(), this.afeOffset, this.accs, DEFAULT_LIMITS);
      problem.conic = { ...conic, cones: conic.cones.map((cone) => structuredClone(cone)) };
    }
    return parseProblem(problem);
  }

  /** Where an ACC's rows start and end among the Problem's conic rows. */
  protected accRows(acc: number): [start: number, end: number] {
    const { firstRow, cone } = this.accs[indexOf('ACC', this.getNumAcc(), acc, 'acc')];
    return [firstRow, firstRow + cone.dim];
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
