import type { AddressInfo } from 'node:net';
import { createLogger, keepHeapsSmall, succeedsWithin, type Config, type Logger } from '@coneyard/runtime';
import { listen, Store } from '@coneyard/store';
import 'reflect-metadata';
import { ApiKeys } from './access/api-keys.js';
import { JobsService } from './jobs/jobs.service.js';
import { Scheduler } from './schedules/scheduler.js';
import { createApp } from './server.js';
import { WebhookSender } from './webhooks/sender.js';
import { Endings } from './work/endings.js';

const IDLE_SWEEP_MS = 50;

export interface RunningApi {
  url: string;
  /** Lets a worker in this process try the tiny jobs whose callers wait, before they are stored. */
  useLocalWorker(solveQuickly: JobsService['solveQuickly']): void;
  /** Answers the requests it has within the grace period, and cuts off the rest. */
  close(): Promise<void>;
}

/** Starts even while Postgres or the queue is away, and answers 503 until Postgres is there. */
export async function startApi(
  config: Config,
  logger: Logger = createLogger(config, 'api'),
): Promise<RunningApi> {
  keepHeapsSmall();
  const store = new Store(config, logger);
  const app = await createApp(config, logger, store);
  const [keys, endings] = [app.get(ApiKeys), app.get(Endings)];
  const server = app.getHttpServer();
  const announcements = listen(
    config.databaseUrl,
    { ended: (id) => endings.wake(id), keyRevoked: () => keys.forgetAll() },
    () => {
      keys.forgetAll();
      endings.wake();
    },
  );

  async function close(): Promise<void> {
    endings.close();
    const drained = new Promise((resolve) => server.close(resolve));
    // A connection that is kept alive becomes idle only after its last answer.
    const sweeper = setInterval(() => server.closeIdleConnections(), IDLE_SWEEP_MS);
    await succeedsWithin(1000 * config.graceSeconds, drained);
    clearInterval(sweeper);
    server.closeAllConnections();
    await app.close();
    await Promise.all([announcements.close(), store.close()]);
  }

  try {
    await app.listen(config.port, config.host);
  } catch (error) {
    await close();
    throw error;
  }
  store.startUpkeep();
  app.get(Scheduler).start();
  app.get(WebhookSender).start();
  const { address, family, port } = server.address() as AddressInfo;
  const url = `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`;
  logger.info({ url, auth: config.auth }, 'API listening');
  if (config.auth === 'none') logger.warn('keys are off: anyone who reaches this address has full access');

  let closing: Promise<void> | undefined;
  return {
    url,
    useLocalWorker: (solveQuickly) => void (app.get(JobsService).solveQuickly = solveQuickly),
    close: () => (closing ??= close()),
  };
}
