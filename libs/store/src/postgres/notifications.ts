import { pause, succeedsWithin } from '@coneyard/runtime';
import type pg from 'pg';
import { Connector } from './connector.js';

const RECONNECT_MS = 500;
const CLOSE_MS = 1000;
/** A connection that only listens would never be found to be silent. */
const PING_MS = 5000;

/** Each notification carries the id of the job, sweep or key, but `queued`, which carries nothing. */
export const CHANNELS = {
  queued: 'coneyard_queued',
  ended: 'coneyard_ended',
  cancelled: 'coneyard_cancelled',
  keyRevoked: 'coneyard_key_revoked',
} as const;

export interface Subscription {
  close(): Promise<void>;
}

/**
 * Listens on a connection of its own, and makes a new one when it breaks. Notifications sent in between are
 * lost, so `onConnect` is the moment to read the state again.
 */
export function listen(
  databaseUrl: string,
  handlers: Partial<Record<keyof typeof CHANNELS, (id: string) => void>>,
  onConnect?: () => void,
): Subscription {
  const byChannel = new Map<string, (id: string) => void>(
    Object.entries(handlers).map(([name, handler]) => [CHANNELS[name as keyof typeof CHANNELS], handler]),
  );
  const closing = new AbortController();
  const connector = new Connector(databaseUrl);
  let current: pg.Client | undefined;

  async function listenUntilBroken(): Promise<void> {
    const client = (current = await connector.connect());
    const ping: NodeJS.Timeout = setTimeout(
      () =>
        client.query('SELECT').then(
          () => ping.refresh(),
          () => {},
        ),
      PING_MS,
    ).unref();
    try {
      if (closing.signal.aborted) return;
      const broken = new Promise<void>((resolve) => client.on('error', () => resolve()).on('end', resolve));
      client.on('notification', ({ channel, payload }) => byChannel.get(channel)?.(payload ?? ''));
      await client.query([...byChannel.keys()].map((channel) => `LISTEN ${channel}`).join('; '));
      onConnect?.();
      await broken;
    } finally {
      clearTimeout(ping);
      void client.end();
    }
  }

  void (async () => {
    while (!closing.signal.aborted) {
      // An outage is reported by the queries that fail meanwhile.
      await listenUntilBroken().catch(() => {});
      await pause(RECONNECT_MS, closing.signal);
    }
  })();

  return {
    async close() {
      closing.abort();
      if (current) await succeedsWithin(CLOSE_MS, current.end());
    },
  };
}
