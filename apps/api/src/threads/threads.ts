import { fork, type ChildProcess } from 'node:child_process';
import { constants, getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { InputError, type Limits } from '@coneyard/models';
import { PACKAGE_ROOT, threadLimits, type Config } from '@coneyard/runtime';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Piscina } from 'piscina';
import { HttpProblem } from '../http/problem.js';
import { limitsOf } from '../limits.js';
import { CONFIG } from '../tokens.js';
import { FairQueue } from './fair-queue.js';
import {
  bytesIn,
  LIGHT_BYTES,
  loadOf,
  type Answer,
  type Call,
  type PipedCall,
  type TaskInput,
  type TaskName,
  type TaskOutput,
} from './protocol.js';

const ENTRY = join(PACKAGE_ROOT, 'dist', 'api-thread.js');
/** A second one, so that one slow input does not hold up the rest. */
const THREADS = 2;
const PROCESSES = 2;
const IDLE_THREAD_MS = 30_000;
const IDLE_PROCESS_MS = 10_000;
/** V8 aborts when its heap is full, and the kernel kills when the container's memory is. */
const OUT_OF_MEMORY_SIGNALS = ['SIGABRT', 'SIGKILL', 'SIGTRAP', 'SIGILL'];

/**
 * Parses and prints away from the event loop. Small inputs go to a pool of threads. A large one gets a process:
 * its memory all comes back, and a heap that fills inside JSON.parse can take a thread's whole process with it.
 */
@Injectable()
export class Threads implements OnApplicationShutdown {
  private readonly pool: Piscina<Call, Answer | undefined>;
  private readonly forThreads = new FairQueue(THREADS);
  private readonly forProcesses = new FairQueue(PROCESSES);
  private readonly processes = new Set<ChildProcess>();
  private spare?: { child: ChildProcess; expiry: NodeJS.Timeout };
  readonly limits: Limits;

  constructor(@Inject(CONFIG) private readonly config: Config) {
    this.limits = limitsOf(config);
    this.pool = new Piscina({
      filename: ENTRY,
      minThreads: 1,
      maxThreads: THREADS,
      idleTimeout: IDLE_THREAD_MS,
      recordTiming: false,
      resourceLimits: threadLimits(config, 'reader'),
    });
  }

  async run<Name extends TaskName>(
    project: string,
    name: Name,
    input: TaskInput<Name>,
  ): Promise<TaskOutput<Name>> {
    const call = { name, input, limits: this.limits };
    const answer =
      (loadOf(call).bytes <= LIGHT_BYTES &&
        (await this.forThreads.add(project, () => this.inThread(call)))) ||
      (await this.forProcesses.add(project, () => this.inProcess(call)));
    if ('output' in answer) return answer.output as TaskOutput<Name>;
    throw 'failure' in answer ? answer.failure : Object.assign(new InputError(''), answer.refusal);
  }

  /** A process takes a quarter of a second to start, which it can do while a large input is still on its way. */
  expect(bytes: number): void {
    if (bytes <= LIGHT_BYTES || this.processes.size >= PROCESSES || this.spare) return;
    const child = this.startProcess();
    const expiry = setTimeout(() => this.takeSpare()?.kill(), IDLE_PROCESS_MS).unref();
    this.spare = { child, expiry };
  }

  async onApplicationShutdown(): Promise<void> {
    for (const child of this.processes) child.kill();
    await this.pool.destroy();
  }

  private inThread(call: Call): Promise<Answer | undefined> {
    // Posting a view copies all of the memory behind it.
    const copies = bytesIn(call.input)
      .filter(([, bytes]) => bytes.buffer.byteLength > bytes.length + Buffer.poolSize)
      .map(([field, bytes]) => [field, new Uint8Array(bytes)]);
    return this.pool
      .run({ ...call, input: { ...call.input, ...Object.fromEntries(copies) } })
      .catch((error) => {
        throw error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? this.outOfMemory() : error;
      });
  }

  private async inProcess(call: Call): Promise<Answer> {
    const child = this.takeSpare() ?? this.startProcess();
    try {
      return await this.converse(child, call);
    } finally {
      child.kill();
    }
  }

  private startProcess(): ChildProcess {
    const child = fork(ENTRY, {
      execArgv: [`--max-old-space-size=${this.config.threadMemoryMb}`],
      serialization: 'advanced',
      stdio: ['pipe', 'ignore', 'ignore', 'ipc'],
    });
    const forget = () => {
      this.processes.delete(child);
      if (this.spare?.child === child) this.takeSpare();
    };
    this.processes.add(child.on('exit', forget).on('error', forget));
    // Small requests get the cores first.
    if (child.pid) setPriority(child.pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
    return child;
  }

  private takeSpare(): ChildProcess | undefined {
    const { child, expiry } = this.spare ?? {};
    clearTimeout(expiry);
    this.spare = undefined;
    return child;
  }

  private converse(child: ChildProcess, call: Call): Promise<Answer> {
    const parts = bytesIn(call.input);
    const piped: PipedCall = {
      ...call,
      input: { ...call.input, ...Object.fromEntries(parts.map(([field]) => [field, undefined])) },
      lengths: parts.map(([field, bytes]) => [field, bytes.length]),
    };
    return new Promise((resolve, reject) => {
      child.on('message', resolve).on('error', reject);
      child.on('exit', (code, signal) => {
        const isOutOfMemory = OUT_OF_MEMORY_SIGNALS.includes(signal ?? '') || code === 134;
        reject(isOutOfMemory ? this.outOfMemory() : new Error(`the parser ended with ${signal ?? code}`));
      });
      child.send(piped);
      // The pipe takes the bytes without a copy. If it breaks, the exit tells why.
      const pipe = child.stdin?.on('error', () => {});
      for (const [, bytes] of parts) pipe?.write(bytes);
      pipe?.end();
    });
  }

  private outOfMemory(): HttpProblem {
    const detail = `reading this needs more memory than the limit of ${this.config.threadMemoryMb} MB`;
    return new HttpProblem(413, detail, { limit: 'threadMemoryMb' });
  }
}
