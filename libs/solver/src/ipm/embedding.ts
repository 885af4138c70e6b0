import type { StepLengths } from '../cones/cone.js';
import { ProductCone } from '../cones/product.js';
import type { Kernels } from '../generated/kernels.js';
import { at, type Workspace } from '../memory/workspace.js';
import { KktSystem } from '../kkt/kkt-system.js';
import { equilibrate } from '../prepare/equilibrate.js';
import type { StandardForm } from '../prepare/standard-form.js';
import { SemidefiniteKktSystem } from '../kkt/semidefinite/kkt-system.js';
import { Point } from '../memory/point.js';
import { ScaledData } from '../prepare/scaled-data.js';
import { TermSizes } from './term-sizes.js';
import { REGULARISATION } from './thresholds.js';

/**
 * The homogeneous self-dual embedding and its current iterate:
 *
 *     Px + A'z + q tau = 0,   Ax + s - b tau = 0,   kappa + q'x + b'z + x'Px / tau = 0.
 *
 * At a solution with tau > 0, (x, z, s) / tau is optimal; with kappa > 0, x or z is a certificate.
 */
export class Embedding {
  readonly kernels: Kernels;
  readonly data: ScaledData;
  readonly kkt: KktSystem | SemidefiniteKktSystem;
  readonly cones: ProductCone;
  readonly point: Point;
  /** Scratch, for a point that is being tried. */
  readonly trial: Point;
  /** Scratch: the address of two integers for each inequality. */
  readonly marks: number;
  /** x = 0, s = z = e and tau = kappa = 1: central, with mu = 1. */
  readonly unit: Point;
  /** Addresses of the first two equations' residuals, which lie one after the other. */
  readonly dualResidual: number;
  readonly primalResidual: number;
  dualNorm = 0;
  primalNorm = 0;
  /** x'Px */
  curvature = 0;
  /** s'z + tau kappa */
  complementarity = 0;
  /** The largest entries of (x, s) and of z. */
  primalSize = 0;
  dualSize = 0;
  /** A factor on the usual shift of the diagonal. */
  regularisation = 1;
  /** Whether errors and regularisation follow each equation's own terms, and not the largest entries of the point. */
  isLocal = false;
  readonly sizes: TermSizes;
  /** By column and then by row: what equilibration has multiplied it by. */
  readonly factors: Float64Array;
  private readonly shifts: Float64Array;
  private isFactored = false;
  private areTermsMeasured = false;

  constructor(
    private readonly workspace: Workspace,
    form: StandardForm,
  ) {
    this.kernels = workspace.kernels;
    this.data = new ScaledData(workspace, form);
    const eliminating =
      form.layout.matrices.length > 0 ? new SemidefiniteKktSystem(workspace, form, this.data) : undefined;
    this.kkt = eliminating ?? new KktSystem(workspace, this.data);
    this.cones = new ProductCone(
      workspace,
      form.layout,
      this.kkt.blocks,
      this.data.alphas,
      eliminating?.semidefinite,
    );
    this.point = this.newPoint();
    this.trial = this.newPoint();
    this.marks = workspace.allocate(8 * form.layout.inequalities.end);
    this.unit = this.newPoint();
    this.sizes = new TermSizes(workspace, this.data);
    this.shifts = this.newVector();
    this.factors = this.newVector();
    this.dualResidual = this.newSide();
    this.primalResidual = this.dualResidual + 8 * this.data.columnCount;
  }

  /** The length of a right-hand side: an entry for each column, then one for each row. */
  get sideLength(): number {
    return this.data.columnCount + this.data.rowCount;
  }

  /** mu = (s'z + tau kappa) / (nu + 1), where nu is the sum of the cones' barrier parameters. */
  get mu(): number {
    return this.complementarity / (this.cones.degree + 1);
  }

  /** mu at the point divided by tau. */
  get relativeMu(): number {
    return this.mu / this.point.tau ** 2;
  }

  newPoint(): Point {
    return new Point(this.workspace, this.data.columnCount, this.data.rowCount);
  }

  newSide(): number {
    return this.workspace.zeros(this.sideLength);
  }

  newVector(): Float64Array {
    return this.workspace.reals(this.sideLength);
  }

  fillSide(side: number, ofColumns: number, ofRows: number): void {
    const { columnCount, rowCount } = this.data;
    this.kernels.fill(side, ofColumns, columnCount);
    this.kernels.fill(side + 8 * columnCount, ofRows, rowCount);
  }

  /** Takes new numbers for the same structure, and equilibrates them. Returns the factor on the objective. */
  load(form: StandardForm, withBalance: boolean): number {
    const { unit, workspace, data, factors } = this;
    data.load(form);
    const cost = workspace.temporarily(() => equilibrate(workspace, data, form, withBalance, factors));
    this.kkt.load();
    this.cones.writeUnit(unit.s);
    this.kernels.scale(unit.z, 1, unit.s, this.data.rowCount);
    unit.tau = unit.kappa = 1;
    return cost;
  }

  complementarityOf({ s, z, tau, kappa }: Point): number {
    return this.kernels.dot(s, z, this.data.rowCount) + tau * kappa;
  }

  /** To be called whenever the point has moved. */
  updateResiduals(): void {
    const { kernels, data } = this;
    this.curvature = data.writeResiduals(this.point, this.dualResidual);
    this.dualNorm = kernels.largest(this.dualResidual, data.columnCount);
    this.primalNorm = kernels.largest(this.primalResidual, data.rowCount);
    this.complementarity = this.complementarityOf(this.point);
    const { x, z, s } = this.point;
    this.primalSize = Math.max(kernels.largest(x, data.columnCount), kernels.largest(s, data.rowCount));
    this.dualSize = kernels.largest(z, data.rowCount);
    this.isFactored = this.areTermsMeasured = false;
  }

  /** Returns to an earlier iterate, and scales the cones there. False if it is not inside them. */
  moveTo(iterate: Point): boolean {
    this.point.assign(iterate);
    this.updateResiduals();
    return this.cones.scale(this.point);
  }

  measureTerms(): void {
    if (!this.areTermsMeasured) this.sizes.measureEquations(this.point);
    this.areTermsMeasured = true;
  }

  /** The largest dual residual over its own terms plus `floor`. The terms must have been measured. */
  dualShare(floor: number): number {
    return this.kernels.largestShare(
      this.dualResidual,
      at(this.sizes.ofEquations, 0),
      floor,
      this.data.columnCount,
    );
  }

  primalShare(floor: number): number {
    const { columnCount, rowCount } = this.data;
    return this.kernels.largestShare(
      this.primalResidual,
      at(this.sizes.ofEquations, columnCount),
      floor,
      rowCount,
    );
  }

  /** The largest residual over its terms as they were last measured. */
  relativeResidual(): number {
    const floor = Number.EPSILON * this.point.tau;
    return Math.max(this.dualShare(floor), this.primalShare(floor));
  }

  /** Factors the Newton system at the point, whose cones must be scaled. */
  factorise(): void {
    if (this.isFactored) return;
    this.chooseShifts();
    this.refactorise();
    this.isFactored = true;
  }

  /** Factors with the shifts that were last chosen, and the H that was last written. */
  refactorise(): void {
    this.kkt.factorise(at(this.shifts, 0));
  }

  /**
   * The static regularisation. An unknown of size u whose equation has terms of size t is given the shift
   *
   *     delta t / u,   delta = share mu / (t u) within limits, unless it is given.
   *
   * A fixed shift would swamp H when one side vanishes, as it does toward a certificate.
   */
  chooseShifts(givenDelta?: number): void {
    const { shifts, sizes, mu } = this;
    const { columnCount } = this.data;
    const primal = this.primalSize + this.point.tau;
    const dual = this.dualSize + this.point.tau;
    const shiftOf = (terms: number, unknown: number): number => {
      const delta =
        givenDelta ??
        Math.min(
          REGULARISATION.mostShift,
          Math.max(REGULARISATION.leastShift, (REGULARISATION.pivotShare * mu) / (terms * unknown)),
        );
      return (this.regularisation * delta * terms) / unknown;
    };
    if (!this.isLocal) {
      this.fillSide(at(shifts, 0), shiftOf(dual, primal), shiftOf(primal, dual));
      return;
    }
    this.measureTerms();
    sizes.measureUnknowns(mu / primal, mu / dual);
    for (let k = 0; k < shifts.length; k++) {
      // An unknown that is in no equation is as large as the largest of its side.
      if (sizes.ofUnknowns[k] === Infinity) sizes.ofUnknowns[k] = k < columnCount ? primal : dual;
      shifts[k] = shiftOf(sizes.ofEquations[k], sizes.ofUnknowns[k]);
    }
  }

  /** Whether the next factorisation will be more precise than the last. */
  extendPrecision(): boolean {
    return this.kkt instanceof SemidefiniteKktSystem && this.kkt.extendPrecision();
  }

  resetPrecision(): void {
    if (this.kkt instanceof SemidefiniteKktSystem) this.kkt.resetPrecision();
  }

  regularise(factor: number): void {
    this.regularisation = factor;
    this.isFactored = false;
  }

  /** The longest step, up to `limit`, that stays in the cones. `steps` receives that of each side alone. */
  longestStep(direction: Point, limit: number, steps: StepLengths): number {
    const { point } = this;
    steps.primal = steps.dual = direction.tau < 0 ? Math.min(limit, -point.tau / direction.tau) : limit;
    this.cones.shorten(steps, point, direction);
    return Math.min(steps.primal, steps.dual, direction.kappa < 0 ? -point.kappa / direction.kappa : limit);
  }
}
