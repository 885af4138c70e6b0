import { randomUUID } from 'node:crypto';
import { createLogger, keepHeapsSmall, succeedsWithin, type Config, type Logger } from '@coneyard/runtime';
import { listen, Store, type JobOutcome, type NewJob } from '@coneyard/store';
import type { Context } from './attempts/context.js';
import { Dispatcher } from './attempts/dispatcher.js';
import { QuickSolver } from './attempts/quick-solver.js';
import { keepAlive } from './heartbeat.js';
import { Intake } from './intake/intake.js';
import { WorkerMetrics } from './attempts/metrics.js';
import { startProbes, type ProbeServer } from './probes.js';
import { ThreadPool } from './pool/thread-pool.js';

/** Time for an interrupted thread to stop or be ended, and for its work to be written back. */
const HAND_BACK_MS = 4000;
const SIGN_OFF_MS = 1000;

export interface RunningWorker {
  id: string;
  threads: number;
  probePort?: number;
  /** Solves a job that has not been stored, if the worker is idle and that takes only a moment. */
  solveQuickly(job: NewJob): Promise<JobOutcome | undefined>;
  /** Takes no more work, finishes what it has within the grace period, and hands back the rest. */
  close(): Promise<void>;
}

/** Starts even while Postgres or the queue is away, and takes work once they are there. */
export async function startWorker(
  config: Config,
  logger: Logger = createLogger(config, 'worker'),
): Promise<RunningWorker> {
  keepHeapsSmall();
  const workerId = randomUUID();
  const store = new Store(config, logger);
  const threads = new ThreadPool(config);
  const metrics = new WorkerMetrics(config.threads, () => threads.busy);
  const context: Context = { workerId, config, store, threads, metrics, logger };
  const dispatcher = new Dispatcher(context);
  let closing: Promise<void> | undefined;
  const state = { isStopping: () => closing !== undefined, isStalled: () => dispatcher.isStalled };

  let probes: ProbeServer | undefined;
  try {
    if (config.probePort !== undefined) probes = await startProbes(context, state);
  } catch (error) {
    threads.close();
    await store.close();
    throw error;
  }

  const { attempts } = dispatcher;
  const stopped = new AbortController();
  const heartbeat = keepAlive(context, attempts, stopped.signal);
  // A cancellation that is missed here is noticed by the next heartbeat.
  const cancellations = listen(config.databaseUrl, { cancelled: (id) => attempts.interrupt(id) });
  const intake = new Intake(context, dispatcher);
  const consumer = store.queue.consume(() => intake.wake());
  store.startUpkeep();
  logger.info(
    { workerId, threads: config.threads, memoryMb: config.workerMemoryMb, probePort: probes?.port },
    'worker started',
  );

  async function close(): Promise<void> {
    logger.info({ workerId, attempts: attempts.size }, 'worker stopping');
    const drained = intake.stop().then(() => attempts.allEnded());
    const left = consumer.close();
    await succeedsWithin(1000 * config.graceSeconds, drained);
    dispatcher.handBack();
    await succeedsWithin(HAND_BACK_MS, drained);

    dispatcher.close();
    threads.close();
    stopped.abort();
    await Promise.all([succeedsWithin(SIGN_OFF_MS, Promise.all([heartbeat, left])), cancellations.close()]);
    await store.close();
    probes?.close();
    logger.info({ workerId }, 'worker stopped');
  }

  const quickSolver = new QuickSolver(context);
  return {
    id: workerId,
    solveQuickly: async (job) => (closing ? undefined : quickSolver.solve(job)),
    threads: config.threads,
    probePort: probes?.port,
    close: () => (closing ??= close()),
  };
}
