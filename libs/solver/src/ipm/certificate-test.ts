import { certificateAnswer, type Answer } from '../check/answer.js';
import type { RaySide } from '../model/model.js';
import type { Progress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { CERTIFICATE } from './thresholds.js';

/** Watches for an iterate that comes near a proof of infeasibility or unboundedness, and makes the proof. */
export class CertificateTest {
  /** The best certificate so far, in case none meets the tolerance. */
  best?: Answer;
  /** Multipliers that came near to proving infeasibility, but could not be made exact. */
  nearCertificate?: Float64Array;
  /** Whether x came near to proving unboundedness. */
  wasNearRay = false;
  private nextDistance = CERTIFICATE.promising;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly tolerance: number,
  ) {}

  /** A certificate that meets the tolerance, if the iterate leads to one. */
  find({ infeasibility, unboundedness, kappaShare }: Progress): Answer | undefined {
    const distance = Math.min(infeasibility, unboundedness);
    if (!(distance < this.nextDistance)) return undefined;
    if (kappaShare < CERTIFICATE.leastKappaShare && distance > CERTIFICATE.unmistakable) return undefined;
    this.nextDistance = CERTIFICATE.progress * distance;
    const infeasible = infeasibility < CERTIFICATE.promising ? this.examine('dual') : undefined;
    return (
      infeasible ??
      (unboundedness < CERTIFICATE.promising && this.isFlat() ? this.examine('primal') : undefined)
    );
  }

  /** Whether the objective hardly curves along x, as along an improving ray it does not at all. */
  private isFlat(): boolean {
    const { kernels, point, data, curvature } = this.problem.embedding;
    return curvature <= CERTIFICATE.promising * kernels.dot(point.x, point.x, data.columnCount);
  }

  private examine(side: RaySide): Answer | undefined {
    const { problem } = this;
    const ray = problem.rays.find(side);
    if (!ray && side === 'dual') this.nearCertificate = problem.rayAt(side, problem.embedding.point.values).y;
    this.wasNearRay ||= side === 'primal';
    if (!ray) return undefined;
    const answer = certificateAnswer(problem.model, side, problem.rayAt(side, ray));
    if (answer.error < (this.best?.error ?? Infinity)) this.best = answer;
    return answer.error <= this.tolerance ? answer : undefined;
  }
}
