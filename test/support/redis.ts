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
  port: number;
  pid: number;
  /** Runs a command with redis-cli, and returns what that prints. */
  command(...words: (string | number)[]): Promise<string>;
  /** Kills the server, and with it all that it holds. */
  stop(): Promise<void>;
  /** Starts it again at the same address, empty. */
  start(): Promise<void>;
}

/** `flags` are passed to the server. Before them, a sentinel needs the path of its configuration. */
export async function startRedis(flags: string[] = [], configuration?: string): Promise<Redis> {
  const port = await freePort();
  let server: Child;
  const redis: Redis = {
    url: `redis://127.0.0.1:${port}`,
    port,
    async command(...words) {
      const cli = new Child('redis-cli', ['-h', '127.0.0.1', '-p', ...[port, ...words].map(String)]);
      return (await cli.finished).stdout.trim();
    },
    get pid() {
      return server.pid;
    },
    async stop() {
      await server.stop('SIGKILL');
    },
    async start() {
      const role = configuration ? [configuration, '--sentinel'] : ['--save', ''];
      server = new Child('redis-server', [...role, '--port', String(port), '--bind', '127.0.0.1', ...flags]);
      await server.waitForOutput(/Ready to accept connections|Sentinel ID is/);
    },
  };
  await redis.start();
  return redis;
}
