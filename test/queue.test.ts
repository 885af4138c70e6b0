import { createLogger, loadConfig } from '@coneyard/runtime';
import { migrate, Store } from '@coneyard/store';
import { expect, onTestFinished, test } from 'vitest';
import { createDatabase, hasRedis, query, startRedis, until } from './support/index.js';

function openStore(env: Record<string, string>): Store {
  const config = loadConfig({ ...env, CONEYARD_LOG_LEVEL: 'silent' });
  const store = new Store(config, createLogger(config, 'test'));
  onTestFinished(() => store.close());
  return store;
}

function countTickets({ queue }: Store) {
  const seen = { tickets: 0 };
  const consumer = queue.consume(async () => void seen.tickets++);
  onTestFinished(() => consumer.close());
  return seen;
}

test('a process that starts while Postgres refuses it gets tickets and rows once it is let in', async () => {
  const url = await createDatabase();
  await migrate(url);
  const server = new URL(url);
  const name = server.pathname.slice(1);
  server.pathname = '/postgres';
  const allow = (allowed: boolean) =>
    query(server.href, `ALTER DATABASE "${name}" ALLOW_CONNECTIONS ${allowed}`);

  await allow(false);
  const store = openStore({ DATABASE_URL: url });
  const seen = countTickets(store);
  expect(await store.probe()).toEqual({ database: false, queue: false });
  await allow(true);

  await until('the consumer to connect', () => seen.tickets === 1);
  store.queue.offer(1);
  await until('the ticket', () => seen.tickets === 2);
  expect(await store.db.job.count()).toBe(0);
});

test.skipIf(!hasRedis)('Redis holds a window of tickets, however much work is offered', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const store = openStore({ DATABASE_URL: await createDatabase(), REDIS_URL: redis.url });
  const waiting = async () => Number(await redis.command('LLEN', 'coneyard:work:wait'));
  for (let round = 0; round < 5; round++) {
    store.queue.offer(20_000);
    await until('the tickets', async () => (await waiting()) > 0);
  }
  await store.queue.probe();
  expect(await waiting()).toBe(32);

  const seen = countTickets(store);
  await until('the tickets to be taken', async () => seen.tickets >= 32 && (await waiting()) === 0);
});
