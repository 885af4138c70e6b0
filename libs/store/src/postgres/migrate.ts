import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '@coneyard/runtime';
import { InputError } from '@coneyard/models';
import pg from 'pg';
import { Connector } from './connector.js';

export const MIGRATIONS_FOLDER = join(PACKAGE_ROOT, 'prisma', 'migrations');

/** The advisory lock and the ledger are Prisma Migrate's own, so either tool can follow the other. */
const MIGRATION_LOCK = 72707369;
const LAST_MIGRATION_OF_FIRST_RELEASE = '20261220000100_schedules';
const CREATE_LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

export function migrationNames(folder = MIGRATIONS_FOLDER): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? [entry.name] : [])).sort();
}

async function applyPending(client: pg.Client, folder: string): Promise<string[]> {
  await client.query(CREATE_LEDGER);
  const ledger = await client.query<{ migration_name: string; checksum: string }>(
    'SELECT migration_name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL',
  );
  const recorded = new Map(ledger.rows.map((row) => [row.migration_name, row.checksum]));
  const applied: string[] = [];

  for (const name of migrationNames(folder)) {
    // A checkout on Windows may have changed the line ends.
    const sql = readFileSync(join(folder, name, 'migration.sql'), 'utf8').replaceAll('\r\n', '\n');
    const checksum = createHash('sha256').update(sql).digest('hex');
    if (recorded.get(name) === checksum) continue;
    if (recorded.has(name)) throw new Error(`migration ${name} has changed since this database applied it`);

    await client.query('BEGIN');
    await client.query(sql).catch((cause: Error) => {
      throw new Error(`migration ${name} failed and was rolled back: ${cause.message}`, { cause });
    });
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
    await client.query('COMMIT');
    applied.push(name);
  }
  return applied;
}

/** Release 0.1.0 ignored the URL's schema. Starting afresh in that schema would look like the loss of all its data. */
async function refuseToStrandData(client: pg.Client, schema: string): Promise<void> {
  const { rows } = await client.query<{ tables: string[] | null }>(
    `SELECT array_agg(schemaname || '.' || tablename) AS tables FROM pg_tables
     WHERE tablename = 'sweep_points' AND (schemaname = $1 OR (schemaname = 'public' AND tableowner = current_user))`,
    [schema],
  );
  if (schema === 'public' || rows[0].tables?.join() !== 'public.sweep_points') return;
  const later = await client.query('SELECT FROM public._prisma_migrations WHERE migration_name > $1', [
    LAST_MIGRATION_OF_FIRST_RELEASE,
  ]);
  if (later.rowCount) return;
  throw new InputError(
    `release 0.1.0 ignored "schema=${schema}" in DATABASE_URL and kept its data in the schema public. ` +
      'Remove the parameter to go on with that data. Once that has been migrated, the parameter starts a second installation',
  );
}

/** Looks first, since even CREATE SCHEMA IF NOT EXISTS needs the right to create one. */
async function prepareSchema(client: pg.Client, schema: string): Promise<void> {
  await refuseToStrandData(client, schema);
  const { rowCount } = await client.query('SELECT FROM pg_namespace WHERE nspname = $1', [schema]);
  if (!rowCount) await client.query(`CREATE SCHEMA ${pg.escapeIdentifier(schema)}`);
}

/** Brings the database up to date and returns the migrations that were applied. Concurrent calls take turns. */
export async function migrate(databaseUrl: string, folder = MIGRATIONS_FOLDER): Promise<string[]> {
  const connector = new Connector(databaseUrl);
  const client = await connector.connect();
  try {
    await client.query('SELECT pg_advisory_lock($1)', [MIGRATION_LOCK]);
    if (connector.schema) await prepareSchema(client, connector.schema);
    return await applyPending(client, folder);
  } finally {
    // Ending the session releases the lock and rolls back a migration that failed.
    await client.end();
  }
}
