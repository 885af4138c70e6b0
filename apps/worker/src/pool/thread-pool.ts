import type { Config } from '@coneyard/runtime';
import { usableCores } from '@coneyard/runtime/cpu-limit';
import { MemoryGuard } from './memory-guard.js';
import { ThreadHandle } from './thread-handle.js';

/** How long claimed work may wait in this worker, while another worker might be free. */
const PATIENCE_MS = 250;

/** Work that was taken ahead met slow work in every thread, and is better off in the queue. */
export class NoFreeThread extends Error {}

/** Only the first thread starts before it is needed. */
export class ThreadPool {
  readonly memory: MemoryGuard;
  private readonly all: ThreadHandle[];
  /** The thread used last is used next: its code is warm and it holds the latest sweeps. */
  private readonly idle: ThreadHandle[];
  private readonly working = new Set<ThreadHandle>();
  private readonly waiting = new Set<(thread: ThreadHandle) => void>();
  private readonly idleListeners: (() => void)[] = [];
  private readonly cores: number;
  private readonly spareCores = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));

  constructor(config: Config) {
    this.memory = new MemoryGuard(config, {
      working: () => [...this.working],
      endIdle: () => this.endIdle(),
      isAnyExiting: () => this.all.some((thread) => thread.isExiting),
    });
    this.cores = Math.min(config.threads, usableCores());
    const shares = { budgetBytes: this.memory.budgetBytes, spareCores: this.spareCores };
    this.all = Array.from({ length: config.threads }, () => new ThreadHandle(config, shares));
    this.idle = [...this.all];
    this.idle.at(-1)?.start();
  }

  get busy(): number {
    return this.all.length - this.idle.length;
  }

  async use<T>(work: (thread: ThreadHandle) => Promise<T>): Promise<T> {
    const thread = this.idle.pop() ?? (await this.nextFree());
    this.working.add(thread);
    this.shareIdleCores();
    this.memory.watch();
    try {
      return await work(thread);
    } finally {
      this.working.delete(thread);
      this.shareIdleCores();
      this.release(thread);
    }
  }

  async someIdle(): Promise<void> {
    if (this.idle.length === 0) await new Promise<void>((resolve) => this.idleListeners.push(resolve));
  }

  /** Frees the memory of the threads that have no work, and says whether they held any. They start again when needed. */
  endIdle(): boolean {
    const started = this.idle.filter((thread) => thread.isStarted);
    for (const thread of started) thread.terminate();
    return started.length > 0;
  }

  close(): void {
    for (const thread of this.all) thread.terminate();
  }

  private shareIdleCores(): void {
    const busy = Math.max(1, this.working.size);
    Atomics.store(this.spareCores, 0, Math.max(0, Math.floor(this.cores / busy) - 1));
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
