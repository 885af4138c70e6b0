import { Prisma } from '../generated/client.js';
import type { Database } from '../postgres/database.js';
import { CHANNELS, listen } from '../postgres/notifications.js';
import type { Consumer, TicketHandler, Transport } from './transport.js';

/** For installations without Redis. A notification wakes every worker, which costs little while they are few. */
export class PostgresTransport implements Transport {
  readonly sendOnCommit = Prisma.raw(`pg_notify('${CHANNELS.queued}', '')::text`);

  constructor(
    private readonly db: Database,
    private readonly databaseUrl: string,
  ) {}

  async send(): Promise<void> {
    await this.notify(CHANNELS.queued);
  }

  async probe(): Promise<void> {
    await this.notify('coneyard_probe');
  }

  consume(handle: TicketHandler): Consumer {
    const wake = () => void handle();
    return listen(this.databaseUrl, { queued: wake }, wake);
  }

  async close(): Promise<void> {}

  private notify(channel: string): Promise<number> {
    return this.db.$executeRaw`SELECT pg_notify(${channel}, '')::text`;
  }
}
