import { throughOutage, type WorkItem } from '@coneyard/store';
import { attemptJob } from './attempt-job.js';
import { attemptBatch } from './attempt-batch.js';
import type { Context, Recording } from './context.js';
import { HeldAttempts, type HeldAttempt } from './held-attempts.js';
import type { Lookahead } from './pool/lookahead.js';
import { NoFreeThread } from './pool/thread-pool.js';

/** Outcomes that may wait to be written, for each thread, before the worker slows down for Postgres. */
const ATTEMPTS_PER_THREAD = { job: 64, batch: 4 };

/** Takes each queue entry through claim, solve and record. */
export class Dispatcher {
  readonly attempts: HeldAttempts;
  private isHandingBack = false;
  private readonly closed = new AbortController();

  constructor(
    private readonly context: Context,
    private readonly lookahead: Lookahead,
  ) {
    this.attempts = new HeldAttempts(context.store);
  }

  /**
   * Returns once the thread is free or about to be, and writes the outcome meanwhile. The queue may forget the entry
   * by then: if the write never happens, the lease runs out and the reconciler brings the work back.
   */
  async handle(item: WorkItem): Promise<void> {
    if (this.isHandingBack) return;
    const attempt = this.attempts.begin(item);
    let onEnding!: () => void;
    const ending = new Promise<void>((resolve) => (onEnding = resolve));
    const ended = this.solveAndRecord(attempt, onEnding);
    await ending;
    if (this.attempts.size > ATTEMPTS_PER_THREAD[item.kind] * this.context.config.threads) await ended;
  }

  /** Interrupts all work, so that it returns to the queue, and begins no more. */
  handBack(): void {
    this.isHandingBack = true;
    this.attempts.interrupt();
  }

  /** Gives up on outcomes that are still waiting for Postgres. */
  close(): void {
    this.closed.abort();
  }

  private async solveAndRecord(attempt: HeldAttempt, onEnding: () => void): Promise<void> {
    const solve = attempt.kind === 'job' ? attemptJob : attemptBatch;
    let ready = Promise.resolve();
    const recording = await this.lookahead
      .inGroup(() => solve(attempt, this.context, onEnding))
      .catch((error) => {
        // Taking another entry now would only be to hand that back as well.
        if (error instanceof NoFreeThread) ready = this.context.threads.someIdle();
        return this.afterFailure(attempt, error);
      });
    void ready.then(onEnding);
    if (recording) {
      const { signal } = this.closed;
      await throughOutage(recording, signal)
        .catch((error) => throughOutage(this.afterFailure(attempt, error), signal))
        .catch((err) => this.context.logger.error({ ...idsOf(attempt), err }, 'an outcome was not recorded'));
    }
    this.attempts.end(attempt);
  }

  private afterFailure(attempt: HeldAttempt, err: Error): Recording {
    const { store, metrics, logger } = this.context;
    const attempts = store.attemptsAt(attempt.kind);
    if (attempt.interruption.signal.aborted || err instanceof NoFreeThread)
      return () => attempts.handBack(attempt);

    metrics.crashes.inc();
    return async () => {
      const outcome = await attempts.lose(attempt, err.message);
      if (outcome === 'failed') metrics.failed(attempt.kind === 'job' ? 'job' : 'point');
      logger.warn({ ...idsOf(attempt), outcome, err }, 'an attempt crashed');
    };
  }
}

function idsOf({ kind, id, subject }: HeldAttempt): object {
  return kind === 'job' ? { jobId: id } : { batchId: id, sweepId: subject };
}
