import { spawn, type ChildProcessByStdio } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import type { Operations, SolverName } from './protocol.js';

const THREAD_SETTINGS = ['OMP_NUM_THREADS', 'OPENBLAS_NUM_THREADS', 'MKL_NUM_THREADS', 'RAYON_NUM_THREADS'];
const ONE_THREAD = Object.fromEntries(THREAD_SETTINGS.map((name) => [name, '1']));
const DEFAULT_PATIENCE_SECONDS = 600;
const KEPT_ERROR_CHARACTERS = 300;
/** Writing this to Linux's clear_refs resets the process's peak resident size. */
const RESET_PEAK = '5';

interface Running {
  child: ChildProcessByStdio<Writable, Readable, Readable>;
  replies: AsyncIterator<string>;
}

/** A solver in a child process, started when first asked and again after it has died. */
export class SolverProcess {
  private running?: Running;
  private lastErrorOutput = '';

  constructor(
    readonly name: SolverName,
    private readonly commandLine: string[],
    private readonly mayUseThreads = false,
  ) {}

  /** The same solver in a process that has solved nothing. */
  fresh(mayUseThreads = false): SolverProcess {
    return new SolverProcess(this.name, this.commandLine, mayUseThreads);
  }

  get alive(): boolean {
    return this.running !== undefined;
  }

  /** A process that does not answer within `patienceSeconds` is ended. */
  async ask<Op extends keyof Operations>(
    op: Op,
    request: Parameters<Operations[Op]>[0],
    patienceSeconds = DEFAULT_PATIENCE_SECONDS,
  ): Promise<ReturnType<Operations[Op]>> {
    const { child, replies } = (this.running ??= this.start());
    const watchdog = setTimeout(() => {
      this.lastErrorOutput = `no answer in ${patienceSeconds} s`;
      this.stop();
    }, patienceSeconds * 1000);
    child.stdin.write(`${JSON.stringify({ op, ...request })}\n`);
    const line = await replies.next();
    clearTimeout(watchdog);
    if (line.done) {
      this.stop();
      throw new Error(`${this.name} ended: ${this.lastErrorOutput.trim()}`);
    }
    const { value, error } = JSON.parse(line.value);
    if (error) throw new Error(error);
    return value;
  }

  /** Runs `work` and measures how far it lifts the process's resident size. Linux only; elsewhere no figure. */
  async peakDuring<T>(work: () => Promise<T>): Promise<{ value: T; peakBytes?: number }> {
    await this.ask('release', {});
    const folder = `/proc/${this.running?.child.pid}`;
    const peak = () => 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`${folder}/status`, 'utf8'))?.[1]);
    const measurable = process.platform === 'linux';
    if (measurable) writeFileSync(`${folder}/clear_refs`, RESET_PEAK);
    const before = measurable ? peak() : 0;
    const value = await work();
    return { value, peakBytes: measurable && this.alive ? peak() - before : undefined };
  }

  stop(): void {
    this.running?.child.kill('SIGKILL');
    this.running = undefined;
  }

  private start(): Running {
    const [command, ...args] = this.commandLine;
    const env = { ...process.env, ...(this.mayUseThreads ? {} : ONE_THREAD) };
    const child = spawn(command, args, { env, stdio: 'pipe' });
    const remember = (output: unknown) =>
      (this.lastErrorOutput = String(output).slice(-KEPT_ERROR_CHARACTERS));
    child.stderr.on('data', remember);
    child.stdin.on('error', remember);
    child.on('error', remember);
    return { child, replies: createInterface({ input: child.stdout })[Symbol.asyncIterator]() };
  }
}
