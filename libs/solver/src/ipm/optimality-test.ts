import type { Answer } from '../check/answer.js';
import type { Point } from '../memory/point.js';
import { measureAccuracy, type Accuracy } from './accuracy.js';
import { answerAtPoint, strictGapOf } from './answer-at-point.js';
import { centre } from './centring.js';
import { ExactOptimumSearch, moveOntoBounds } from './exact-optimum.js';
import type { Monitor } from './monitor.js';
import { NoInteriorCandidate } from './no-interior.js';
import { measureProgress, type Progress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { TERMINATION } from './thresholds.js';

/** An iterate that meets the tolerance on the equilibrated data. */
interface Candidate {
  accuracy: Accuracy;
  /** Its strict error over the goal: 1 or less when nothing more is sought. */
  shortfall: number;
  relativeMu: number;
}

/** One that meets it on the user's data too. */
interface Accepted extends Omit<Candidate, 'accuracy'> {
  answer: Answer;
}

/** Keeps the best iterate, and tells when it is optimal on both the equilibrated data and the user's. */
export class OptimalityTest {
  private leastError = Infinity;
  private accepted?: Accepted;
  /** The best iterate, while better ones keep coming: measuring each on the user's data would be wasted. */
  private unchecked?: Candidate;
  private exact?: Answer;
  private idleSteps = 0;
  /** The iteration at which `endsOnBounds` made its one try. */
  private movedAt?: number;
  /** The strict error that is sought once the tolerance is met. */
  private readonly goal: number;
  /** A linear or quadratic program has the first of these, and a problem with curved cones the second. */
  private readonly exactSearch?: ExactOptimumSearch;
  private readonly noInterior?: NoInteriorCandidate;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly monitor: Monitor,
  ) {
    const { tolerance, polish } = monitor;
    const { hasCurvedCones } = problem.embedding.data;
    if (hasCurvedCones) this.noInterior = new NoInteriorCandidate(problem, tolerance);
    else this.exactSearch = new ExactOptimumSearch(problem, tolerance);
    this.goal = Math.min(
      hasCurvedCones ? TERMINATION.curvedShare * tolerance : tolerance,
      polish ? TERMINATION.polishedError : Infinity,
    );
  }

  /** Whether some iterate has met the tolerance. On the user's data, that is certain only after `finish`. */
  get isMet(): boolean {
    return (this.exact ?? this.accepted ?? this.unchecked) !== undefined;
  }

  /** Whether all that is still sought is a digit beyond the tolerance, which is not worth much work. */
  isContent(): boolean {
    this.checkBest();
    return this.accepted !== undefined && !this.exactSearch && this.patience(this.accepted) === 0;
  }

  /** Whether the best iterate may be an optimum of a problem with no interior. */
  get wasNearOptimum(): boolean {
    return this.noInterior?.exists ?? false;
  }

  /** Whether the tolerance is met, and further digits are either not wanted or not to be had. */
  isFinished(progress: Progress): boolean {
    const { tolerance } = this.monitor;
    const { embedding, best } = this.problem;
    this.noInterior?.consider(progress);
    this.exact = this.exactSearch?.find(progress);
    if (this.exact || (!this.isMet && progress.error < this.leastError)) {
      best.assign(embedding.point);
      this.leastError = progress.error;
    }
    if (this.exact) return true;
    if (!this.isMet && !(progress.error <= tolerance)) return false;

    const accuracy = measureAccuracy(embedding, progress);
    const shortfall = this.shortfallOf(accuracy);
    const candidate = { accuracy, shortfall, relativeMu: embedding.relativeMu };
    const isWithin = accuracy.error <= tolerance;
    const isLast = (): boolean => shortfall <= 1 && !this.exactSearch?.wantsMore();
    const isBrisk =
      isWithin && shortfall < TERMINATION.briskProgress * (this.unchecked?.shortfall ?? Infinity);
    if (isBrisk && !this.accepted && !isLast()) {
      best.assign(embedding.point);
      this.leastError = progress.error;
      this.unchecked = candidate;
      return false;
    }
    if (!isBrisk) this.checkBest();
    const isGain = isWithin && this.isGain(progress, accuracy, shortfall);
    if (isGain && shortfall <= 1 && this.endsOnBounds(accuracy)) return true;
    if (isGain && this.accept(candidate, embedding.point)) {
      best.assign(embedding.point);
      return isLast();
    }
    this.checkBest();
    return this.accepted !== undefined && ++this.idleSteps > this.patience(this.accepted);
  }

  /** The last iterate is mostly reported on its bounds, so trying that first spares a check of the interior point. */
  private endsOnBounds(accuracy: Accuracy): boolean {
    const { problem, monitor } = this;
    if (this.exactSearch || monitor.polish || this.movedAt !== undefined) return false;
    this.movedAt = monitor.iterations;
    this.exact = moveOntoBounds(problem, monitor.tolerance);
    if (!this.exact) return false;
    this.exact.strictError = Math.max(this.exact.strictError ?? 0, strictGapOf(problem, accuracy));
    problem.best.assign(problem.saved);
    return true;
  }

  private accept({ accuracy, shortfall, relativeMu }: Candidate, point: Point): boolean {
    const answer = answerAtPoint(this.problem, accuracy, false, point);
    if (answer.error > this.monitor.tolerance) return false;
    this.accepted = { answer, shortfall, relativeMu };
    this.unchecked = undefined;
    this.idleSteps = 0;
    return true;
  }

  private checkBest(): void {
    if (this.unchecked) this.accept(this.unchecked, this.problem.best);
    this.unchecked = undefined;
  }

  /** The accepted optimum, or else the best iterate. */
  finish(): Answer {
    if (this.exact) return this.exact;
    this.checkBest();
    const { problem, monitor, accepted } = this;
    const isInterior = problem.embedding.moveTo(problem.best);
    if (!accepted) return this.bestIterate();
    if (!isInterior) return accepted.answer;
    const answer = monitor.polish ? centre(problem, monitor, accepted.answer) : accepted.answer;
    if (this.exactSearch || this.movedAt === monitor.iterations || monitor.interruption()) return answer;
    const moved = moveOntoBounds(problem, monitor.tolerance);
    return moved ? { ...moved, strictError: answer.strictError } : answer;
  }

  private bestIterate(): Answer {
    const { problem } = this;
    const progress = measureProgress(problem.embedding, problem.units);
    const iterate = answerAtPoint(problem, measureAccuracy(problem.embedding, progress));
    iterate.error = Math.max(iterate.error, TERMINATION.stuckDrift * progress.drift);
    const closed = iterate.error > this.monitor.tolerance ? this.noInterior?.answer() : undefined;
    return closed && closed.error < iterate.error ? closed : iterate;
  }

  private shortfallOf({ strictError, strictResidual, finestGap }: Accuracy): number {
    const { tolerance } = this.monitor;
    if (!this.problem.hasObjective) return strictResidual / tolerance;
    return Math.max(strictError / this.goal, finestGap / tolerance);
  }

  private isGain({ isDrifting }: Progress, { strictResidual }: Accuracy, shortfall: number): boolean {
    const { accepted } = this;
    if (!accepted || shortfall < TERMINATION.briskProgress * accepted.shortfall) return true;
    // A small part of the problem shows no gain until mu has come down to its size, so until then mu's fall counts.
    const { relativeMu } = this.problem.embedding;
    const { tolerance } = this.monitor;
    return (
      shortfall * this.goal > TERMINATION.coarse * tolerance &&
      relativeMu < TERMINATION.briskProgress * accepted.relativeMu &&
      relativeMu > TERMINATION.leastRelativeMu &&
      strictResidual <=
        Math.max(tolerance, TERMINATION.coarse * (accepted.answer.strictResidual ?? Infinity)) &&
      !isDrifting
    );
  }

  /** Steps without gain are given up sooner once all that is sought is a digit beyond the tolerance. */
  private patience({ shortfall }: Accepted): number {
    const { tolerance, polish } = this.monitor;
    if (shortfall * this.goal > TERMINATION.coarse * tolerance) return TERMINATION.coarsePatience;
    return polish || shortfall * this.goal > tolerance ? 1 : 0;
  }
}
