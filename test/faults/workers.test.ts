import { describe, expect, test } from 'vitest';
import { hasRedis, type Stack, until, type WorkerProcess } from '../support/index.js';
import { LOCK_SECONDS, startScene, workerSolving } from './scene.js';
import { slowProblem } from './slow-problem.js';

/** Takes a second or more, which is long enough to be caught in the act. */
const SLOW_ROWS = 3000;
const slowJob = { problem: slowProblem(SLOW_ROWS) };

const jobOf = (stack: Stack, id: string) => stack.http.ended(`/v1/jobs/${id}`, 200_000);

async function heldBatches(stack: Stack, worker: WorkerProcess): Promise<number> {
  return (await stack.sql(`SELECT FROM sweep_runs WHERE worker_id = $1 AND state = 'running'`, [worker.id]))
    .length;
}

/** Freezes the worker at a moment when it holds a batch of a sweep. */
async function freezeInBatch(stack: Stack, worker: WorkerProcess): Promise<void> {
  await until('the worker to hold a batch', async () => {
    worker.signal('SIGSTOP');
    if (await heldBatches(stack, worker)) return true;
    worker.signal('SIGCONT');
  });
}

describe.skipIf(!hasRedis)('every job and point gets one outcome when a worker', () => {
  test.each(['redis', 'postgres'] as const)('is killed, with the queue in %s', async (backend) => {
    const { stack, workload, expectOneOutcomeEach } = await startScene({ backend });
    const id = await workload.submitJob(slowJob);
    const solving = await workerSolving(stack, id);
    const sweeping = stack.workers.find((worker) => worker !== solving)!;
    solving.signal('SIGKILL');
    await freezeInBatch(stack, sweeping);
    sweeping.signal('SIGKILL');

    await stack.startWorker();
    expect(await jobOf(stack, id)).toMatchObject({ state: 'completed', attempts: 2 });
    await expectOneOutcomeEach();
  });

  test('is frozen past its lock in a job, and resumes after another has finished it', async () => {
    const { stack, workload, expectOneOutcomeEach } = await startScene();
    const id = await workload.submitJob(slowJob);
    const frozen = await workerSolving(stack, id);
    frozen.signal('SIGSTOP');
    const outcome = await jobOf(stack, id);
    const solution = await stack.http.read(`/v1/jobs/${id}/solution`);
    expect(outcome).toMatchObject({ state: 'completed', attempts: 2 });

    frozen.signal('SIGCONT');
    // Left alone, it has to get past its stale job and take new work.
    await stack.workers.find((worker) => worker !== frozen)!.stop();
    await expectOneOutcomeEach();
    expect(await jobOf(stack, id)).toEqual(outcome);
    expect(await stack.http.read(`/v1/jobs/${id}/solution`)).toEqual(solution);
  });

  test('is frozen past its lock in a batch, and resumes after another has taken the points', async () => {
    const { stack, workload, expectOneOutcomeEach } = await startScene();
    const [frozen, other] = stack.workers;
    await freezeInBatch(stack, frozen);
    const begun = workload.sweeps.map(({ id }) => id);
    for (const id of begun) await stack.http.ended(`/v1/sweeps/${id}`);

    frozen.signal('SIGCONT');
    await other.stop();
    await expectOneOutcomeEach();
  });

  test('gets SIGTERM with time to finish: it takes nothing new', async () => {
    const env = { CONEYARD_GRACE_SECONDS: '200' };
    const { stack, workload, expectOneOutcomeEach } = await startScene({ workers: 1, env });
    const id = await workload.submitJob(slowJob);
    const leaving = await workerSolving(stack, id);
    const waiting = await workload.submitJob({ problem: slowProblem(10), priority: 100 });

    expect(await leaving.stop('SIGTERM')).toMatchObject({ code: 0 });
    expect(await stack.http.read(`/v1/jobs/${id}`)).toMatchObject({ state: 'completed', attempts: 1 });
    expect(await stack.http.read(`/v1/jobs/${waiting}`)).toMatchObject({ state: 'queued', attempts: 0 });
    await stack.startWorker();
    await expectOneOutcomeEach();
  });

  test('gets SIGTERM with no time to finish: it hands back without using an attempt', async () => {
    // With one attempt allowed, anything that the stop used up would fail. The long lock rules out its expiry.
    const env = { CONEYARD_GRACE_SECONDS: '0.01', CONEYARD_MAX_ATTEMPTS: '1', CONEYARD_LOCK_SECONDS: '300' };
    const { stack, workload, expectOneOutcomeEach } = await startScene({ env });
    const id = await workload.submitJob(slowJob);
    await workerSolving(stack, id);

    for (const { code } of await Promise.all(stack.workers.map((worker) => worker.stop('SIGTERM')))) {
      expect(code).toBe(0);
    }
    expect(await stack.http.read(`/v1/jobs/${id}`)).toMatchObject({ state: 'queued', attempts: 0 });
    for (const worker of stack.workers) expect(await heldBatches(stack, worker)).toBe(0);
    await stack.startWorker();
    expect(await jobOf(stack, id)).toMatchObject({ state: 'completed', attempts: 1 });
    await expectOneOutcomeEach();
  });

  test('solves for longer than the lock', async () => {
    const { stack, workload, expectOneOutcomeEach } = await startScene();
    // The problem grows until it is slow enough on this machine.
    for (let rows = SLOW_ROWS, seconds = 0; seconds < 2 * LOCK_SECONDS; rows = Math.round(rows * 1.4)) {
      const job = await jobOf(stack, await workload.submitJob({ problem: slowProblem(rows) }));
      expect(job).toMatchObject({ state: 'completed', attempts: 1 });
      seconds = job.solveSeconds;
    }
    await expectOneOutcomeEach();
  });

  test('has its thread crashed by the same job every time', async () => {
    const { stack, workload, expectOneOutcomeEach } = await startScene({ workers: 1 });
    await stack.workers[0].stop();
    const worker = await stack.startWorker({ CONEYARD_THREAD_MEMORY_MB: '48' });
    const count = 1_000_000;
    const names = Array.from({ length: count }, (_, index) => `a variable with a long name, ${index}`);
    const problem = {
      objective: { sense: 'minimize', linear: new Array(count).fill(0) },
      variables: { count, names },
    };

    const job = await jobOf(stack, await workload.submitJob({ problem }));
    expect(job).toMatchObject({ state: 'failed', attempts: 3, error: expect.stringMatching(/memory/i) });
    await expectOneOutcomeEach({ failed: 1 });
    expect(worker.isRunning).toBe(true);
  });
});
