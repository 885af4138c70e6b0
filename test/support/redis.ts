import { spawnSync } from 'node:child_process';
import { freePort } from '../../apps/cli/src/embedded/free-port.js';
import { Child } from './child.js';

export const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

if (!hasRedis && process.env.TEST_REQUIRE_REDIS) {
  throw new Error(
    'redis-server is not installed, and TEST_REQUIRE_REDIS forbids skipping the tests that need it',
  );
}

export interface Redis {
  url: string;
  pid: number;
  /** Kills the server, and with it all that it holds. */
  stop(): Promise<void>;
  /** Starts it again at the same address, empty. */
  start(): Promise<void>;
}

export async function startRedis(): Promise<Redis> {
  const port = await freePort();
  let server: Child;
  const redis: Redis = {
    url: `redis://127.0.0.1:${port}`,
    get pid() {
      return server.pid;
    },
    async stop() {
      await server.stop('SIGKILL');
    },
    async start() {
      server = new Child('redis-server', ['--port', String(port), '--bind', '127.0.0.1', '--save', '']);
      await server.waitForOutput(/Ready to accept connections/);
    },
  };
  await redis.start();
  return redis;
}
