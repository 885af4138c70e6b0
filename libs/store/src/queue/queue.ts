import { setImmediate as nextTurn } from 'node:timers/promises';
import { occasionalWarning, type Config, type Logger } from '@coneyard/runtime';
import type { Database } from '../postgres/database.js';
import { PostgresTransport } from './postgres-transport.js';
import { RedisTransport } from './redis-transport.js';
import type { Consumer, TicketHandler, Transport } from './transport.js';

/**
 * Sends a ticket to a free worker for each job or batch that is queued. A ticket names no work: the worker claims
 * whatever is next in Postgres at that moment. So the order is decided in one place, a backlog of any length needs
 * only a few tickets, and a lost ticket only delays work until a worker looks by itself.
 */
export class Queue {
  /** An expression that does the work of `offer` in the statement that queues the work, and saves a round trip. */
  readonly offerOnCommit?: Transport['sendOnCommit'];
  private readonly transport: Transport;
  private readonly warn: (error: unknown) => void;
  private unsent = 0;
  private isSending = false;

  constructor(config: Config, db: Database, logger: Logger) {
    this.warn = occasionalWarning(logger, 'the queue is not answering');
    this.transport = config.redisUrl
      ? new RedisTransport(config.redisUrl, config, this.warn)
      : new PostgresTransport(db, config.databaseUrl);
    this.offerOnCommit = this.transport.sendOnCommit;
  }

  /** Announces work that has been committed. It neither waits nor fails. */
  offer(count: number): void {
    this.unsent += count;
    if (this.unsent > 0 && !this.isSending) void this.sendAll();
  }

  probe(): Promise<void> {
    return this.transport.probe();
  }

  consume(handle: TicketHandler): Consumer {
    return this.transport.consume(handle);
  }

  close(): Promise<void> {
    return this.transport.close();
  }

  private async sendAll(): Promise<void> {
    this.isSending = true;
    // The rows of one statement are offered one by one, and travel together again.
    await nextTurn();
    while (this.unsent > 0) {
      const tickets = this.unsent;
      this.unsent = 0;
      await this.transport.send(tickets).catch(this.warn);
    }
    this.isSending = false;
  }
}
