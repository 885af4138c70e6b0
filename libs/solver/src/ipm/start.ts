import { tune } from '../tune.js';
import type { Embedding } from './embedding.js';
import type { Point } from './point.js';

const MODE = tune('start', 1);
const NSMODE = tune('nsstart', 0);
const UNIT = tune('unit', 1);
const WARM = tune('warm', 1);

/** Chooses the first iterate. Each method leaves the cones scaled and the residuals current. */
export class Start {
  private readonly primal: Point;
  private readonly dual: Point;
  private readonly primalSide: number;
  private readonly dualSide: number;

  constructor(private readonly embedding: Embedding) {
    this.primal = embedding.newPoint();
    this.dual = embedding.newPoint();
    this.primalSide = embedding.newSide();
    this.dualSide = embedding.newSide();
  }

  cold(fitted: boolean): void {
    const { point, unit, cones } = this.embedding;
    if (fitted && (cones.isSymmetric ? MODE : NSMODE) && this.fromLeastSquares()) return;
    point.assign(unit, UNIT);
    point.tau = 1;
    point.kappa = UNIT * UNIT;
    this.settle();
  }

  /** Pulls the point, an earlier solution with tau = 1, back from the boundary. False if that is of no use. */
  warm(): boolean {
    const { embedding } = this;
    const { point, unit, cones } = embedding;
    embedding.updateResiduals();
    const miss = Math.max(embedding.primalNorm, embedding.dualNorm);
    const pull = Math.min(0.1, Math.max(1e-6, WARM * miss));
    point.assignSum(point, pull, unit);
    point.kappa = 0;
    point.kappa = embedding.complementarityOf(point) / Math.max(1, cones.degree) || pull;
    return this.settle();
  }

  private settle(): boolean {
    const { embedding } = this;
    embedding.updateResiduals();
    return embedding.mu > 0 && embedding.mu < Infinity && embedding.cones.scale(embedding.point);
  }

  /** Mehrotra's start: the least s and z that satisfy the equations, shifted into the cones. */
  private fromLeastSquares(): boolean {
    const { embedding, primal, dual, primalSide, dualSide } = this;
    const { kernels, kkt, cones, point, unit, data } = embedding;
    const { columnCount, rowCount } = data;
    if (cones.degree === 0) return false;
    cones.scale(unit);
    kkt.regularise(embedding.regularisation, embedding.regularisation);
    kkt.factorise();
    kernels.scale(primalSide + 8 * columnCount, 1, data.b.byteOffset, rowCount);
    kernels.scale(dualSide, -1, data.q.byteOffset, columnCount);
    kkt.solve(primalSide, primal, dualSide, dual);
    cones.completeSlack(primal);
    if (data.halfP.rowCount > 0) {
      cones.completeSlack(dual);
      primal.assignSum(primal, 1, dual);
      dual.assign(primal);
    }
    point.assign(primal);
    kernels.scale(point.z, 1, dual.z, rowCount);
    kernels.fill(primal.z, 0, rowCount);
    kernels.fill(dual.s, 0, rowCount);
    const FAR = 1e6;
    const primalShift = 1.5 / cones.longestStep(unit, primal, FAR);
    const dualShift = 1.5 / cones.longestStep(unit, dual, FAR);
    kernels.combine(point.s, 1, point.s, primalShift, unit.s, rowCount);
    kernels.combine(point.z, 1, point.z, dualShift, unit.z, rowCount);
    const product = kernels.dot(point.s, point.z, rowCount);
    const primalMore = Math.max(tune('floor', 1e-2), product / kernels.dot(unit.s, point.z, rowCount) / 2);
    const dualMore = Math.max(tune('floor', 1e-2), product / kernels.dot(unit.z, point.s, rowCount) / 2);
    kernels.combine(point.s, 1, point.s, primalMore, unit.s, rowCount);
    kernels.combine(point.z, 1, point.z, dualMore, unit.z, rowCount);
    point.tau = 1;
    point.kappa = kernels.dot(point.s, point.z, rowCount) / cones.degree;
    return this.settle();
  }
}
