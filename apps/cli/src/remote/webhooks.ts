import type { Delivery } from '@coneyard/models';
import { about, connect, type ClientFlags } from './connect.js';
import { clockTime, listing, print } from './print.js';

interface DeliveriesFlags extends ClientFlags {
  schedule?: string;
  state?: Delivery['state'];
  limit: number;
}

export async function deliveries(flags: DeliveriesFlags): Promise<void> {
  const { schedule: name, state, limit } = flags;
  const client = connect(flags);
  const schedule = name === undefined ? undefined : await about(name, client.getSchedule(name));
  print(flags, await client.listDeliveries({ scheduleId: schedule?.id, state, limit }), ({ items }) =>
    listing(items, 'No webhooks.', {
      ENDED: ({ createdAt }) => clockTime(createdAt),
      STATE: (delivery) => delivery.state,
      TRIES: ({ tries }) => tries,
      TO: ({ url }) => new URL(url).host,
      MESSAGE: ({ event }) => event.text,
      ERROR: ({ error }) => error,
    }),
  );
}

export async function secret(flags: ClientFlags & { rotate?: boolean }): Promise<void> {
  const client = connect(flags);
  const reply = await (flags.rotate ? client.rotateWebhookSecret() : client.getWebhookSecret());
  print(flags, reply, ({ secret }) => secret);
}
