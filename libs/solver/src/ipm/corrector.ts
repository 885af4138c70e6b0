import type { StepLengths } from '../cones/cone.js';
import type { Embedding } from './embedding.js';
import type { Newton } from './newton.js';
import type { Point } from '../memory/point.js';
import { CORRECTOR, STEP } from './thresholds.js';

/** Mehrotra's corrector, and further corrections that lengthen the step. */
export class Corrector {
  direction: Point;
  /** The longest step along it. */
  length = 0;
  /** That of each side alone. */
  steps: StepLengths = { primal: 0, dual: 0 };
  private trial: Point;
  private trialSteps: StepLengths = { primal: 0, dual: 0 };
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
    const costRatio = factorOperations / (factorEntries + CORRECTOR.rowCost * embedding.sideLength);
    this.rounds = CORRECTOR.costRatios.filter((threshold) => costRatio > threshold).length;
  }

  /** Finds the direction toward sigma * mu, with `weight` times the second-order term of `predictor`. */
  correct(predictor: Point, sigma: number, weight: number): void {
    this.solveToward(predictor, sigma, weight, this.direction);
    this.measure();
  }

  measure(): void {
    this.length = this.embedding.longestStep(this.direction, STEP.farthest, this.steps);
  }

  lengthen(sigma: number): void {
    const { canRecentre } = this.embedding.cones;
    const rounds = this.length < CORRECTOR.shortStep ? Math.max(1, this.rounds) : this.rounds;
    for (let round = 0; round < rounds && this.length < CORRECTOR.longStep; round++) {
      const { length: before, aspiration } = this;
      // The direction is a better guess at its own second-order term than the predictor was. That gains less than
      // recentring, so where both are possible it is worth a solve only beside a dear factorisation.
      if (!canRecentre || this.rounds > 1) {
        this.solveToward(this.direction, sigma, aspiration, this.trial);
        this.adoptIfLonger();
      }
      if (canRecentre && this.length < CORRECTOR.longStep) this.recentre(sigma);
      if (this.length < before + CORRECTOR.worthwhileGain * (aspiration - before)) return;
    }
  }

  private get aspiration(): number {
    return Math.min(1, CORRECTOR.aspirationFactor * this.length + CORRECTOR.aspirationGain);
  }

  /**
   * With lambda the scaled point, o the cones' product and d the guess:
   *
   *     lambda o (W dz + inverse(W') ds) = sigma mu e - lambda o lambda - weight (inverse(W') d_s) o (W d_z)
   *     kappa dtau + tau dkappa          = sigma mu - tau kappa - weight d_tau d_kappa
   *
   * and the residuals fall by the factor 1 - sigma.
   */
  private solveToward(guess: Point, sigma: number, weight: number, direction: Point): void {
    const { point, cones, mu } = this.embedding;
    cones.writeOffset(point, guess, sigma * mu, weight, this.offset);
    const pairOffset = point.tau * point.kappa + weight * guess.tau * guess.kappa - sigma * mu;
    this.newton.solve(1 - sigma, this.offset, pairOffset, direction);
  }

  /** Gondzio's corrector: pulls in the products that would stray after the step aimed at. */
  private recentre(sigma: number): void {
    const { direction, trial, aspiration, recentring } = this;
    const { point, cones, mu } = this.embedding;
    const aim = (1 - aspiration + aspiration * sigma) * mu;
    const [low, high] = [aim / CORRECTOR.productRange, aim * CORRECTOR.productRange];
    cones.writeRecentring(point, direction, aspiration, low, high, recentring);
    const pair = (point.tau + aspiration * direction.tau) * (point.kappa + aspiration * direction.kappa);
    const pull = pair < low ? low - pair : pair > high ? Math.max(high - pair, -high) : 0;
    this.newton.solve(0, recentring, -pull, trial);
    trial.assignSum(direction, 1, trial);
    this.adoptIfLonger();
  }

  private adoptIfLonger(): void {
    const { direction, trial, steps, trialSteps } = this;
    const length = this.embedding.longestStep(trial, STEP.farthest, trialSteps);
    if (!(length > this.length)) return;
    this.direction = trial;
    this.trial = direction;
    this.steps = trialSteps;
    this.trialSteps = steps;
    this.length = length;
  }
}
