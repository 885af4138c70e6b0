import type { Delivery, Page, WebhookEvent } from '@coneyard/models';
import type { Prisma } from '../generated/client.js';
import type { Database } from '../postgres/database.js';
import { toPageBy, type PageRequest } from '../work/work.js';

/** An event as the database's triggers record it. Its line of text is made when it is sent or listed. */
export type Ending = Omit<WebhookEvent, 'text'>;
export type StoredDelivery = Omit<Delivery, 'event'> & { event: Ending };

export interface DeliveryFilter extends PageRequest {
  scheduleId?: string;
  workId?: string;
  state?: Delivery['state'];
}

export interface TryResult {
  state: Delivery['state'];
  responseStatus: number | null;
  error: string | null;
  /** Until the next try, if it is still pending. */
  pauseSeconds?: number;
}

const DAY_MS = 86_400_000;

function toDelivery(row: Prisma.WebhookDeliveryModel): StoredDelivery {
  const createdAt = row.createdAt.toISOString();
  return {
    id: row.id,
    url: row.url,
    event: { ...(row.event as Omit<Ending, 'timestamp'>), timestamp: createdAt },
    state: row.state as Delivery['state'],
    tries: row.tries,
    responseStatus: row.responseStatus,
    error: row.error,
    createdAt,
    lastTryAt: row.lastTryAt?.toISOString() ?? null,
    nextTryAt: row.nextTryAt?.toISOString() ?? null,
  };
}

/** The outbox of webhooks. Triggers fill it, in the transactions that end jobs, sweeps and runs. */
export class Deliveries {
  constructor(private readonly db: Database) {}

  async list(projectId: string, { cursor, limit, ...filter }: DeliveryFilter): Promise<Page<StoredDelivery>> {
    const rows = await this.db.webhookDelivery.findMany({
      where: { projectId, ...filter, position: { lt: cursor === undefined ? undefined : BigInt(cursor) } },
      orderBy: { position: 'desc' },
      take: limit + 1,
    });
    const { items, nextCursor } = toPageBy(rows, limit, ({ position }) => String(position));
    return { items: items.map(toDelivery), nextCursor };
  }

  async projectsWithDue(now: Date): Promise<string[]> {
    const groups = await this.db.webhookDelivery.groupBy({
      by: 'projectId',
      where: { nextTryAt: { lte: now } },
    });
    return groups.map(({ projectId }) => projectId);
  }

  /** Takes due deliveries. Any that is not recorded within `leaseSeconds`, as after a crash, is due again. */
  async claim(projectId: string, most: number, leaseSeconds: number): Promise<StoredDelivery[]> {
    const claimed = await this.db.$queryRaw<{ id: string }[]>`
      WITH due AS MATERIALIZED (
        SELECT id FROM webhook_deliveries WHERE project_id = ${projectId} AND next_try_at <= now()
        ORDER BY next_try_at LIMIT ${most}::int FOR UPDATE SKIP LOCKED)
      UPDATE webhook_deliveries
      SET tries = tries + 1, last_try_at = now(), next_try_at = now() + make_interval(secs => ${leaseSeconds}::float8)
      WHERE id IN (SELECT id FROM due) RETURNING id`;
    if (claimed.length === 0) return [];
    const where = { id: { in: claimed.map(({ id }) => id) } };
    return (await this.db.webhookDelivery.findMany({ where })).map(toDelivery);
  }

  /** Ignored if the delivery has been claimed again since. */
  async record(
    { id, tries }: StoredDelivery,
    { pauseSeconds, ...result }: TryResult,
    now: Date,
  ): Promise<void> {
    const nextTryAt = pauseSeconds === undefined ? null : new Date(now.getTime() + 1000 * pauseSeconds);
    await this.db.webhookDelivery.updateMany({ where: { id, tries }, data: { ...result, nextTryAt } });
  }

  async deleteOlderThan(days: number): Promise<void> {
    const createdAt = { lt: new Date(Date.now() - days * DAY_MS) };
    await this.db.webhookDelivery.deleteMany({ where: { createdAt, nextTryAt: null } });
  }
}
