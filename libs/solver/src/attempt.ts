import type { Termination } from '@coneyard/models';
import { certificateAnswer, optimalAnswer, type Answer } from './answer.js';
import { isLopsided } from './check/lopsided.js';
import type { Instance } from './instance.js';
import { measureProgress, type Progress } from './ipm/progress.js';
import type { RaySide } from './ipm/rays.js';
import type { Run } from './run.js';

/** A ray is examined once it is this near to being one. */
const PROMISING_RAY = 1e-3;
/** ...and again whenever it has come this much nearer. */
const RAY_PROGRESS = 0.2;
/** An iteration makes progress if it brings some error below this share of the least so far. */
const PROGRESS = 0.9;
const PATIENCE = 8;
/** A fall in mu alone is progress down to here. */
const LEAST_MU = 1e-14;
/** Once the tolerance is met, further digits are sought only while each iteration gains this much. */
const BRISK_PROGRESS = 0.5;
/** Along a curved cone x is known only to the square root of the gap, so one more digit of it is sought. */
const CURVED_SHARE = 1e-2;
const POLISHED_ERROR = 1e-13;
/** A residual that will not go away may hide an optimum far off, so its effect on the objective counts this often. */
const STUCK_DRIFT = 10;
const CENTRING_STEPS = 3;

export interface Outcome {
  /** `converged`, `stalled` or an interruption. */
  termination: Termination;
  /** The best iterate, or a certificate. */
  answer: Answer;
  /** Multipliers that came near to proving infeasibility. */
  suspicion?: Float64Array;
}

/** Iterates from the engine's current point until there is an answer, progress ends or the run must stop. */
export class Attempt {
  private bestProgress?: Progress;
  private accepted?: Answer;
  private certificate?: Answer;
  private leastError = Infinity;
  private leastRayError = Infinity;
  private leastMu = Infinity;
  private suspicion?: Float64Array;
  private promising = PROMISING_RAY;
  private idleSteps = 0;
  private readonly hasObjective: boolean;

  constructor(
    private readonly instance: Instance,
    private readonly run: Run,
  ) {
    const { linear, quadratic } = instance.model;
    this.hasObjective = quadratic.index.length > 0 || linear.some((entry) => entry !== 0);
  }

  iterate(): Outcome {
    const { instance, run } = this;
    const { embedding, stepper } = instance.engine;
    for (let step = 0; ; run.iterations++) {
      const progress = measureProgress(embedding, instance.units);
      run.record(instance.model, progress, embedding.mu, step);
      const answer = this.findOptimum(progress) ?? this.findCertificate(progress);
      if (answer) return this.converge(answer);
      const interruption = run.interruption();
      if (interruption) return this.giveUp(interruption);
      if (this.hasStalled(progress)) return this.giveUp('stalled');
      step = stepper.step();
      if (step === 0) return this.giveUp('stalled');
    }
  }

  private converge(answer: Answer): Outcome {
    if (answer.status !== 'optimal') return { termination: 'converged', answer };
    return { termination: 'converged', answer: this.run.polish ? this.centre(answer) : answer };
  }

  private centre(answer: Answer): Answer {
    const { instance, run } = this;
    const { embedding, stepper, best } = instance.engine;
    embedding.point.assign(best);
    embedding.updateResiduals();
    if (!embedding.cones.scale(embedding.point)) return answer;
    for (let round = 0; round < CENTRING_STEPS && !run.interruption(); round++) {
      const step = stepper.centre();
      if (step === 0) break;
      run.iterations++;
      const progress = measureProgress(embedding, instance.units);
      run.record(instance.model, progress, embedding.mu, step);
      const centred = this.answerAt(embedding.point, progress);
      if (centred.error > run.tolerance) break;
      answer = centred;
    }
    return answer;
  }

  private giveUp(termination: Termination): Outcome {
    if (this.accepted) return this.converge(this.accepted);
    const iterate = this.answerAt(this.instance.engine.best, this.bestProgress);
    iterate.error = Math.max(iterate.error, STUCK_DRIFT * (this.bestProgress?.drift ?? 0));
    const { certificate } = this;
    const isProved = termination === 'stalled' && certificate && certificate.error < iterate.error;
    return { termination, answer: isProved ? certificate : iterate, suspicion: this.suspicion };
  }

  private answerAt(point: Instance['engine']['best'], progress?: Progress): Answer {
    const { instance } = this;
    const solution = instance.solutionAt(point);
    // Without an objective, zero multipliers are exactly optimal.
    if (!this.hasObjective) solution.y.fill(0);
    return optimalAnswer(instance.model, solution, progress?.error ?? Infinity);
  }

  private findOptimum(progress: Progress): Answer | undefined {
    const { tolerance, polish } = this.run;
    const { embedding, best } = this.instance.engine;
    const previous = this.bestProgress;
    if (this.accepted && previous && !(progress.strictError < BRISK_PROGRESS * previous.strictError)) {
      const isEnough = !polish && previous.strictError <= tolerance;
      return isEnough || ++this.idleSteps > 1 ? this.accepted : undefined;
    }
    const answer = progress.error <= tolerance ? this.answerAt(embedding.point, progress) : undefined;
    const holds = answer !== undefined && answer.error <= tolerance;
    if (holds || (!this.accepted && (!previous || progress.error < previous.error))) {
      best.assign(embedding.point);
      this.bestProgress = progress;
    }
    if (!holds) return undefined;
    this.accepted = answer;
    this.idleSteps = 0;
    const hasCurvedCones = embedding.data.layout.equations.end < embedding.data.rowCount;
    const goal = Math.min(
      hasCurvedCones ? CURVED_SHARE * tolerance : tolerance,
      polish ? POLISHED_ERROR : Infinity,
    );
    return progress.strictError <= goal || !this.hasObjective ? answer : undefined;
  }

  private findCertificate({ infeasibility, unboundedness }: Progress): Answer | undefined {
    if (this.accepted) return undefined;
    const { promising } = this;
    const nearest = Math.min(infeasibility, unboundedness);
    if (!(nearest < promising)) return undefined;
    this.promising = RAY_PROGRESS * nearest;
    const infeasible = infeasibility < PROMISING_RAY ? this.examineRay('dual') : undefined;
    return infeasible ?? (unboundedness < PROMISING_RAY ? this.examineRay('primal') : undefined);
  }

  /** Returns a certificate that needs no improving, and keeps any other in case no better one turns up. */
  private examineRay(side: RaySide): Answer | undefined {
    const { instance } = this;
    const ray = instance.engine.rays.find(side);
    if (!ray && side === 'dual')
      this.suspicion = instance.rayAt(side, instance.engine.embedding.point.values).y;
    if (!ray) return undefined;
    const answer = certificateAnswer(instance.model, side, instance.rayAt(side, ray));
    if (!instance.strategy.rotatedAsPower && isLopsided(instance.model, answer)) return undefined;
    if (answer.error < (this.certificate?.error ?? Infinity)) this.certificate = answer;
    return answer.error <= this.run.tolerance ? answer : undefined;
  }

  private hasStalled({ error, infeasibility, unboundedness }: Progress): boolean {
    if (this.accepted) return this.idleSteps > 1;
    const { stepper, embedding } = this.instance.engine;
    const { mu } = embedding;
    const rayError = Math.max(Math.min(infeasibility, unboundedness), Number.EPSILON);
    const advanced =
      error < PROGRESS * this.leastError ||
      rayError < PROGRESS * this.leastRayError ||
      (mu < PROGRESS * this.leastMu && mu > LEAST_MU && stepper.wasAccurate);
    if (error < PROGRESS * this.leastError) this.leastError = error;
    if (rayError < PROGRESS * this.leastRayError) this.leastRayError = rayError;
    if (mu < PROGRESS * this.leastMu) this.leastMu = mu;
    this.idleSteps = advanced ? 0 : this.idleSteps + 1;
    return this.idleSteps >= PATIENCE;
  }
}
