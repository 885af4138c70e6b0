import { pause, succeedsWithin } from '@coneyard/runtime';
import pg from 'pg';
import { connectionSettings } from './database.js';

const RECONNECT_MS = 500;
const CLOSE_MS = 1000;

/** Each notification carries the id of the job, sweep or key. */
export const CHANNELS = {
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
  let client: pg.Client;

  async function listenUntilBroken(): Promise<void> {
    client = new pg.Client(connectionSettings(databaseUrl));
    const broken = new Promise<void>((resolve) => client.on('error', () => resolve()).on('end', resolve));
    client.on('notification', ({ channel, payload }) => byChannel.get(channel)?.(payload ?? ''));
    await client.connect();
    await client.query([...byChannel.keys()].map((channel) => `LISTEN ${channel}`).join('; '));
    onConnect?.();
    await broken;
  }

  void (async () => {
    while (!closing.signal.aborted) {
      // An outage is reported by the queries that fail meanwhile.
      await listenUntilBroken().catch(() => client.end().catch(() => {}));
      await pause(RECONNECT_MS, closing.signal);
    }
  })();

  return {
    async close() {
      closing.abort();
      await succeedsWithin(CLOSE_MS, client.end());
    },
  };
}
