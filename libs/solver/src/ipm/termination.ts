import type { Termination } from '@coneyard/models';
import type { Answer } from '../check/answer.js';
import { CertificateTest } from './certificate-test.js';
import type { Monitor } from './monitor.js';
import { OptimalityTest } from './optimality-test.js';
import type { Progress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { TERMINATION } from './thresholds.js';

export interface Outcome {
  termination: Termination;
  /** The best iterate, or a certificate. */
  answer: Answer;
  /** Multipliers that came near to proving infeasibility. */
  nearCertificate?: Float64Array;
  /** Whether x came near to proving unboundedness. */
  wasNearRay?: boolean;
  /** Beside a certificate of infeasibility: the best iterate before it, if that came near to being optimal. */
  nearlyFeasible?: Answer;
}

/** Decides when the method ends, and with what answer. */
export class TerminationTest {
  private readonly optimality: OptimalityTest;
  private readonly certificates: CertificateTest;
  private readonly least = { error: Infinity, rayError: Infinity, mu: Infinity };
  private idleSteps = 0;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly monitor: Monitor,
  ) {
    this.optimality = new OptimalityTest(problem, monitor);
    this.certificates = new CertificateTest(problem, monitor.tolerance);
  }

  /** The outcome, if the method should end at this iterate. */
  check(progress: Progress): Outcome | undefined {
    const { optimality } = this;
    if (optimality.isFinished(progress)) return this.stop('converged');
    const certificate = optimality.isMet ? undefined : this.certificates.find(progress);
    if (certificate) {
      const nearlyFeasible = optimality.wasNearOptimum ? optimality.finish() : undefined;
      return { termination: 'converged', answer: certificate, nearlyFeasible };
    }
    const interruption = this.monitor.interruption();
    if (interruption) return this.stop(interruption);
    return !optimality.isMet && this.hasStalled(progress) ? this.stop('stalled') : undefined;
  }

  /** Whether the method may as well end, if its next step is hard to find. */
  isContent(): boolean {
    return this.optimality.isContent();
  }

  /** Ends with the best that has been seen. An optimum that met the tolerance stands, whatever the reason. */
  stop(termination: Termination): Outcome {
    const iterate = this.optimality.finish();
    if (this.optimality.isMet) return { termination: 'converged', answer: iterate };
    const { best: certificate, nearCertificate, wasNearRay } = this.certificates;
    const isProved = termination === 'stalled' && certificate && certificate.error < iterate.error;
    return { termination, answer: isProved ? certificate : iterate, nearCertificate, wasNearRay };
  }

  private hasStalled({ error, infeasibility, unboundedness, isDrifting }: Progress): boolean {
    const { search, embedding } = this.problem;
    const isMuTelling =
      !isDrifting && embedding.mu > (embedding.isLocal ? TERMINATION.leastLocalMu : TERMINATION.leastMu);
    const share = isMuTelling ? TERMINATION.progress : TERMINATION.briskProgress;
    const gains = [
      this.improves('error', Math.max(error, Number.EPSILON), share),
      this.improves('rayError', Math.max(Math.min(infeasibility, unboundedness), Number.EPSILON), share),
      this.improves('mu', embedding.mu, share) && isMuTelling && search.isAccurate,
    ];
    this.idleSteps = gains.includes(true) ? 0 : this.idleSteps + 1;
    return this.idleSteps >= (isMuTelling ? TERMINATION.patience : TERMINATION.patienceAtRounding);
  }

  private improves(measure: keyof TerminationTest['least'], value: number, share: number): boolean {
    if (!(value < share * this.least[measure])) return false;
    this.least[measure] = value;
    return true;
  }
}
