import type { Config } from '@coneyard/runtime';
import { PATIENCE_MS, type Lookahead } from './lookahead.js';
import { ThreadHandle } from './thread-handle.js';

/** Work that was taken ahead met slow work in every thread, and is better off in the queue. */
export class NoFreeThread extends Error {}

/** Only the first thread starts before it is needed. */
export class ThreadPool {
  private readonly all: ThreadHandle[];
  /** The thread used last is used next: its code is warm and it holds the latest sweeps. */
  private readonly idle: ThreadHandle[];
  private readonly waiting = new Set<(thread: ThreadHandle) => void>();
  private readonly idleListeners: (() => void)[] = [];

  constructor(
    config: Config,
    private readonly lookahead: Pick<Lookahead, 'observe'>,
  ) {
    this.all = Array.from({ length: config.threads }, () => new ThreadHandle(config));
    this.idle = [...this.all];
    this.idle.at(-1)?.start();
  }

  get busy(): number {
    return this.all.length - this.idle.length;
  }

  async use<T>(work: (thread: ThreadHandle) => Promise<T>): Promise<T> {
    const thread = this.idle.pop() ?? (await this.nextFree());
    const started = performance.now();
    try {
      return await work(thread);
    } finally {
      this.lookahead.observe(performance.now() - started);
      this.release(thread);
    }
  }

  async someIdle(): Promise<void> {
    if (this.idle.length === 0) await new Promise<void>((resolve) => this.idleListeners.push(resolve));
  }

  close(): void {
    for (const thread of this.all) thread.terminate();
  }

  private release(thread: ThreadHandle): void {
    const [next] = this.waiting;
    if (next) return next(thread);
    this.idle.push(thread);
    for (const listener of this.idleListeners.splice(0)) listener();
  }

  private nextFree(): Promise<ThreadHandle> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.waiting.delete(take);
        reject(new NoFreeThread());
      }, PATIENCE_MS);
      const take = (thread: ThreadHandle) => {
        this.waiting.delete(take);
        clearTimeout(timer);
        resolve(thread);
      };
      this.waiting.add(take);
    });
  }
}
