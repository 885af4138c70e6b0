import { tune } from '../tune.js';
import type { Embedding } from './embedding.js';
import { Newton } from './newton.js';
import type { Point } from './point.js';
import { Refinement } from './refinement.js';

/** The share of the way to the boundary that a step goes. */
const STEP_SHARE = tune('frac', 0.99);
const NS_SHARE = tune('nsfrac', 0.99);
/** Nonsymmetric cones keep their products above this share of mu. */
const NEIGHBOURHOOD = tune('nbhd', 1e-3);
const BACKTRACK = tune('back', 0.85);
const SHORTEST_STEP = 1e-7;
/** Gondzio's correctors aim at products within this factor of the target. */
const PRODUCT_RANGE = tune('range', 10);
const GONDZIO = tune('gondzio', 0);
const DEBUG = tune('debug', 0);
const SIGMAP = tune('sigmap', 3);
const SHORT = tune('short', 0.1);

/** Mehrotra's predictor and corrector. */
export class Stepper {
  private readonly newton: Newton;
  private readonly refinement: Refinement;
  private readonly predictor: Point;
  private direction: Point;
  private trial: Point;
  private readonly offset: number;
  private readonly recentring: number;
  /** How far the last direction missed its equations, as a multiple of what is allowed. */
  excess = 0;

  constructor(private readonly embedding: Embedding) {
    this.newton = new Newton(embedding);
    this.refinement = new Refinement(embedding, this.newton);
    this.predictor = embedding.newPoint();
    this.direction = embedding.newPoint();
    this.trial = embedding.newPoint();
    this.offset = embedding.newSide();
    this.recentring = embedding.newSide();
  }

  /** Moves the point, whose cones must be scaled, and returns the step's length: 0 if there is none. */
  step(): number {
    const { embedding, predictor } = this;
    this.newton.predict(predictor);
    if (this.refinement.used > 0) this.refinement.refine(predictor, 1);
    const reach = embedding.longestStep(predictor, 1);
    const centring = (1 - reach) ** SIGMAP;
    let length = this.correct(centring, 1);
    if (length < SHORT) length = this.correct(Math.max(centring, 0.5), reach * reach);
    const taken = this.advance(length);
    if (DEBUG)
      console.log(
        `      reach ${reach.toFixed(3)} len ${length.toFixed(3)} taken ${taken.toFixed(3)} refine ${this.refinement.used} excess ${this.excess.toExponential(1)} tau ${embedding.point.tau.toExponential(1)} kappa ${embedding.point.kappa.toExponential(1)}`,
      );
    return taken;
  }

  /** Moves toward the central path at the same mu. */
  centre(): number {
    this.newton.predict(this.predictor);
    return this.advance(this.correct(1, 0));
  }

  /** Finds the direction toward centring * mu, and returns the longest step along it. */
  private correct(centring: number, weight: number): number {
    const { embedding, predictor, offset } = this;
    const { point, cones } = embedding;
    const target = centring * embedding.mu;
    cones.writeOffset(point, predictor, target, weight, offset);
    const pairOffset = point.tau * point.kappa + weight * predictor.tau * predictor.kappa - target;
    this.newton.solve(1 - centring, offset, pairOffset, this.direction);
    if (GONDZIO) this.lengthen(target, GONDZIO);
    this.excess = this.refinement.refine(this.direction, 1 - centring);
    return embedding.longestStep(this.direction, 2);
  }

  /** Gondzio's centrality correctors. */
  private lengthen(target: number, most: number): void {
    const { embedding, recentring } = this;
    const { point, cones } = embedding;
    let length = embedding.longestStep(this.direction, 1);
    for (let round = 0; round < most && length < 0.9; round++) {
      const { direction, trial } = this;
      const hope = Math.min(1, 1.5 * length + 0.2);
      const aim = Math.max(target, (1 - hope) * embedding.mu + hope * target);
      const [low, high] = [aim / PRODUCT_RANGE, aim * PRODUCT_RANGE];
      cones.writeRecentring(point, direction, hope, low, high, recentring);
      const pair = (point.tau + hope * direction.tau) * (point.kappa + hope * direction.kappa);
      const pull = pair < low ? low - pair : pair > high ? Math.max(high - pair, -high) : 0;
      this.newton.solve(0, recentring, -pull, trial);
      trial.assignSum(direction, 1, trial);
      const longer = embedding.longestStep(trial, 1);
      if (longer <= length) return;
      [this.direction, this.trial] = [trial, direction];
      if (longer < length + 0.1 * (hope - length)) return;
      length = longer;
    }
  }

  private advance(longest: number): number {
    const { embedding, trial, direction } = this;
    const { point, cones } = embedding;
    let least = Math.min(NEIGHBOURHOOD, cones.isSymmetric ? 0 : cones.leastProduct(point) / embedding.mu / 2);
    if (!(least >= 0)) least = 0;
    const share = cones.isSymmetric ? STEP_SHARE : NS_SHARE;
    for (let length = Math.min(1, share * longest); length > SHORTEST_STEP; length *= BACKTRACK) {
      trial.assignSum(point, length, direction);
      const mu = embedding.complementarityOf(trial) / (cones.degree + 1);
      if (!(mu > 0 && mu < Infinity)) break;
      if (!cones.scale(trial) || !(cones.leastProduct(trial) >= least * mu)) continue;
      point.assign(trial);
      embedding.updateResiduals();
      return length;
    }
    return 0;
  }
}
