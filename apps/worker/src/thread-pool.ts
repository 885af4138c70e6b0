import type { Config } from '@coneyard/store';
import { SolverThread } from './solver-thread.js';

/**
 * The queue hands over no more work than there are threads, so one is always free. Only the first starts
 * before it is needed.
 */
export class ThreadPool {
  private readonly all: SolverThread[];
  /** The thread used last is used next: its code is warm and it holds the latest sweeps. */
  private readonly idle: SolverThread[];

  constructor(config: Config) {
    this.all = Array.from({ length: config.threads }, () => new SolverThread(config));
    this.idle = [...this.all];
    this.idle.at(-1)?.start();
  }

  get busy(): number {
    return this.all.length - this.idle.length;
  }

  async use<T>(work: (thread: SolverThread) => Promise<T>): Promise<T> {
    const thread = this.idle.pop();
    if (!thread) throw new Error('no solver thread is free');
    try {
      return await work(thread);
    } finally {
      this.idle.push(thread);
    }
  }

  close(): void {
    for (const thread of this.all) thread.terminate();
  }
}
