import { optimalAnswer, type Answer } from '../check/answer.js';
import type { Point } from '../memory/point.js';
import type { Monitor } from './monitor.js';
import { measureProgress, type Progress } from './progress.js';
import type { ScaledProblem } from './scaled-problem.js';
import { takeStep } from './step.js';
import { STEP, TERMINATION } from './thresholds.js';

/** Keeps the best iterate, and tells when it is optimal on both the equilibrated data and the user's. */
export class OptimalityTest {
  private bestProgress?: Progress;
  private accepted?: Answer;
  private idleSteps = 0;
  private readonly hasObjective: boolean;

  constructor(
    private readonly problem: ScaledProblem,
    private readonly monitor: Monitor,
  ) {
    const { linear, quadratic } = problem.model;
    this.hasObjective = quadratic.index.length > 0 || linear.some((entry) => entry !== 0);
  }

  /** Whether some iterate has met the tolerance. */
  get isMet(): boolean {
    return this.accepted !== undefined;
  }

  /** Whether the tolerance is met, and further digits are either not wanted or not to be had. */
  isFinished(progress: Progress): boolean {
    const { tolerance, polish } = this.monitor;
    const { embedding, best } = this.problem;
    const previous = this.bestProgress;
    if (
      this.accepted &&
      previous &&
      !(progress.strictError < TERMINATION.briskProgress * previous.strictError)
    ) {
      return (!polish && previous.strictError <= tolerance) || ++this.idleSteps > 1;
    }
    const answer = progress.error <= tolerance ? this.answerAt(embedding.point, progress) : undefined;
    const holds = answer !== undefined && answer.error <= tolerance;
    if (holds || (!this.accepted && (!previous || progress.error < previous.error))) {
      best.assign(embedding.point);
      this.bestProgress = progress;
    }
    if (!holds) return false;
    this.accepted = answer;
    this.idleSteps = 0;
    return progress.strictError <= this.goal || !this.hasObjective;
  }

  /** The accepted optimum, or else the best iterate. */
  finish(): Answer {
    if (this.accepted) return this.monitor.polish ? this.centre(this.accepted) : this.accepted;
    const iterate = this.answerAt(this.problem.best, this.bestProgress);
    iterate.error = Math.max(iterate.error, TERMINATION.stuckDrift * (this.bestProgress?.drift ?? 0));
    return iterate;
  }

  private get goal(): number {
    const { tolerance, polish } = this.monitor;
    const { layout, rowCount } = this.problem.embedding.data;
    const hasCurvedCones = layout.equations.end < rowCount;
    return Math.min(
      hasCurvedCones ? TERMINATION.curvedShare * tolerance : tolerance,
      polish ? TERMINATION.polishedError : Infinity,
    );
  }

  /** On the central path x is off by about mu, and away from it by about the square root of mu. */
  private centre(answer: Answer): Answer {
    const { problem, monitor } = this;
    const { embedding, search, best } = problem;
    embedding.point.assign(best);
    embedding.updateResiduals();
    if (!embedding.cones.scale(embedding.point)) return answer;
    for (let round = 0; round < TERMINATION.centringSteps && !monitor.interruption(); round++) {
      embedding.factorise();
      search.centre();
      const stepLength = takeStep(embedding, search, STEP.centringMargin);
      if (stepLength === 0) break;
      monitor.iterations++;
      embedding.updateResiduals();
      const progress = measureProgress(embedding, problem.units);
      monitor.record(problem.model, progress, embedding.mu, stepLength);
      const centred = this.answerAt(embedding.point, progress);
      if (centred.error > monitor.tolerance) break;
      answer = centred;
    }
    return answer;
  }

  private answerAt(point: Point, progress?: Progress): Answer {
    const solution = this.problem.solutionAt(point);
    // Without an objective, zero multipliers are exactly optimal.
    if (!this.hasObjective) solution.y.fill(0);
    return optimalAnswer(this.problem.model, solution, progress?.error ?? Infinity);
  }
}
