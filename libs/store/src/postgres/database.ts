import type { Config } from '@coneyard/runtime';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient, type Prisma } from '../generated/client.js';

export type Database = PrismaClient;
/** The database, or a transaction on it. */
export type Queries = Prisma.TransactionClient;

const CONNECT_TIMEOUT_MS = 5000;
/** Enough to write the largest document. */
const TRANSACTION_TIMEOUT_MS = 300_000;
/** A pause this long inside a transaction is never just a busy event loop. */
const LEAST_IDLE_TRANSACTION_SECONDS = 5;
/** Each prepared statement takes memory on every connection; rarer ones than these are planned each time. */
const MAX_PREPARED_STATEMENTS = 256;

export function connectionSettings(databaseUrl: string): pg.ClientConfig {
  return {
    connectionString: databaseUrl,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    fallback_application_name: 'coneyard',
  };
}

function sessionSettings({ lockSeconds }: Pick<Config, 'lockSeconds'>): string {
  const idleMs = Math.round(Math.max(lockSeconds, LEAST_IDLE_TRANSACTION_SECONDS) * 1000);
  return [
    // Prisma reads and writes times as UTC whatever the session's zone.
    "SET TimeZone = 'UTC'",
    // A frozen process must not keep its row locks.
    `SET idle_in_transaction_session_timeout = ${idleMs}`,
    // A plan that was prepared while a table was tiny would go on scanning it through a burst of work.
    'SET enable_seqscan = off',
    'SET jit = off',
  ].join('; ');
}

function statementNamer(): (query: { sql: string }) => string {
  const names = new Map<string, string>();
  return ({ sql }) => {
    if (!names.has(sql) && names.size < MAX_PREPARED_STATEMENTS) names.set(sql, `s${names.size}`);
    return names.get(sql) ?? '';
  };
}

/** Connects on first use, and again by itself after an outage. */
export function openDatabase(
  config: Pick<Config, 'databaseUrl' | 'databaseConnections' | 'lockSeconds'>,
): Database {
  const pool = new pg.Pool({
    ...connectionSettings(config.databaseUrl),
    max: config.databaseConnections,
    idleTimeoutMillis: 60_000,
    onConnect: (client) => {
      // Whoever uses a broken connection gets the error; unheard, it would also end the process.
      client.on('error', () => {});
      return client.query(sessionSettings(config));
    },
  });
  pool.on('error', () => {});
  return new PrismaClient({
    adapter: new PrismaPg(pool, { disposeExternalPool: true, statementNameGenerator: statementNamer() }),
    transactionOptions: { maxWait: 2 * CONNECT_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS },
    errorFormat: 'minimal',
  });
}
