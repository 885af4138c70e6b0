import { optimalAnswer, type Answer } from '../check/answer.js';
import { rotatedConeError } from '../check/rotated-error.js';
import { snapToActiveBounds, snapToBounds } from '../model/snap.js';
import { measureAccuracy, type Accuracy } from './accuracy.js';
import { ActiveSet } from './active-set.js';
import type { Monitor } from './monitor.js';
import { closeGap } from './no-interior.js';
import { measureProgress, type Progress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { takeStep } from './step.js';
import { ACTIVE_SET, NO_INTERIOR, STEP, TERMINATION } from './thresholds.js';

/** Keeps the best iterate, and tells when it is optimal on both the equilibrated data and the user's. */
export class OptimalityTest {
  private leastError = Infinity;
  /** Of the iterate in `saved`: the best that had room to close its gap. */
  private leastOpenError = Infinity;
  private accepted?: Answer;
  /** How far the accepted answer is from what the method aims at: 1 or less when it is there. */
  private shortfall = Infinity;
  private acceptedMu = Infinity;
  private idleSteps = 0;
  private exactTriesLeft = ACTIVE_SET.mostTries;
  private nextExactTry = Infinity;
  private isExact = false;
  private readonly hasObjective: boolean;
  private readonly hasCurvedCones: boolean;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly monitor: Monitor,
  ) {
    const { linear, quadratic } = problem.model;
    const { layout, rowCount } = problem.embedding.data;
    this.hasObjective = quadratic.index.length > 0 || linear.some((entry) => entry !== 0);
    this.hasCurvedCones = layout.equations.end < rowCount;
  }

  /** Whether some iterate has met the tolerance. */
  get isMet(): boolean {
    return this.accepted !== undefined;
  }

  /** Whether the tolerance is met, and further digits are either not wanted or not to be had. */
  isFinished(progress: Progress): boolean {
    const { tolerance } = this.monitor;
    const { embedding, best, saved } = this.problem;
    if (
      this.hasCurvedCones &&
      progress.hasRoom &&
      progress.error < Math.min(this.leastOpenError, NO_INTERIOR.mostDrift)
    ) {
      saved.assign(embedding.point);
      this.leastOpenError = progress.error;
    }
    if (!this.accepted && progress.error < this.leastError) {
      best.assign(embedding.point);
      this.leastError = progress.error;
    }
    if (!this.hasCurvedCones && this.isTimeForExactTry(progress) && this.tryExactOptimum()) return true;
    if (!this.accepted && !(progress.error <= tolerance)) return false;

    const accuracy = measureAccuracy(embedding, progress);
    const shortfall = this.shortfallOf(accuracy);
    const isGain =
      shortfall < TERMINATION.briskProgress * this.shortfall ||
      this.isNearingSmallPart(progress, accuracy, shortfall);
    const answer = isGain && accuracy.error <= tolerance ? this.answerHere(accuracy) : undefined;
    if (!answer || answer.error > tolerance) return this.isMet && ++this.idleSteps > this.patience;
    best.assign(embedding.point);
    [this.accepted, this.shortfall, this.acceptedMu, this.idleSteps] = [
      answer,
      shortfall,
      embedding.relativeMu,
      0,
    ];
    if (shortfall <= 1)
      this.exactTriesLeft = Math.min(
        this.exactTriesLeft,
        tolerance > ACTIVE_SET.firstTry ? 0 : ACTIVE_SET.lastTries,
      );
    return shortfall <= 1 && (this.hasCurvedCones || this.exactTriesLeft === 0);
  }

  /** The accepted optimum, or else the best iterate. */
  finish(): Answer {
    const { problem, monitor, accepted } = this;
    if (accepted && this.isExact) return accepted;
    const { embedding, best } = problem;
    embedding.point.assign(best);
    embedding.updateResiduals();
    const isInterior = embedding.cones.scale(best);
    if (accepted) {
      const centred = monitor.polish && isInterior ? this.centre(accepted) : accepted;
      return (this.hasCurvedCones && isInterior && this.moveOntoBounds(centred)) || centred;
    }
    const progress = measureProgress(embedding, problem.units);
    const iterate = this.answerHere(measureAccuracy(embedding, progress));
    iterate.error = Math.max(iterate.error, TERMINATION.stuckDrift * progress.drift);
    const closed = iterate.error > monitor.tolerance ? this.answerWithoutInterior() : undefined;
    return closed && closed.error < iterate.error ? closed : iterate;
  }

  /** Whether the best iterate may be an optimum of a problem with no interior. */
  get wasNearOptimum(): boolean {
    return this.leastOpenError <= NO_INTERIOR.mostDrift;
  }

  private answerWithoutInterior(): Answer | undefined {
    const { embedding, units, saved } = this.problem;
    if (!(this.leastOpenError <= NO_INTERIOR.mostDrift)) return undefined;
    embedding.point.assign(saved);
    embedding.updateResiduals();
    const progress = measureProgress(embedding, units);
    const hasHugeMultipliers = embedding.dualSize > NO_INTERIOR.leastMultiplier * saved.tau;
    const isPrimalDrift =
      progress.dualDrift <= Math.max(this.monitor.tolerance, NO_INTERIOR.dualShare * progress.gap);
    if (!hasHugeMultipliers || !isPrimalDrift || !embedding.cones.scale(saved)) return undefined;
    const accuracy = measureAccuracy(embedding, { ...progress, gap: 0 });
    const open = this.answerHere(accuracy);
    closeGap(embedding, units);
    // Regularisation spoils s in that move, so x is judged on the model: it must be about as feasible as it was.
    const closed = this.answerHere(accuracy);
    const allowed = NO_INTERIOR.mostGrowth * Math.max(open.errors?.primal ?? 0, accuracy.error);
    if (!((closed.errors?.primal ?? Infinity) <= allowed)) return undefined;
    return { ...closed, uncertainty: TERMINATION.stuckDrift * progress.gap };
  }

  /** A small part of the problem shows no gain until mu has come down to its size, so until then mu's fall counts. */
  private isNearingSmallPart(
    { isDrifting }: Progress,
    { strictResidual }: Accuracy,
    shortfall: number,
  ): boolean {
    const { embedding } = this.problem;
    const { tolerance } = this.monitor;
    return (
      shortfall * this.goal > TERMINATION.coarse * tolerance &&
      embedding.relativeMu < TERMINATION.briskProgress * this.acceptedMu &&
      embedding.relativeMu > TERMINATION.leastRelativeMu &&
      strictResidual <=
        Math.max(tolerance, TERMINATION.coarse * (this.accepted?.strictResidual ?? Infinity)) &&
      !isDrifting
    );
  }

  /** Steps without gain are given up sooner once all that is sought is a digit beyond the tolerance. */
  private get patience(): number {
    const strictError = this.shortfall * this.goal;
    if (strictError > TERMINATION.coarse * this.monitor.tolerance) return TERMINATION.coarsePatience;
    return this.monitor.polish || strictError > this.monitor.tolerance ? 1 : 0;
  }

  private get goal(): number {
    const { tolerance, polish } = this.monitor;
    return Math.min(
      this.hasCurvedCones ? TERMINATION.curvedShare * tolerance : tolerance,
      polish ? TERMINATION.polishedError : Infinity,
    );
  }

  private shortfallOf({ strictError, strictResidual, finestGap }: Accuracy): number {
    const { tolerance } = this.monitor;
    if (!this.hasObjective) return strictResidual / tolerance;
    return Math.max(strictError / this.goal, finestGap / tolerance);
  }

  /** Near the optimum, and at a warm start, where the last problem's active set is often still right. */
  private isTimeForExactTry({ error }: Progress): boolean {
    const { problem } = this;
    if (problem.takeWarmGuess()) return true;
    const { relativeMu } = problem.embedding;
    if (
      this.exactTriesLeft === 0 ||
      !(relativeMu < this.nextExactTry && error <= Math.max(this.monitor.tolerance, ACTIVE_SET.firstTry))
    )
      return false;
    this.nextExactTry = ACTIVE_SET.progress * relativeMu;
    return true;
  }

  /** On a linear or quadratic program: guesses the active set, and accepts the optimum that it gives, if any. */
  private tryExactOptimum(): boolean {
    const { embedding, search, saved } = this.problem;
    this.exactTriesLeft--;
    saved.assign(embedding.point);
    const activeSet = new ActiveSet(embedding, saved, search.lastPredictor);
    activeSet.impose();
    const answer = activeSet.settle()
      ? this.answerOnBoundary(Math.min(this.monitor.tolerance, ACTIVE_SET.acceptable))
      : undefined;
    if (answer) {
      [this.accepted, this.isExact] = [answer, true];
      this.problem.best.assign(embedding.point);
    } else {
      embedding.point.assign(saved);
      embedding.updateResiduals();
      embedding.cones.scale(saved);
    }
    return this.isExact;
  }

  /** With other cones: the optimum with its active inequalities met exactly, if that costs no accuracy. */
  private moveOntoBounds({ strictError = 0 }: Answer): Answer | undefined {
    const { embedding, search, saved } = this.problem;
    const { tolerance } = this.monitor;
    saved.assign(embedding.point);
    const activeSet = new ActiveSet(embedding, saved, search.lastPredictor);
    if (!activeSet.hasActiveRows || this.monitor.interruption()) return undefined;
    activeSet.impose();
    const answer =
      this.answerOnBoundary(ACTIVE_SET.unprojectedShare * tolerance) ??
      (activeSet.settle() ? this.answerOnBoundary(tolerance) : undefined);
    return answer && { ...answer, strictError };
  }

  private answerOnBoundary(mostResidual: number): Answer | undefined {
    const { embedding, units } = this.problem;
    const accuracy = measureAccuracy(embedding, measureProgress(embedding, units));
    if (!(accuracy.strictResidual <= mostResidual)) return undefined;
    const answer = this.answerHere(
      {
        ...accuracy,
        strictError: accuracy.strictResidual,
        finestGap: 0,
        relativeGap: 0,
      },
      true,
    );
    return answer.error <= this.monitor.tolerance ? answer : undefined;
  }

  /** On the central path x is off by about mu, and away from it by about the square root of mu. */
  private centre(answer: Answer): Answer {
    const { problem, monitor } = this;
    const { embedding, search, best } = problem;
    for (let round = 0; round < TERMINATION.centringSteps && !monitor.interruption(); round++) {
      embedding.factorise();
      search.centre();
      const stepLength = takeStep(embedding, search, STEP.centringMargin);
      if (stepLength === 0) break;
      monitor.iterations++;
      embedding.updateResiduals();
      const progress = measureProgress(embedding, problem.units);
      monitor.record(problem.model, progress, embedding.mu, stepLength);
      const centred = this.answerHere(measureAccuracy(embedding, progress));
      if (centred.error > monitor.tolerance) break;
      best.assign(embedding.point);
      answer = centred;
    }
    embedding.point.assign(best);
    embedding.updateResiduals();
    embedding.cones.scale(best);
    return answer;
  }

  private answerHere(accuracy: Accuracy, isOnBoundary = false): Answer {
    const { model, embedding } = this.problem;
    const solution = this.problem.solutionAt(embedding.point);
    // Without an objective, zero multipliers are exactly optimal.
    if (!this.hasObjective) solution.y.fill(0);
    if (isOnBoundary) snapToActiveBounds(model, solution);
    snapToBounds(model, solution.x);
    const strictResidual = Math.max(accuracy.strictResidual, rotatedConeError(model, solution.x));
    const strictGap = this.hasObjective ? Math.max(accuracy.finestGap, accuracy.relativeGap) : 0;
    return {
      ...optimalAnswer(model, solution, accuracy.error),
      strictResidual,
      strictError: Math.max(strictResidual, strictGap),
    };
  }
}
