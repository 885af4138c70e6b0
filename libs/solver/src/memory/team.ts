import { Worker } from 'node:worker_threads';
import type { Kernels } from '../generated/kernels.js';
import { compiledKernels } from './compile.js';

/** A thread takes some 20 ms to start, which a smaller factor would not win back within one solve. */
const LEAST_SHARED_OPERATIONS = 3e7;
/** The same for work that is done once, where a solve factorises many times. */
const LEAST_SHARED_ONCE = 1.5e9;
/** The steps that stay on one thread leave nothing for more to gain. */
const MOST_HELPERS = 7;

/** Given as text, so that it needs no file of its own wherever the solver is bundled. */
const HELPER_PROGRAM = `
  const { module, memory, team, helper } = require('node:worker_threads').workerData;
  const kernels = new WebAssembly.Instance(module, { env: { memory }, host: { outOfMemory() {} } }).exports;
  try {
    kernels.assist(team, helper);
  } catch {
    kernels.reportFailure();
  }`;

let spareCores = (): number => 0;

/** Lets large factorisations in this thread use further cores: as many as `count` gives before each. */
export function useSpareCores(count: () => number): void {
  spareCores = count;
}

/** The threads that help with the factorisations in one memory. One that is late, or never starts, holds nothing up. */
export class Team {
  private started = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly memory: WebAssembly.Memory,
  ) {}

  /** To be called before a factorisation that takes this many operations. */
  prepare(operations: number): void {
    const wanted = operations < LEAST_SHARED_OPERATIONS ? 0 : Math.min(spareCores(), MOST_HELPERS);
    if (wanted <= 0 && this.started === 0) return;
    this.kernels.setHelperCount(Math.max(0, wanted));
    while (this.started < wanted) this.start(this.started++);
  }

  /** To be called before dense work that is done once, and takes this many operations. */
  prepareOnce(operations: number): void {
    if (operations >= LEAST_SHARED_ONCE) this.prepare(operations);
  }

  dismiss(): void {
    if (this.started > 0) this.kernels.dismissTeam();
    this.started = 0;
  }

  private start(helper: number): void {
    const workerData = {
      module: compiledKernels(),
      memory: this.memory,
      team: this.kernels.teamName(),
      helper,
    };
    try {
      new Worker(HELPER_PROGRAM, { eval: true, workerData, execArgv: [] }).on('error', () => {}).unref();
    } catch {
      // The system has no thread to give, and the solving thread takes all the tasks.
    }
  }
}
