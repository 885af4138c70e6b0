import type { Config } from '@coneyard/runtime';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient, type Prisma } from '../generated/client.js';
import { CONNECT_TIMEOUT_MS, Connector } from './connector.js';

export type Database = PrismaClient;
/** The database, or a transaction on it. */
export type Queries = Prisma.TransactionClient;

/** Enough to write the largest document. */
const TRANSACTION_TIMEOUT_MS = 300_000;
/** A pause this long inside a transaction is never just a busy event loop. */
const LEAST_IDLE_TRANSACTION_SECONDS = 5;
/** Each prepared statement takes memory on every connection; rarer ones than these are planned each time. */
const MAX_PREPARED_STATEMENTS = 256;

function sessionSettings({ lockSeconds }: Pick<Config, 'lockSeconds'>): string[] {
  const idleMs = Math.round(Math.max(lockSeconds, LEAST_IDLE_TRANSACTION_SECONDS) * 1000);
  return [
    // Prisma reads and writes times as UTC whatever the session's zone.
    "SET TimeZone = 'UTC'",
    // A frozen process must not keep its row locks.
    `SET idle_in_transaction_session_timeout = ${idleMs}`,
    // A plan that was prepared while a table was tiny would go on scanning it through a burst of work.
    'SET enable_seqscan = off',
    'SET jit = off',
  ];
}

type StatementNamer = (query: { sql: string }) => string;

function statementNamer(): StatementNamer {
  const names = new Map<string, string>();
  return ({ sql }) => {
    if (!names.has(sql) && names.size < MAX_PREPARED_STATEMENTS) names.set(sql, `s${names.size}`);
    return names.get(sql) ?? '';
  };
}

/** Prisma writes the schema's name into its statements, so it is told the one in which the server finds the tables. */
class Adapter extends PrismaPg {
  constructor(
    private readonly pool: pg.Pool,
    private readonly nameOf: StatementNamer,
  ) {
    super(pool);
  }

  override async connect() {
    const { rows } = await this.pool.query<{ schema: string }>(`
      SELECT nspname AS schema FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
      WHERE pg_class.oid = 'sweep_points'::regclass`);
    const options = { ...rows[0], disposeExternalPool: true, statementNameGenerator: this.nameOf };
    return new PrismaPg(this.pool, options).connect();
  }
}

/** A transaction that takes only `queryDirectly`. */
class DirectTransaction {
  constructor(
    readonly connection: pg.PoolClient,
    readonly nameOf: StatementNamer,
  ) {}
}

/** Whatever `queryDirectly` can run on. */
export type Statements = Queries | DirectTransaction;

const drivers = new WeakMap<Statements, { connection: pg.Pool; nameOf: StatementNamer }>();

/**
 * As `$queryRaw`, on the same connections, for the statements that every job or batch passes through. Prisma's
 * conversions take as long as Postgres does over a small statement, and send bytes through base64.
 */
export async function queryDirectly<Row>(db: Statements, statement: Prisma.Sql): Promise<Row[]> {
  const driver = db instanceof DirectTransaction ? db : drivers.get(db);
  // The connection of one of Prisma's transactions is its own.
  if (!driver) return (db as Queries).$queryRaw<Row[]>(statement);
  const { text, values } = statement;
  const connection: Pick<pg.Pool, 'query'> = driver.connection;
  return (await connection.query({ name: driver.nameOf({ sql: text }), text, values })).rows;
}

/** A binary COPY has a header of this length, and a count and a length before each value. */
const COPY_HEADER_BYTES = 19;
const COPY_ROW_HEAD_BYTES = 6;

/**
 * Passes on each value of a query that has one column of bytes and no parameters. The driver would take them in as
 * hexadecimal text, several times as slowly. A value is valid only during its call.
 */
export async function copyBytes(
  db: Database,
  select: string,
  take: (value: Uint8Array) => void,
): Promise<void> {
  let skipped = COPY_HEADER_BYTES + COPY_ROW_HEAD_BYTES;
  // The server sends one message for each row, and a short one at the end.
  const handleCopyData = ({ chunk }: { chunk: Buffer }) => {
    if (chunk.length >= skipped) take(chunk.subarray(skipped));
    skipped = COPY_ROW_HEAD_BYTES;
  };
  const copy = Object.assign(new pg.Query(`COPY (${select}) TO STDOUT (FORMAT binary)`), { handleCopyData });
  await drivers.get(db)?.connection.query(copy as pg.QueryConfig & typeof copy);
}

/** As `$transaction`, for work that uses only `queryDirectly`. Within a transaction, the work becomes part of it. */
export async function transactDirectly<T>(db: Statements, work: (tx: Statements) => Promise<T>): Promise<T> {
  const driver = drivers.get(db);
  if (!driver) return work(db);
  const client = await driver.connection.connect();
  try {
    await client.query('BEGIN');
    const outcome = await work(new DirectTransaction(client, driver.nameOf));
    await client.query('COMMIT');
    client.release();
    return outcome;
  } catch (error) {
    // A connection that cannot even roll back is closed, which rolls back too.
    await client.query('ROLLBACK').then(() => client.release(), client.release);
    throw error;
  }
}

/** Connects on first use, and again by itself after an outage. */
export function openDatabase(
  config: Pick<Config, 'databaseUrl' | 'databaseConnections' | 'lockSeconds'>,
): Database {
  const pool = new Connector(config.databaseUrl).pool(
    { max: config.databaseConnections, idleTimeoutMillis: 60_000, allowExitOnIdle: true },
    sessionSettings(config),
  );
  const nameOf = statementNamer();
  const db = new PrismaClient({
    adapter: new Adapter(pool, nameOf),
    transactionOptions: { maxWait: 2 * CONNECT_TIMEOUT_MS, timeout: TRANSACTION_TIMEOUT_MS },
    errorFormat: 'minimal',
  });
  drivers.set(db, { connection: pool, nameOf });
  return db;
}
