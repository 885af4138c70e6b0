import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PACKAGE_ROOT, SETTINGS, threadLimits, type Config } from '@coneyard/runtime';
import { movableBuffers, type Packed } from '@coneyard/store';
import {
  INTERRUPT,
  SIGNAL_COUNT,
  SOLVES_BEGUN,
  type Answers,
  type Message,
  type Task,
  type ThreadData,
} from '../in-thread/protocol.js';

const ENTRY = join(PACKAGE_ROOT, 'dist', 'solve-thread.js');
/** The solver looks at the flag and the clock between steps. One step may outlast these, and is then cut short. */
const INTERRUPT_PATIENCE_MS = 2000;
const LEAST_OVERTIME_MS = 5000;
const OVERTIME_SHARE = 0.1;
const WATCH_EVERY_MS = 500;
/** WebAssembly memory never shrinks, so a thread that has grown past this is replaced. */
const HEAVY_BYTES = 192 * 2 ** 20;
/** A heavy thread is kept this long for the next batch of its sweep. */
const LINGER_MS = 2000;

/** The thread was ended in the middle of a solve. */
export class Terminated extends Error {
  constructor(readonly reason: 'interrupted' | 'overtime') {
    super(reason === 'overtime' ? 'the solve did not stop at its time limit' : 'the solve was interrupted');
  }
}

export interface Watch {
  /** Interrupts the solve. */
  signal: AbortSignal;
  onTrace?(trace: Packed): void;
  /** Called shortly before the thread expects to finish. */
  onEnding?(): void;
}

/** The main thread's hold on one solver thread, which is replaced when it dies or grows large. */
export class ThreadHandle {
  private worker?: Worker;
  private signals!: Int32Array;
  private listener?: { message(message: Message): void; death(error: Error): void };
  private lingering?: NodeJS.Timeout;
  private exiting = 0;

  constructor(
    private readonly config: Pick<Config, 'threadMemoryMb'>,
    private readonly shares: Omit<ThreadData, 'signals'>,
  ) {}

  get isStarted(): boolean {
    return this.worker !== undefined;
  }

  get isSolving(): boolean {
    return this.listener !== undefined;
  }

  get isExiting(): boolean {
    return this.exiting > 0;
  }

  start(): Worker {
    if (this.worker) return this.worker;
    this.signals = new Int32Array(new SharedArrayBuffer(SIGNAL_COUNT * Int32Array.BYTES_PER_ELEMENT));
    const worker = new Worker(ENTRY, {
      workerData: { signals: this.signals, ...this.shares } satisfies ThreadData,
      resourceLimits: threadLimits(this.config, 'solver'),
    });
    const die = (error: Error) => this.worker === worker && this.terminate(error);
    worker.on('message', (message) => this.worker === worker && this.listener?.message(message));
    worker.on('error', (error) => die(this.explain(error)));
    worker.on('exit', (code) => die(new Error(`the solver thread exited with code ${code}`)));
    return (this.worker = worker);
  }

  /** Rejects with `Terminated`, or with the reason why the thread crashed. */
  async run<T extends Task>(task: T, { signal, onTrace, onEnding }: Watch): Promise<Answers[T['type']]> {
    if (signal.aborted) throw new Terminated('interrupted');
    clearTimeout(this.lingering);
    const worker = this.start();
    this.signals.fill(0);
    const stopWatching = this.watch(task, signal);
    try {
      return await new Promise((resolve, reject) => {
        this.listener = {
          death: reject,
          message: (message) => {
            if ('trace' in message) return onTrace?.(message.trace);
            if ('isEnding' in message) return onEnding?.();
            resolve(message.answer as Answers[T['type']]);
            if (message.memoryBytes > HEAVY_BYTES) this.shed(task);
          },
        };
        worker.postMessage(task, movableBuffers(task));
      });
    } finally {
      this.listener = undefined;
      stopWatching();
    }
  }

  terminate(reason: Error = new Terminated('interrupted')): void {
    clearTimeout(this.lingering);
    this.listener?.death(reason);
    if (!this.worker) return;
    this.exiting++;
    void this.worker.terminate().finally(() => this.exiting--);
    this.worker = undefined;
  }

  private shed(lastTask: Task): void {
    const replace = () => {
      this.terminate();
      this.start();
    };
    if (lastTask.type !== 'batch') replace();
    else this.lingering = setTimeout(replace, LINGER_MS);
  }

  private watch(task: Task, signal: AbortSignal): () => void {
    const { signals } = this;
    // A group is interrupted long before any time limit.
    const limitMs = 1000 * (task.type === 'group' ? Infinity : (task.options.timeLimitSeconds ?? Infinity));
    const allowedMs = limitMs + Math.max(LEAST_OVERTIME_MS, OVERTIME_SHARE * limitMs);
    let solve = { number: 0, deadline: Infinity };
    let interruptDeadline = Infinity;

    const interrupt = () => {
      Atomics.store(signals, INTERRUPT, 1);
      interruptDeadline = performance.now() + INTERRUPT_PATIENCE_MS;
    };
    let lastLook = performance.now();
    const timer = setInterval(() => {
      const now = performance.now();
      // A process that was frozen gives its thread the chance to notice the time for itself.
      const wasFrozen = now - lastLook > LEAST_OVERTIME_MS;
      lastLook = now;
      const number = Atomics.load(signals, SOLVES_BEGUN);
      if (number !== solve.number) solve = { number, deadline: now + allowedMs };
      if (now > interruptDeadline) this.terminate();
      else if (now > solve.deadline && !wasFrozen) this.terminate(new Terminated('overtime'));
    }, WATCH_EVERY_MS);
    signal.addEventListener('abort', interrupt);

    return () => {
      clearInterval(timer);
      signal.removeEventListener('abort', interrupt);
    };
  }

  private explain(error: NodeJS.ErrnoException): Error {
    const message =
      error.code === 'ERR_WORKER_OUT_OF_MEMORY'
        ? `the solver thread ran out of memory at ${this.config.threadMemoryMb} MB (${SETTINGS.threadMemoryMb.env})`
        : `the solver thread crashed: ${error.message}`;
    return Object.assign(new Error(message), { stack: error.stack });
  }
}
