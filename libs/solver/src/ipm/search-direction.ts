import type { StepLengths } from '../cones/cone.js';
import type { Point } from '../memory/point.js';
import { Corrector } from './corrector.js';
import type { Embedding } from './embedding.js';
import { Newton } from './newton.js';
import { Refinement } from './refinement.js';
import { CORRECTOR, PACE, REFINEMENT, REGULARISATION, type Pace } from './thresholds.js';

/** One iteration's direction: predictor, correctors and iterative refinement. */
export class SearchDirection {
  /** The longest step along the predictor, which is also called the affine-scaling direction. */
  affineStep = 0;
  private readonly affineSteps: StepLengths = { primal: 0, dual: 0 };
  private readonly newton: Newton;
  private readonly corrector: Corrector;
  private readonly refinement: Refinement;
  private readonly predictor: Point;
  /** How far the direction misses its equations, as a multiple of what is allowed. */
  private excess = 0;
  private isTrusted = false;
  private searchesLeft = 0;
  private hasPredicted = false;

  constructor(private readonly embedding: Embedding) {
    this.newton = new Newton(embedding);
    this.corrector = new Corrector(embedding, this.newton);
    this.refinement = new Refinement(embedding, this.newton);
    this.predictor = embedding.newPoint();
  }

  get pace(): Pace {
    const { data, isLocal } = this.embedding;
    if (isLocal || data.layout.matrices.length > 0) return PACE.cautious;
    return data.hasCurvedCones ? PACE.curved : PACE.linear;
  }

  get direction(): Point {
    return this.corrector.direction;
  }

  /** The longest step along the direction that stays in the cones. */
  get longestStep(): number {
    return this.corrector.length;
  }

  /** That of each side alone. */
  get longestSteps(): StepLengths {
    return this.corrector.steps;
  }

  /** Whether the direction meets its equations. */
  get isAccurate(): boolean {
    return this.excess <= REFINEMENT.tolerableExcess;
  }

  /** The predictor of the last iteration, if there was one. */
  get lastPredictor(): Point | undefined {
    return this.hasPredicted ? this.predictor : undefined;
  }

  /** A Schur complement's errors are too large for any but the full refinement. */
  private get predictorSlack(): number {
    return this.embedding.data.layout.matrices.length > 0 ? 1 : REFINEMENT.predictorSlack;
  }

  /** Forgets what earlier iterations have shown. */
  reset(): void {
    this.searchesLeft = REGULARISATION.fruitlessSearches;
    this.excess = this.refinement.used = 0;
    this.embedding.resetPrecision();
    this.hasPredicted = this.isTrusted = false;
  }

  predict(): void {
    this.newton.predict(this.predictor);
    this.hasPredicted = true;
    if (this.refinement.used > 0) this.refinement.refine(this.predictor, 1, this.predictorSlack);
    this.affineStep = this.embedding.longestStep(this.predictor, 1, this.affineSteps);
  }

  correct(): void {
    const { predictor, corrector, affineStep, pace } = this;
    // Mehrotra's centring parameter.
    let sigma = Math.min(pace.mostCentring, (1 - affineStep) ** pace.centringPower);
    corrector.correct(predictor, sigma, pace.secondOrderWeight);
    if (corrector.length < CORRECTOR.blockedStep) {
      sigma = CORRECTOR.blockedCentring;
      corrector.correct(predictor, sigma, affineStep * affineStep);
    }
    corrector.lengthen(sigma);
    // Errors grow by little from one iteration to the next, so after a very accurate direction one goes unmeasured.
    if (this.isTrusted) this.isTrusted = false;
    else this.refine(sigma);
    const isStrained = this.refinement.used > REFINEMENT.mostCorrections || !this.isAccurate;
    if (isStrained && this.embedding.extendPrecision()) this.recompute(this.embedding.regularisation);
  }

  /** The direction toward the central path at the same mu: sigma = 1. */
  centre(): void {
    this.newton.predict(this.predictor);
    this.corrector.correct(this.predictor, 1, 0);
    this.refine(1);
  }

  /** Small pivots magnify rounding and large ones distort the system; only trying shows which is at fault. */
  retryWithOtherRegularisation(): void {
    if (this.searchesLeft <= 0 && !(this.excess > REFINEMENT.worthlessExcess)) return;
    const current = this.embedding.regularisation;
    let best = { regularisation: current, excess: this.excess };
    for (const change of REGULARISATION.changes) {
      const regularisation = current * change;
      if (Math.max(regularisation, 1 / regularisation) > REGULARISATION.range) continue;
      this.recompute(regularisation);
      if (this.isAccurate) return;
      if (this.excess < best.excess / 2) best = { regularisation, excess: this.excess };
    }
    this.searchesLeft--;
    if (best.regularisation !== this.embedding.regularisation) this.recompute(best.regularisation);
  }

  private recompute(regularisation: number): void {
    this.embedding.regularise(regularisation);
    this.embedding.factorise();
    this.predict();
    this.correct();
  }

  private refine(sigma: number): void {
    this.excess = this.refinement.refine(this.corrector.direction, 1 - sigma);
    if (this.refinement.used > 0) this.corrector.measure();
    else this.isTrusted = this.excess < REFINEMENT.trustedExcess;
  }
}
