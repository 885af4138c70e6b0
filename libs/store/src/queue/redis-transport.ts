import { pause, succeedsWithin, type Config } from '@coneyard/runtime';
import { Queue as BullQueue, Worker as BullWorker } from 'bullmq';
import { connectToRedis, type RedisConnection } from './redis-connection.js';
import { parseRedisUrl, type RedisAddress } from './redis-url.js';
import type { Consumer, TicketHandler, Transport } from './transport.js';

const QUEUE_NAME = 'work';
/** The most tickets that wait in Redis. A worker goes on claiming until nothing is left, so more would add nothing. */
const WINDOW = 32;
const TICKET = { name: 'ticket', data: null, opts: { removeOnComplete: true, removeOnFail: true } };
/** While many tickets wait, no worker is idle, and the next ones can wait this long to travel together. */
const AMPLE_TICKETS_MS = 25;
const RETRY_MS = 500;
const COMMAND_TIMEOUT_MS = 5000;
const CLOSE_MS = 1000;
const PROBE_KEY_SECONDS = 60;
/** Nothing reads BullMQ's event stream. */
const KEPT_EVENTS = 100;

interface Producer extends RedisConnection {
  queue: BullQueue;
}

/**
 * BullMQ on Redis. After any error the connection is made anew, from the name lookup on. That is the remedy for a
 * primary that has become a replica (READONLY), and does no harm in the other cases.
 */
export class RedisTransport implements Transport {
  private readonly address: RedisAddress;
  private readonly closing = new AbortController();
  private producer?: Promise<Producer>;

  constructor(
    url: string,
    private readonly config: Pick<Config, 'queuePrefix' | 'lockSeconds'>,
    private readonly warn: (error: unknown) => void,
  ) {
    this.address = parseRedisUrl(url);
  }

  send(tickets: number): Promise<void> {
    return this.withProducer(async ({ queue }) => {
      // A ticket that waits now is taken after the work was committed, so it serves that work too.
      const room = WINDOW - (await queue.getJobCountByTypes('waiting'));
      const count = Math.min(tickets, room);
      if (count === 1) await queue.add(TICKET.name, TICKET.data, TICKET.opts);
      else if (count > 1) await queue.addBulk(Array.from({ length: count }, () => TICKET));
      if (room < WINDOW / 2) await pause(AMPLE_TICKETS_MS, this.closing.signal);
    });
  }

  /** A Redis that is full or a replica still answers reads. */
  probe(): Promise<void> {
    return this.withProducer(({ client, prefix }) =>
      client.set(`${prefix}:probe`, '', 'EX', PROBE_KEY_SECONDS),
    );
  }

  consume(handle: TicketHandler): Consumer {
    const leaving = new AbortController();
    this.closing.signal.addEventListener('abort', () => leaving.abort());
    const left = (async () => {
      while (!leaving.signal.aborted) {
        await this.consumeUntilError(handle, leaving.signal).catch(this.warn);
        await pause(RETRY_MS, leaving.signal);
      }
    })();
    return {
      async close() {
        leaving.abort();
        await succeedsWithin(CLOSE_MS, left);
      },
    };
  }

  async close(): Promise<void> {
    this.closing.abort();
    if (this.producer) await succeedsWithin(CLOSE_MS, closeProducer(this.producer));
  }

  private async consumeUntilError(handle: TicketHandler, leaving: AbortSignal): Promise<void> {
    const { queuePrefix, lockSeconds } = this.config;
    const { client, prefix } = await connectToRedis(this.address, queuePrefix, {
      maxRetriesPerRequest: null,
    });
    const lockMs = Math.round(lockSeconds * 1000);
    const worker = new BullWorker(QUEUE_NAME, handle, {
      connection: client,
      prefix,
      // After a failed first connection its loop would spin without ever yielding to the event loop.
      autorun: false,
      lockDuration: lockMs,
      stalledInterval: lockMs,
      runRetryDelay: RETRY_MS,
    });
    let leave!: () => void;
    try {
      await new Promise<void>((resolve, reject) => {
        leaving.addEventListener('abort', (leave = () => resolve()));
        if (leaving.aborted) resolve();
        worker.on('error', reject);
        worker
          .waitUntilReady()
          .then(() => worker.run())
          .then(resolve, reject);
      });
    } finally {
      leaving.removeEventListener('abort', leave);
      await succeedsWithin(CLOSE_MS, worker.close(true));
      client.disconnect();
    }
  }

  private async withProducer(use: (producer: Producer) => Promise<unknown>): Promise<void> {
    if (this.closing.signal.aborted) return;
    const producer = (this.producer ??= this.openProducer());
    try {
      await use(await producer);
    } catch (error) {
      void this.replaceSoon(producer);
      throw error;
    }
  }

  /** Until then calls fail at once, so that a Redis in trouble does not get a connection for each. */
  private async replaceSoon(failed: Promise<Producer>): Promise<void> {
    await pause(RETRY_MS, this.closing.signal);
    if (this.producer !== failed) return;
    this.producer = undefined;
    await closeProducer(failed).catch(() => {});
  }

  private async openProducer(): Promise<Producer> {
    const tuning = { maxRetriesPerRequest: 0, commandTimeout: COMMAND_TIMEOUT_MS };
    const { client, prefix } = await connectToRedis(this.address, this.config.queuePrefix, tuning);
    const options = { connection: client, prefix, streams: { events: { maxLen: KEPT_EVENTS } } };
    return { client, prefix, queue: new BullQueue(QUEUE_NAME, options).on('error', this.warn) };
  }
}

async function closeProducer(producer: Promise<Producer>): Promise<void> {
  const { client, queue } = await producer;
  await succeedsWithin(CLOSE_MS, queue.close());
  client.disconnect();
}
