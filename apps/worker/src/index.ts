import { randomUUID } from 'node:crypto';
import { createLogger, keepHeapsSmall, succeedsWithin, type Config, type Logger } from '@coneyard/runtime';
import { listen, Store } from '@coneyard/store';
import type { Context } from './context.js';
import { Dispatcher } from './dispatcher.js';
import { keepAlive } from './heartbeat.js';
import { Lookahead } from './pool/lookahead.js';
import { WorkerMetrics } from './metrics.js';
import { startProbes, type ProbeServer } from './probes.js';
import { ThreadPool } from './pool/thread-pool.js';

/** Time for an interrupted thread to stop or be ended, and for its work to be written back. */
const HAND_BACK_MS = 4000;
const SIGN_OFF_MS = 1000;

export interface RunningWorker {
  id: string;
  threads: number;
  probePort?: number;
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
  const lookahead = new Lookahead(config.threads);
  const threads = new ThreadPool(config, lookahead);
  const metrics = new WorkerMetrics(config.threads, () => threads.busy);
  const context: Context = { workerId, config, store, threads, metrics, logger };
  let closing: Promise<void> | undefined;

  let probes: ProbeServer | undefined;
  try {
    if (config.probePort !== undefined) probes = await startProbes(context, () => closing !== undefined);
  } catch (error) {
    threads.close();
    await store.close();
    throw error;
  }

  const dispatcher = new Dispatcher(context, lookahead);
  const { attempts } = dispatcher;
  const stopped = new AbortController();
  const heartbeat = keepAlive(context, attempts, stopped.signal);
  // A cancellation that is missed here is noticed by the next heartbeat.
  const cancellations = listen(config.databaseUrl, { cancelled: (id) => attempts.interrupt(id) });
  const consumer = store.queue.consume(config.threads, (item) => dispatcher.handle(item));
  lookahead.onResize = consumer.resize;
  store.startUpkeep();
  logger.info({ workerId, threads: config.threads, probePort: probes?.port }, 'worker started');

  async function close(): Promise<void> {
    logger.info({ workerId, attempts: attempts.size }, 'worker stopping');
    const left = consumer.close();
    // A queue that is away cannot be left in good order, and is not waited for.
    const drained = succeedsWithin(SIGN_OFF_MS, left).then(() => attempts.allEnded());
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

  return {
    id: workerId,
    threads: config.threads,
    probePort: probes?.port,
    close: () => (closing ??= close()),
  };
}
