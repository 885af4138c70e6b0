import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import pg from 'pg';
import { startEmbeddedPostgres } from '../../apps/cli/src/embedded/embedded-postgres.js';
import { removeFolder, scratchFolder } from './scratch.js';

export const SHARED_POSTGRES_VARIABLE = 'TEST_POSTGRES_URL';

export interface PrivatePostgres {
  url: string;
  pid: number;
  /** The server's own data directory. */
  folder: string;
  stop(): Promise<void>;
  /** Ends the server with no checkpoint, so that the next start has to replay its log. */
  crash(): Promise<void>;
  /** Starts it again with the same address and data. */
  start(): Promise<void>;
  dispose(): Promise<void>;
}

/** A server that the caller may stop and start. */
export async function startPrivatePostgres({ durable = false } = {}): Promise<PrivatePostgres> {
  const dataDir = scratchFolder();
  let server = await startEmbeddedPostgres({ dataDir, durable });
  const { url, port } = server;
  return {
    url,
    folder: join(dataDir, 'postgres'),
    get pid() {
      return server.pid;
    },
    stop: () => server.stop(),
    async crash() {
      process.kill(server.pid, 'SIGQUIT');
      await server.exited;
    },
    async start() {
      server = await startEmbeddedPostgres({ dataDir, durable, port });
    },
    async dispose() {
      await server.stop();
      removeFolder(dataDir);
    },
  };
}

/** Creates an empty database, by default in the server that all test files share, and returns its URL. */
export async function createDatabase(serverUrl = process.env[SHARED_POSTGRES_VARIABLE]): Promise<string> {
  if (!serverUrl) throw new Error('there is a shared Postgres only for the tests in test/');
  const name = `test_${randomBytes(6).toString('hex')}`;
  await query(serverUrl, `CREATE DATABASE ${name}`);
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}

/** Runs a statement on a connection of its own, so a restart in between does no harm. */
export async function query<Row = any>(databaseUrl: string, sql: string, values?: unknown[]): Promise<Row[]> {
  const client = new pg.Client(databaseUrl);
  // A lost connection also rejects the query, which is where the caller hears of it.
  client.on('error', () => {});
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}
