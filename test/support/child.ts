import {
  type ChildProcessWithoutNullStreams,
  spawn,
  type SpawnOptionsWithoutStdio,
} from 'node:child_process';
import { until } from './until.js';

export interface Finished {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface ChildOptions extends SpawnOptionsWithoutStdio {
  /** Written to standard input, which is then closed. */
  input?: string | Uint8Array;
}

/** The settings of whoever runs the tests must not point them at a real deployment. */
const PRODUCT_VARIABLE = /^(CONEYARD_|DATABASE_URL$|REDIS_URL$)/;
/** On a busy machine, a process can take a minute just to start. */
const OUTPUT_TIMEOUT_MS = 120_000;
const SHOWN_OUTPUT_CHARACTERS = 3000;

const running = new Set<Child>();
process.once('exit', () => running.forEach((child) => child.signal('SIGKILL')));

/** A process whose output is kept. `env` adds to this process's environment. */
export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  readonly finished: Promise<Finished>;
  stdout = '';
  stderr = '';

  constructor(command: string, args: string[], { env, input, ...options }: ChildOptions = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !PRODUCT_VARIABLE.test(name));
    this.process = spawn(command, args, { ...options, env: { ...Object.fromEntries(inherited), ...env } });
    running.add(this);
    this.process.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.process.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.process.on('error', (error) => (this.stderr += error.message));
    // A process may exit without reading its input.
    this.process.stdin.on('error', () => {}).end(input);
    this.finished = new Promise((resolve) => {
      this.process.once('close', (code, signal) => {
        running.delete(this);
        resolve({ code, signal, stdout: this.stdout, stderr: this.stderr });
      });
    });
  }

  get pid(): number {
    return this.process.pid!;
  }

  get isRunning(): boolean {
    return running.has(this);
  }

  get output(): string {
    return this.stdout + this.stderr;
  }

  /** The complete JSON lines of standard output. */
  get logs(): Record<string, any>[] {
    const lines = this.stdout.split('\n').slice(0, -1);
    return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  waitForOutput(pattern: RegExp, timeoutMs?: number): Promise<RegExpExecArray> {
    return this.waitFor(String(pattern), () => pattern.exec(this.output), timeoutMs);
  }

  waitForLog(message: string): Promise<Record<string, any>> {
    return this.waitFor(`"${message}"`, () => this.logs.find((line) => line.msg === message));
  }

  signal(signal: NodeJS.Signals): void {
    this.process.kill(signal);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Finished> {
    this.signal(signal);
    return this.finished;
  }

  private async waitFor<T>(what: string, find: () => T, timeoutMs = OUTPUT_TIMEOUT_MS) {
    const check = () => {
      const found = find();
      if (!found && !this.isRunning) throw new Error(`exited before printing ${what}`);
      return found;
    };
    return until(what, check, timeoutMs).catch((error) => {
      const tail = this.output.slice(-SHOWN_OUTPUT_CHARACTERS);
      throw new Error(`${this.process.spawnargs.join(' ')}: ${error.message}\n${tail}`);
    });
  }
}
