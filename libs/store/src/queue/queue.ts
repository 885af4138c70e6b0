import { MAX_PRIORITY } from '@coneyard/models';
import { type Config, occasionalWarning, pause, succeedsWithin, type Logger } from '@coneyard/runtime';
import { createPostgresBackend, Queue as BullQueue, Worker as BullWorker, type BackendFactory } from 'bullmq';
import { Redis } from 'ioredis';
import { connectionSettings } from '../postgres/database.js';

/** A job, or a batch of a sweep's points. */
export type WorkKind = 'job' | 'batch';

export interface WorkItem {
  kind: WorkKind;
  id: string;
}

export interface QueueEntry extends WorkItem {
  priority: number;
  delivery: number;
}

export interface Consumer {
  /** Sets how many entries are handled at once. */
  resize(concurrency: number): void;
  /** Takes no more work, and resolves when the handlers have returned. */
  close(): Promise<void>;
}

const QUEUE_NAME = 'work';
const RETRY_MS = 500;
const COMMAND_TIMEOUT_MS = 5000;
const CLOSE_MS = 2000;
const POSTGRES_CONNECTIONS = 3;
/** Nothing reads BullMQ's event stream. */
const KEPT_EVENTS = 100;

/** BullMQ serves the lowest number first, from 1. Every job goes before every batch. */
function rank({ kind, priority }: QueueEntry): number {
  const levels = 2 * MAX_PRIORITY + 1;
  return 1 + MAX_PRIORITY - priority + (kind === 'batch' ? levels : 0);
}

/** Tells workers what to claim, on Redis or Postgres. It holds only ids, and may lose or repeat any of them. */
export class Queue {
  private readonly warn: (error: unknown) => void;
  private readonly closing = new AbortController();
  private readonly redis?: Redis;
  private producer?: BullQueue;
  private readonly offered: QueueEntry[] = [];
  private readonly connected: Promise<void>;

  constructor(
    private readonly config: Config,
    logger: Logger,
  ) {
    this.warn = occasionalWarning(logger, 'the queue is not answering');
    // Commands fail at once while Redis is away, instead of piling up.
    this.redis = this.openRedis({ enableOfflineQueue: false, commandTimeout: COMMAND_TIMEOUT_MS });
    this.connected = this.connect();
  }

  /** An entry that the queue already holds is not added twice. */
  async add(entries: QueueEntry[]): Promise<void> {
    const jobs = entries.map((entry) => ({
      name: entry.kind,
      data: entry.id,
      opts: {
        jobId: `${entry.id}.${entry.delivery}`,
        priority: rank(entry),
        removeOnComplete: true,
        removeOnFail: true,
      },
    }));
    if (jobs.length === 0) return;
    const producer = await this.reach();
    await (jobs.length === 1
      ? producer.add(jobs[0].name, jobs[0].data, jobs[0].opts)
      : producer.addBulk(jobs));
  }

  /** Adds without waiting or failing: what does not arrive is added by the reconciler. */
  offer(entries: QueueEntry[]): void {
    // The rows of one group are offered one by one, and travel together again.
    if (this.offered.length === 0) setImmediate(() => this.add(this.offered.splice(0)).catch(this.warn));
    this.offered.push(...entries);
  }

  /** Entries that wait for a worker. */
  async length(): Promise<number> {
    return (await this.reach()).getJobCountByTypes('waiting', 'prioritized');
  }

  consume(concurrency: number, handle: (item: WorkItem) => Promise<void>): Consumer {
    const lockMs = Math.round(this.config.lockSeconds * 1000);
    const redis = this.openRedis({ maxRetriesPerRequest: null });
    this.closing.signal.addEventListener('abort', () => redis?.disconnect());
    let worker: BullWorker | undefined;
    let closed = false;

    const open = (): BullWorker => {
      const { backend, ...connection } = this.connection(redis);
      return new BullWorker(
        QUEUE_NAME,
        (job) => handle({ kind: job.name as WorkKind, id: job.data }),
        {
          ...connection,
          concurrency,
          // After a failed first connection its loop would spin without ever yielding to the event loop.
          autorun: false,
          lockDuration: lockMs,
          stalledInterval: lockMs,
          // Postgres counts the attempts.
          maxStalledCount: 1000,
          runRetryDelay: RETRY_MS,
        },
        backend,
      ).on('error', this.warn);
    };
    const isWanted = () => !closed && !this.closing.signal.aborted;
    void this.connected
      .then(() => this.firstReady(open, isWanted))
      .then((ready) => (isWanted() ? (worker = ready)?.run() : ready?.close()))
      .catch(this.warn);

    return {
      resize: (entries) => {
        if (worker) worker.concurrency = entries;
      },
      close: async () => {
        closed = true;
        await worker?.close().catch(this.warn);
      },
    };
  }

  async close(): Promise<void> {
    this.closing.abort();
    await succeedsWithin(
      CLOSE_MS,
      this.connected.then(() => this.producer?.close()),
    );
    this.redis?.disconnect();
  }

  private async reach(): Promise<BullQueue> {
    if (!this.producer) await succeedsWithin(RETRY_MS, this.connected);
    if (!this.producer) throw new Error('the queue has not been reached yet');
    return this.producer;
  }

  private async connect(): Promise<void> {
    const open = (): BullQueue => {
      const { backend, ...connection } = this.connection(this.redis);
      const options = { ...connection, streams: { events: { maxLen: KEPT_EVENTS } } };
      return new BullQueue(QUEUE_NAME, options, backend).on('error', this.warn);
    };
    this.producer = await this.firstReady(open, () => !this.closing.signal.aborted);
  }

  /** BullMQ remembers a failed first connection for good, so each try is a new object. */
  private async firstReady<Client extends BullQueue | BullWorker>(
    open: () => Client,
    isWanted: () => boolean,
  ): Promise<Client | undefined> {
    while (isWanted()) {
      const client = open();
      try {
        await client.waitUntilReady();
        return client;
      } catch (error) {
        this.warn(error);
        await client.close().catch(() => {});
        await pause(RETRY_MS, this.closing.signal);
      }
    }
    return undefined;
  }

  private openRedis(options: object): Redis | undefined {
    const { redisUrl } = this.config;
    if (!redisUrl) return undefined;
    return new Redis(redisUrl, { ...options, retryStrategy: () => RETRY_MS }).on('error', this.warn);
  }

  /** BullMQ's types tie each class to one backend, whereas here the configuration picks it. */
  private connection(redis: Redis | undefined): { connection: Redis; prefix?: string; backend: undefined } {
    if (redis) return { connection: redis, prefix: this.config.queuePrefix, backend: undefined };
    const pool = {
      ...connectionSettings(this.config.databaseUrl),
      max: POSTGRES_CONNECTIONS,
      // An entry lost in a crash is added again, so its commit need not wait for the disk.
      options: '-c synchronous_commit=off',
    };
    return { connection: pool as never, backend: createPostgresBackend as BackendFactory as never };
  }
}
