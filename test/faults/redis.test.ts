import { writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../apps/cli/src/embedded/free-port.js';
import {
  hasRedis,
  type Redis,
  removeFolder,
  scratchFolder,
  type Stack,
  startProxy,
  startRedis,
  startStack,
  until,
} from '../support/index.js';
import { pow1 } from '../support/pow1.js';
import { makeCertificate } from './certificate.js';

async function redisServer(flags?: string[], configuration?: string): Promise<Redis> {
  const redis = await startRedis(flags, configuration);
  onTestFinished(() => redis.stop());
  return redis;
}

async function stackOn(REDIS_URL: string, env = {}, workers = 1): Promise<Stack> {
  const stack = await startStack({ backend: 'postgres', workers, env: { REDIS_URL, ...env } });
  onTestFinished(() => stack.stop());
  return stack;
}

function folder(): string {
  const path = scratchFolder();
  onTestFinished(() => removeFolder(path));
  return path;
}

async function solveOne({ http }: Stack): Promise<void> {
  const { id } = await http.submit('/v1/jobs', { problem: pow1 });
  expect(await http.ended(`/v1/jobs/${id}`)).toMatchObject({ status: 'optimal', attempts: 1 });
}

async function expectQueue({ http, workers }: Stack, state: 'up' | 'down'): Promise<void> {
  for (const probed of [http, ...workers.map(({ probe }) => probe)]) {
    await until(`the queue to be ${state}`, async () => (await probed.get('/readyz')).body.queue === state);
  }
}

/** Workers also find work without the queue, so a solved job alone does not show that tickets arrive. */
async function expectTicketsThrough(stack: Stack, redis: Redis, prefix = 'coneyard'): Promise<void> {
  await expectQueue(stack, 'up');
  const lastTaken = async () => {
    const newest = await redis.command('XREVRANGE', `${prefix}:work:events`, '+', '-', 'COUNT', 20);
    return Number(/completed\njobId\n(\d+)/.exec(newest)?.[1] ?? 0);
  };
  const before = await lastTaken();
  await until('a ticket to be sent and taken', async () => {
    await solveOne(stack);
    return (await lastTaken()) > before;
  });
}

describe.skipIf(!hasRedis)('work goes on, and the probes tell the truth, when Redis', () => {
  test('is full, and a backlog takes no more of it than a few jobs do', async () => {
    const redis = await redisServer(['--maxmemory', '8mb', '--maxmemory-policy', 'noeviction']);
    const stack = await stackOn(redis.url, {}, 0);
    const submitMany = async () => {
      for (let k = 0; k < 25; k++) await stack.http.submit('/v1/jobs', { problem: pow1 });
    };
    await Promise.all(Array.from({ length: 20 }, submitMany));
    expect(Number(await redis.command('DBSIZE'))).toBeLessThan(50);

    await redis.command('SETRANGE', 'ballast', 9_000_000, 'x');
    await stack.startWorker();
    await expectQueue(stack, 'down');
    await solveOne(stack);
    await until(
      'the backlog',
      async () => (await stack.sql(`SELECT FROM jobs WHERE status = 'optimal'`)).length === 501,
    );

    await redis.command('DEL', 'ballast');
    await expectTicketsThrough(stack, redis);
  });

  test('is demoted to a replica, and its address later leads to the new primary', async () => {
    const [old, promoted] = [await redisServer(['--dir', folder()]), await redisServer()];
    const proxy = await startProxy(old.url);
    onTestFinished(() => proxy.close());
    const stack = await stackOn(proxy.url);
    await expectTicketsThrough(stack, old);

    await old.command('REPLICAOF', '127.0.0.1', promoted.port);
    await expectQueue(stack, 'down');
    await solveOne(stack);
    proxy.pointAt(promoted.port);
    await expectTicketsThrough(stack, promoted);

    proxy.silence();
    await solveOne(stack);
    await expectTicketsThrough(stack, promoted);
  });

  test('is a cluster, named by any of its nodes, with or without braces in the prefix', async () => {
    const node = async () =>
      redisServer([
        '--cluster-enabled',
        'yes',
        '--cluster-port',
        String(await freePort()),
        '--dir',
        folder(),
      ]);
    const [first, second] = [await node(), await node()];
    // Every prefix here belongs to the node that the URL does not name.
    await first.command('CLUSTER', 'ADDSLOTS', 0);
    await second.command('CLUSTER', 'ADDSLOTSRANGE', 1, 16383);
    const busPort = (await second.command('CONFIG', 'GET', 'cluster-port')).split('\n')[1];
    await first.command('CLUSTER', 'MEET', '127.0.0.1', second.port, busPort);
    for (const redis of [first, second]) {
      await until('the cluster', async () =>
        (await redis.command('CLUSTER', 'INFO')).includes('cluster_state:ok'),
      );
    }

    await expectTicketsThrough(await stackOn(first.url), second, '{coneyard}');
    const withDeadSeed = `redis://127.0.0.1:${await freePort()},127.0.0.1:${first.port}`;
    await expectTicketsThrough(
      await stackOn(withDeadSeed, { CONEYARD_QUEUE_PREFIX: '{desk}' }),
      second,
      '{desk}',
    );
  });

  test('is failed over by its sentinel', async () => {
    const primary = await redisServer(['--repl-diskless-sync-delay', '0']);
    const replica = await redisServer(['--replicaof', '127.0.0.1', String(primary.port), '--dir', folder()]);
    await until('the replica', async () => (await replica.command('INFO')).includes('master_link_status:up'));
    const configuration = join(folder(), 'sentinel.conf');
    writeFileSync(configuration, `sentinel monitor main 127.0.0.1 ${primary.port} 1\nrequirepass word\n`);
    const sentinel = await redisServer([], configuration);
    const sentinels = `127.0.0.1:${await freePort()},127.0.0.1:${sentinel.port}`;
    const stack = await stackOn(`redis+sentinel://${sentinels}/main?sentinelPassword=word`);
    await expectTicketsThrough(stack, primary);

    await until(
      'the failover',
      async () => (await sentinel.command('-a', 'word', 'SENTINEL', 'FAILOVER', 'main')) === 'OK',
    );
    await until('the promotion', async () => (await replica.command('ROLE')).startsWith('master'));
    await primary.stop();
    await expectTicketsThrough(stack, replica);
  });

  test('is behind a TLS proxy that needs SNI, and its user has only the documented rights', async () => {
    const redis = await redisServer();
    await redis.command(
      'ACL',
      'SETUSER',
      'desk',
      'on',
      '>p@ss/word',
      '~coneyard:*',
      '+@all',
      '-@dangerous',
      '+info',
    );
    const { key, cert, certFile } = makeCertificate(folder());
    const proxy = createServer({ key, cert }, (client) => {
      client.on('error', () => {});
      if ((client as any).servername !== 'localhost') return void client.destroy();
      client.pipe(connect(redis.port, '127.0.0.1').on('error', () => client.destroy())).pipe(client);
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void proxy.close());
    const url = `rediss://desk:p%40ss%2Fword@localhost:${(proxy.address() as AddressInfo).port}?family=4`;
    await expectTicketsThrough(await stackOn(url, { NODE_EXTRA_CA_CERTS: certFile }), redis);
  });
});
