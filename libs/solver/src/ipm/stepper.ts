import { Corrector } from './corrector.js';
import type { Embedding } from './embedding.js';
import { Newton } from './newton.js';
import type { Point } from './point.js';
import { Refinement } from './refinement.js';

/** A step stops short of the boundary by the larger share far from a solution, and by the smaller one near it. */
const WIDEST_MARGIN = 0.1;
const NARROWEST_MARGIN = 1e-3;
/** A step that only centres overshoots; halfway to the boundary is nearer the mark. */
const CENTRING_MARGIN = 0.5;
/** More centring than this only delays. */
const MOST_CENTRING = 0.3;
/** Below this step the second-order term is doing harm; the direction is found again with this much centring. */
const BLOCKED_STEP = 0.1;
const BLOCKED_CENTRING = 0.5;
/** Nonsymmetric cones keep their products above this share of mu. */
const NEIGHBOURHOOD = 1e-3;
const BACKTRACK = 0.85;
const SHORTEST_STEP = 1e-7;
/** A direction that misses its equations by more than this multiple of the allowance calls for other pivots. */
const TOLERABLE_EXCESS = 10;
/** Past this the direction is worthless, so searching is never a waste. */
const HOPELESS_EXCESS = 1e5;
const FRUITLESS_SEARCHES = 2;
const REGULARISATION_CHANGES = [1e2, 1e-2, 1e4];
const REGULARISATION_RANGE = 1e6;

/** One iteration: predictor, corrector, refinement and the step. */
export class Stepper {
  private readonly newton: Newton;
  private readonly corrector: Corrector;
  private readonly refinement: Refinement;
  private readonly predictor: Point;
  /** The longest step along the predictor. */
  private reach = 0;
  /** How far the direction misses its equations, as a multiple of what is allowed. */
  private excess = 0;
  private searchesLeft = 0;

  constructor(private readonly embedding: Embedding) {
    this.newton = new Newton(embedding);
    this.corrector = new Corrector(embedding, this.newton);
    this.refinement = new Refinement(embedding, this.newton);
    this.predictor = embedding.newPoint();
  }

  /** Whether the last direction met its equations. */
  get wasAccurate(): boolean {
    return this.excess <= TOLERABLE_EXCESS;
  }

  /** To be called before each attempt. */
  reset(): void {
    this.searchesLeft = FRUITLESS_SEARCHES;
    this.excess = this.refinement.used = 0;
  }

  /** Moves the point, whose cones must be scaled, and returns the step's length: 0 if there is none. */
  step(): number {
    this.findDirection();
    if (!this.wasAccurate && (this.searchesLeft > 0 || this.excess > HOPELESS_EXCESS))
      this.searchRegularisation();
    return this.advance(Math.max(NARROWEST_MARGIN, WIDEST_MARGIN * (1 - this.reach)));
  }

  /** Moves toward the central path at the same mu. */
  centre(): number {
    this.newton.predict(this.predictor);
    this.corrector.correct(this.predictor, 1, 0);
    this.refine(1);
    return this.advance(CENTRING_MARGIN);
  }

  private findDirection(): void {
    const { embedding, predictor, corrector } = this;
    this.newton.predict(predictor);
    if (this.refinement.used > 0) this.refinement.refine(predictor, 1);
    const reach = (this.reach = embedding.longestStep(predictor, 1));
    let centring = Math.min(MOST_CENTRING, (1 - reach) * (1 - reach) * (1 - reach));
    corrector.correct(predictor, centring, 1);
    if (corrector.length < BLOCKED_STEP)
      corrector.correct(predictor, (centring = BLOCKED_CENTRING), reach * reach);
    corrector.lengthen(centring);
    this.refine(centring);
  }

  private refine(centring: number): void {
    this.excess = this.refinement.refine(this.corrector.direction, 1 - centring);
    if (this.refinement.used > 0) this.corrector.measure();
  }

  /** Small pivots magnify rounding and large ones distort the system; only trying shows which is at fault. */
  private searchRegularisation(): void {
    const { embedding } = this;
    const current = embedding.regularisation;
    let best = { regularisation: current, excess: this.excess };
    for (const change of REGULARISATION_CHANGES) {
      const regularisation = current * change;
      if (Math.max(regularisation, 1 / regularisation) > REGULARISATION_RANGE) continue;
      embedding.regularise(regularisation);
      this.findDirection();
      if (this.wasAccurate) return;
      if (this.excess < best.excess / 2) best = { regularisation, excess: this.excess };
    }
    this.searchesLeft--;
    embedding.regularise(best.regularisation);
    this.findDirection();
  }

  private advance(margin: number): number {
    const { embedding, predictor: trial } = this;
    const { point, cones } = embedding;
    const least = Math.min(NEIGHBOURHOOD, cones.leastProduct / embedding.mu / 2);
    for (
      let length = Math.min(1, (1 - margin) * this.corrector.length);
      length > SHORTEST_STEP;
      length *= BACKTRACK
    ) {
      trial.assignSum(point, length, this.corrector.direction);
      const mu = embedding.complementarityOf(trial) / (cones.degree + 1);
      if (!(mu > 0 && mu < Infinity)) break;
      if (!cones.scale(trial) || !(cones.leastProduct >= least * mu)) continue;
      point.assign(trial);
      embedding.updateResiduals();
      return length;
    }
    return 0;
  }
}
