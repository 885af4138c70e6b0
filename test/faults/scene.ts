import { expect, onTestFailed, onTestFinished } from 'vitest';
import { type Stack, type StackOptions, startStack, until } from '../support/index.js';
import { audit, type Findings, NOTHING_AMISS } from './audit.js';
import { openLedger } from './ledger.js';
import { Workload } from './workload.js';

export const LOCK_SECONDS = 2;
export const POINTS_PER_SWEEP = 3000;
/** The same mechanisms as by default, on a shorter clock. */
export const QUICK_RECOVERY = {
  CONEYARD_LOCK_SECONDS: String(LOCK_SECONDS),
  CONEYARD_RECONCILE_SECONDS: '0.2',
  CONEYARD_RUN_SECONDS: '0.1',
};
const WARNING_LEVELS = ['warn', 'error', 'fatal'];

export interface Scene {
  stack: Stack;
  workload: Workload;
  /** Checks that work still moves, then that every job and point has exactly one outcome. */
  expectOneOutcomeEach(expected?: Partial<Findings>): Promise<void>;
}

/** An API and workers on Redis and Postgres, in the middle of a sweep, with single jobs arriving. */
export async function startScene(options: StackOptions = {}): Promise<Scene> {
  const stack = await startStack({
    backend: 'redis',
    workers: 2,
    ...options,
    env: { ...QUICK_RECOVERY, ...options.env },
  });
  onTestFailed(() => {
    for (const { logs, stderr } of stack.processes) {
      console.error(logs.filter(({ level }) => WARNING_LEVELS.includes(level)).slice(-5), stderr);
    }
  });
  await openLedger(stack.databaseUrl);
  const workload = new Workload(() => stack.http, POINTS_PER_SWEEP);
  onTestFinished(async () => {
    void workload.stop();
    await stack.stop();
  });
  await workload.sweepAdvances();
  return {
    stack,
    workload,
    async expectOneOutcomeEach(expected) {
      await workload.sweepAdvances();
      expect(await audit(workload, stack.databaseUrl)).toEqual({ ...NOTHING_AMISS, ...expected });
    },
  };
}

/** Waits until the job is being solved, and returns the worker that has it. */
export async function workerSolving(stack: Stack, jobId: string) {
  const claim = `SELECT worker_id FROM jobs WHERE id = $1 AND state = 'running'`;
  const { worker_id } = await until('the job to start', async () => (await stack.sql(claim, [jobId]))[0]);
  return stack.workers.find(({ id }) => id === worker_id)!;
}
