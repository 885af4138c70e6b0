import { createLogger, loadConfig } from '@coneyard/runtime';
import { migrate } from '@coneyard/store';
import { expect, test, vi } from 'vitest';
import { Queue, type WorkItem } from '../libs/store/src/queue/queue.js';
import { createDatabase, query, until } from './support/index.js';

test('a consumer whose first connection fails takes work once Postgres answers', async () => {
  const config = loadConfig({ DATABASE_URL: await createDatabase(), CONEYARD_LOG_LEVEL: 'silent' });
  await migrate(config.databaseUrl);
  const logger = createLogger(config, 'test');
  const warn = vi.spyOn(logger, 'warn');
  const queue = new Queue(config, logger);
  const entry = { kind: 'job', id: 'one', priority: 0, delivery: 0 } as const;
  await until('the queue', () =>
    queue.add([entry]).then(
      () => true,
      () => false,
    ),
  );

  const server = new URL(config.databaseUrl);
  const name = server.pathname.slice(1);
  server.pathname = '/postgres';
  const allow = (allowed: boolean) =>
    query(server.href, `ALTER DATABASE "${name}" ALLOW_CONNECTIONS ${allowed}`);
  await allow(false);
  const taken: WorkItem[] = [];
  const consumer = queue.consume(1, async (item) => void taken.push(item));
  await until('a refused connection', () => warn.mock.calls.length > 0);
  await allow(true);

  await until('the entry to be taken', () => taken.length > 0);
  expect(taken).toEqual([{ kind: 'job', id: 'one' }]);
  await consumer.close();
  await queue.close();
});
