import type { Embedding } from './embedding.js';
import type { Newton } from './newton.js';
import type { Point } from './point.js';

/** A solve costs about as much per row as this many entries of the factor. */
const ROW_COST = 15;
/** Rounds of further correction pay once a factorisation takes this many operations per unit of solve cost. */
const DEAR_FACTORS = [8, 60];
/** However cheap the factor, a step shorter than this gets one round. */
const SHORT_STEP = 0.3;
const LONG_STEP = 0.95;
/** A correction aims at a step of this multiple of the present one, plus this much. */
const HOPE_FACTOR = 1.5;
const HOPE_GAIN = 0.2;
/** Another round follows only one that gained this share of what it hoped for. */
const WORTHWHILE_GAIN = 0.1;
/** Gondzio's corrector aims at products within this factor of the target. */
const PRODUCT_RANGE = 10;
/** Steps are measured this far, so that a full one can be told from one that just reaches the boundary. */
const FARTHEST = 1.2;

/** Mehrotra's corrector, and further corrections that lengthen the step. */
export class Corrector {
  direction: Point;
  /** The longest step along it. */
  length = 0;
  private trial: Point;
  private readonly offset: number;
  private readonly recentring: number;
  private readonly rounds: number;

  constructor(
    private readonly embedding: Embedding,
    private readonly newton: Newton,
  ) {
    this.direction = embedding.newPoint();
    this.trial = embedding.newPoint();
    this.offset = embedding.newSide();
    this.recentring = embedding.newSide();
    const { factorOperations, factorEntries } = embedding.kkt;
    const dearness = factorOperations / (factorEntries + ROW_COST * embedding.sideLength);
    this.rounds = DEAR_FACTORS.filter((threshold) => dearness > threshold).length;
  }

  /** Finds the direction toward centring * mu, with `weight` times the second-order term of `predictor`. */
  correct(predictor: Point, centring: number, weight: number): void {
    this.solveToward(predictor, centring, weight, this.direction);
    this.measure();
  }

  measure(): void {
    this.length = this.embedding.longestStep(this.direction, FARTHEST);
  }

  lengthen(centring: number): void {
    const rounds = this.length < SHORT_STEP ? Math.max(1, this.rounds) : this.rounds;
    for (let round = 0; round < rounds && this.length < LONG_STEP; round++) {
      const [before, hope] = [this.length, this.hope];
      // The direction is a better guess at its own second-order term than the predictor was.
      this.solveToward(this.direction, centring, hope, this.trial);
      this.adoptIfLonger();
      if (this.length < LONG_STEP && this.embedding.cones.canRecentre) this.recentre(centring);
      if (this.length < before + WORTHWHILE_GAIN * (hope - before)) return;
    }
  }

  private get hope(): number {
    return Math.min(1, HOPE_FACTOR * this.length + HOPE_GAIN);
  }

  private solveToward(guess: Point, centring: number, weight: number, direction: Point): void {
    const { point, cones, mu } = this.embedding;
    cones.writeOffset(point, guess, centring * mu, weight, this.offset);
    const pairOffset = point.tau * point.kappa + weight * guess.tau * guess.kappa - centring * mu;
    this.newton.solve(1 - centring, this.offset, pairOffset, direction);
  }

  /** Gondzio's corrector: pulls in the products that would stray after the step hoped for. */
  private recentre(centring: number): void {
    const { direction, trial, hope, recentring } = this;
    const { point, cones, mu } = this.embedding;
    const aim = (1 - hope + hope * centring) * mu;
    const [low, high] = [aim / PRODUCT_RANGE, aim * PRODUCT_RANGE];
    cones.writeRecentring(point, direction, hope, low, high, recentring);
    const pair = (point.tau + hope * direction.tau) * (point.kappa + hope * direction.kappa);
    const pull = pair < low ? low - pair : pair > high ? Math.max(high - pair, -high) : 0;
    this.newton.solve(0, recentring, -pull, trial);
    trial.assignSum(direction, 1, trial);
    this.adoptIfLonger();
  }

  private adoptIfLonger(): void {
    const { direction, trial } = this;
    const length = this.embedding.longestStep(trial, FARTHEST);
    if (!(length > this.length)) return;
    this.direction = trial;
    this.trial = direction;
    this.length = length;
  }
}
