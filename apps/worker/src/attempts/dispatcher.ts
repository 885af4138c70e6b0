import { occasionalWarning } from '@coneyard/runtime';
import { isOutage, throughOutage } from '@coneyard/store';
import { OutOfMemory } from '../pool/memory-guard.js';
import { NoFreeThread } from '../pool/thread-pool.js';
import { attemptBatch } from './attempt-batch.js';
import { attemptJob, recordJob } from './attempt-job.js';
import type { Context, Recording } from './context.js';
import { HeldAttempts, type ClaimedWork, type HeldAttempt } from './held-attempts.js';
import { tryInGroups, type QuickAnswer } from './quick-jobs.js';

/** Outcomes that may wait to be written, for each thread, before the worker slows down for Postgres. */
const ATTEMPTS_PER_THREAD = { job: 128, batch: 4 };

type QuickTry = Promise<QuickAnswer | undefined>;

/** The stages of an attempt. Each is reported once. */
export interface Progress {
  /** Its thread is free or about to be, after this much work. */
  onEnding(threadMs: number): void;
  /** Its thread has let go of it. */
  onSolved(): void;
  onRecorded(): void;
}

/** Takes claimed work through solving and recording. */
export class Dispatcher {
  readonly attempts: HeldAttempts;
  private isHandingBack = false;
  private readonly closed = new AbortController();

  /** Attempts whose outcome Postgres has refused, and that will be written again. */
  private readonly unwritten = new Set<HeldAttempt>();
  private readonly warn: (error: unknown) => void;

  constructor(private readonly context: Context) {
    this.warn = occasionalWarning(
      context.logger,
      'an outcome could not be written, and is kept until it can',
    );
    this.attempts = new HeldAttempts(context.store);
  }

  /** Whether so many outcomes wait for Postgres that no more work should be claimed. */
  get isBehind(): boolean {
    const { job, batch } = this.attempts.counts;
    return job / ATTEMPTS_PER_THREAD.job + batch / ATTEMPTS_PER_THREAD.batch > this.context.config.threads;
  }

  /** Whether Postgres is refusing an outcome. It may answer probes all the same, as when its disk is full. */
  get isStalled(): boolean {
    return this.unwritten.size > 0;
  }

  /** Small jobs go to a thread up to `groupSize` at a time. */
  begin(claimed: ClaimedWork[], groupSize: number, progressOf: (work: ClaimedWork) => Progress): void {
    const tries = tryInGroups(claimed, this.isHandingBack ? 1 : groupSize, this.context);
    for (const work of claimed) void this.carryOut(work, progressOf(work), tries.get(work));
  }

  /** Interrupts all work, so that it returns to the queue, and begins no more. */
  handBack(): void {
    this.isHandingBack = true;
    this.attempts.interrupt();
  }

  /** Returns to the queue what a claim took whose answer never came. No claim may be under way. */
  async handBackUnknown(): Promise<void> {
    const { store, workerId } = this.context;
    for (const attempt of await store.leases.heldByWorker(workerId)) {
      if (!this.attempts.has(attempt)) await store.attemptsAt(attempt.kind).handBack(attempt);
    }
  }

  /** Gives up on outcomes that are still waiting for Postgres. */
  close(): void {
    this.closed.abort();
  }

  /** If the outcome is never written, the lease runs out and the reconciler brings the work back. */
  private async carryOut(work: ClaimedWork, progress: Progress, quickTry?: QuickTry): Promise<void> {
    const attempt = this.attempts.begin(work);
    if (this.isHandingBack) attempt.interruption.abort();
    if (work.kind === 'job') this.context.logger.debug({ jobId: work.id }, 'job started');
    const recording = await this.solve(attempt, work, progress, quickTry);
    const { signal } = this.closed;
    await throughOutage(() => this.record(attempt, recording), signal)
      .catch((error) => throughOutage(this.afterFailure(attempt, error), signal))
      .catch((err) => this.context.logger.error({ ...idsOf(attempt), err }, 'an outcome was not recorded'));
    this.unwritten.delete(attempt);
    this.attempts.end(attempt);
    progress.onRecorded();
  }

  private async record(attempt: HeldAttempt, recording: Recording): Promise<void> {
    try {
      await recording();
    } catch (error) {
      if (isOutage(error)) this.warn(error);
      this.unwritten.add(attempt);
      throw error;
    }
  }

  private async solve(
    attempt: HeldAttempt,
    work: ClaimedWork,
    progress: Progress,
    quickTry?: QuickTry,
  ): Promise<Recording> {
    const { context } = this;
    let started: number | undefined;
    let hasEnded = false;
    const onEnding = () => {
      if (!hasEnded) progress.onEnding(started === undefined ? 0 : performance.now() - started);
      hasEnded = true;
    };
    try {
      const quick = quickTry && (await quickTry);
      if (quick) {
        started = performance.now() - quick.threadMs;
        return () => recordJob(attempt, quick.answer, context);
      }
      return await context.threads.use((thread) => {
        started = performance.now();
        if (work.suspect) context.threads.endIdle();
        return work.kind === 'job'
          ? attemptJob(attempt, work, thread, context)
          : attemptBatch(attempt, work, thread, context, onEnding);
      });
    } catch (error) {
      return this.afterFailure(attempt, error as Error);
    } finally {
      progress.onSolved();
      // If this found no thread, work that was claimed in its place now would only be handed back as well.
      if (started === undefined) void context.threads.someIdle().then(onEnding);
      else onEnding();
    }
  }

  private afterFailure(attempt: HeldAttempt, err: Error): Recording {
    const { store, metrics, logger } = this.context;
    const attempts = store.attemptsAt(attempt.kind);
    if (attempt.interruption.signal.aborted || err instanceof NoFreeThread)
      return () => attempts.handBack(attempt);
    if (err instanceof OutOfMemory && !err.wasAlone) {
      logger.warn(idsOf(attempt), 'memory ran short; the work is stopped, and will run alone');
      return () => attempts.handBack(attempt, { suspect: true });
    }

    metrics.crashes.inc();
    const aftermath = err instanceof OutOfMemory ? ({ retry: 'never', suspect: true } as const) : {};
    return async () => {
      const outcome = await attempts.lose(attempt, err.message, aftermath);
      if (outcome === 'failed') metrics.failed(attempt.kind === 'job' ? 'job' : 'point');
      logger.warn({ ...idsOf(attempt), outcome, err }, 'an attempt crashed');
    };
  }
}

function idsOf({ kind, id, subject }: HeldAttempt): object {
  return kind === 'job' ? { jobId: id } : { batchId: id, sweepId: subject };
}
