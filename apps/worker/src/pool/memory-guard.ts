import { SETTINGS, type Config } from '@coneyard/runtime';

const MIB = 2 ** 20;
/** A thread can touch some 50 MB of new memory in this time. */
const LOOK_EVERY_MS = 25;
/** Shares of the limit: above the first, threads are ended one by one, and above the second, all at once. */
const SHORT = 0.85;
const CRITICAL = 0.93;

/** A thread was ended because the worker was about to exceed its memory. */
export class OutOfMemory extends Error {
  constructor(
    limitMb: number,
    /** Nothing else was using the memory, so this work is the cause. */
    readonly wasAlone: boolean,
  ) {
    super(
      `the problem is too large: it needs more than the worker's ${limitMb} MB (${SETTINGS.workerMemoryMb.env})`,
    );
  }
}

export interface GuardedThreads {
  /** The threads that have work, from the first to start it to the last. */
  working(): { isSolving: boolean; terminate(reason: Error): void }[];
  /** Says whether there were any. */
  endIdle(): boolean;
  /** Whether a thread that was ended has yet to give up its memory. */
  isAnyExiting(): boolean;
}

/**
 * Ends threads before the kernel would end the whole process, since no estimate foresees every problem's need. The
 * memory of one thread cannot be measured, so the latest to start goes first: it loses the least work.
 */
export class MemoryGuard {
  /** What the solves together may use. */
  readonly budgetBytes: number;
  private readonly limitMb: number;
  private readonly restingBytes = process.memoryUsage.rss();
  private timer?: NodeJS.Timeout;

  constructor(
    { workerMemoryMb }: Pick<Config, 'workerMemoryMb'>,
    private readonly threads: GuardedThreads,
  ) {
    this.limitMb = workerMemoryMb;
    this.budgetBytes = Math.max(Math.floor(SHORT * workerMemoryMb * MIB - this.restingBytes), MIB);
  }

  /** What the process holds beyond what it started with. */
  get usedBytes(): number {
    return Math.max(process.memoryUsage.rss() - this.restingBytes, 0);
  }

  /** Watches until no thread has work. */
  watch(): void {
    this.timer ??= setInterval(() => this.look(), LOOK_EVERY_MS).unref();
  }

  private look(): void {
    const working = this.threads.working();
    if (working.length === 0) {
      clearInterval(this.timer);
      this.timer = undefined;
      return;
    }
    const share = process.memoryUsage.rss() / (this.limitMb * MIB);
    if (share < SHORT) return;
    const isBeingFreed = this.threads.endIdle() || this.threads.isAnyExiting();
    if (isBeingFreed && share < CRITICAL) return;

    const reason = new OutOfMemory(this.limitMb, working.length === 1 && !isBeingFreed);
    const solving = working.filter((thread) => thread.isSolving);
    for (const thread of share < CRITICAL ? solving.slice(-1) : solving) thread.terminate(reason);
  }
}
