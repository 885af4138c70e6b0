import { optimalAnswer, type Answer } from '../check/answer.js';
import { snapToBounds } from '../model/snap.js';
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
  private accepted?: Answer;
  /** How far the accepted answer is from what the method aims at: 1 or less when it is there. */
  private shortfall = Infinity;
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
    const { embedding, best } = this.problem;
    if (!this.accepted && progress.error < this.leastError) {
      best.assign(embedding.point);
      this.leastError = progress.error;
    }
    if (
      !this.hasCurvedCones &&
      progress.error <= Math.max(tolerance, ACTIVE_SET.firstTry) &&
      this.tryExactOptimum()
    )
      return true;
    if (!this.accepted && !(progress.error <= tolerance)) return false;

    const accuracy = measureAccuracy(embedding, progress);
    const shortfall = this.shortfallOf(accuracy);
    const isGain = shortfall < TERMINATION.briskProgress * this.shortfall;
    const answer = isGain && accuracy.error <= tolerance ? this.answerHere(accuracy) : undefined;
    if (!answer || answer.error > tolerance) return this.isMet && ++this.idleSteps > this.patience;
    best.assign(embedding.point);
    [this.accepted, this.shortfall, this.idleSteps] = [answer, shortfall, 0];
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
    const closed =
      iterate.error > monitor.tolerance && isInterior ? this.answerWithoutInterior(progress) : undefined;
    return closed && closed.error < iterate.error ? closed : iterate;
  }

  /** Whether the best iterate may be an optimum of a problem with no interior. */
  get wasNearOptimum(): boolean {
    return this.leastError <= NO_INTERIOR.mostDrift;
  }

  private answerWithoutInterior({ gap, dualDrift }: Progress): Answer | undefined {
    const { embedding, units } = this.problem;
    const hasHugeMultipliers = embedding.dualSize > NO_INTERIOR.leastMultiplier * embedding.point.tau;
    if (!hasHugeMultipliers || !(gap <= NO_INTERIOR.mostDrift) || !(dualDrift <= this.monitor.tolerance))
      return undefined;
    closeGap(embedding, units);
    const accuracy = measureAccuracy(embedding, { ...measureProgress(embedding, units), gap: 0 });
    return { ...this.answerHere(accuracy), uncertainty: TERMINATION.stuckDrift * gap };
  }

  /** Steps without gain are given up sooner once all that is sought is a digit beyond the tolerance. */
  private get patience(): number {
    const { strictError = Infinity } = this.accepted ?? {};
    if (strictError > TERMINATION.coarse * this.monitor.tolerance) return TERMINATION.coarsePatience;
    return this.monitor.polish || strictError > this.monitor.tolerance ? 1 : 0;
  }

  private shortfallOf({ strictError, strictResidual, finestGap }: Accuracy): number {
    const { tolerance, polish } = this.monitor;
    if (!this.hasObjective) return strictResidual / tolerance;
    const goal = Math.min(
      this.hasCurvedCones ? TERMINATION.curvedShare * tolerance : tolerance,
      polish ? TERMINATION.polishedError : Infinity,
    );
    return Math.max(strictError / goal, finestGap / tolerance);
  }

  /** On a linear or quadratic program: guesses the active set, and accepts the optimum that it gives, if any. */
  private tryExactOptimum(): boolean {
    const { embedding, search, saved } = this.problem;
    const gap = embedding.mu / embedding.point.tau ** 2;
    if (this.exactTriesLeft === 0 || !(gap < this.nextExactTry)) return false;
    this.nextExactTry = ACTIVE_SET.progress * gap;
    this.exactTriesLeft--;
    saved.assign(embedding.point);
    embedding.chooseShifts();
    const activeSet = new ActiveSet(embedding, saved, search.lastPredictor);
    activeSet.impose();
    let isSettled = false;
    for (let round = 0; round < ACTIVE_SET.mostGuesses && !isSettled; round++) {
      activeSet.project();
      isSettled = !activeSet.revise();
    }
    const answer = isSettled
      ? this.answerOnBoundary(Math.min(this.monitor.tolerance, ACTIVE_SET.acceptable))
      : undefined;
    if (answer) [this.accepted, this.isExact] = [answer, true];
    embedding.point.assign(saved);
    if (answer) this.problem.best.assign(saved);
    else {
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
    embedding.chooseShifts();
    activeSet.impose();
    let answer = this.answerOnBoundary(ACTIVE_SET.unprojectedShare * tolerance);
    for (let round = 0; round < ACTIVE_SET.mostGuesses && !answer; round++) {
      activeSet.project();
      if (!activeSet.revise()) {
        answer = this.answerOnBoundary(tolerance);
        break;
      }
    }
    return answer && { ...answer, strictError };
  }

  private answerOnBoundary(mostResidual: number): Answer | undefined {
    const { embedding, units } = this.problem;
    const accuracy = measureAccuracy(embedding, measureProgress(embedding, units));
    if (!(accuracy.strictResidual <= mostResidual)) return undefined;
    const answer = this.answerHere({
      ...accuracy,
      strictError: accuracy.strictResidual,
      finestGap: 0,
      relativeGap: 0,
    });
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

  private answerHere({ error, strictError, strictResidual, finestGap, relativeGap }: Accuracy): Answer {
    const { model, embedding } = this.problem;
    const solution = this.problem.solutionAt(embedding.point);
    // Without an objective, zero multipliers are exactly optimal.
    if (!this.hasObjective) solution.y.fill(0);
    snapToBounds(model, solution.x);
    return {
      ...optimalAnswer(model, solution, error),
      strictResidual,
      strictError: this.hasObjective ? Math.max(strictError, finestGap, relativeGap) : strictResidual,
    };
  }
}
