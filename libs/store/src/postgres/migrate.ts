import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '@coneyard/runtime';
import { runMigrations as migrateQueue } from 'bullmq';
import pg from 'pg';
import { connectionSettings } from './database.js';

export const MIGRATIONS_FOLDER = join(PACKAGE_ROOT, 'prisma', 'migrations');

/** The advisory lock and the ledger are Prisma Migrate's own, so either tool can follow the other. */
const MIGRATION_LOCK = 72707369;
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

/** Brings the database up to date and returns the migrations that were applied. Concurrent calls take turns. */
export async function migrate(databaseUrl: string, folder = MIGRATIONS_FOLDER): Promise<string[]> {
  const client = new pg.Client(connectionSettings(databaseUrl));
  // The statement that meets a broken connection reports it.
  client.on('error', () => {});
  await client.connect();
  try {
    await client.query('SELECT pg_advisory_lock($1)', [MIGRATION_LOCK]);
    const applied = await applyPending(client, folder);
    await migrateQueue(client);
    return applied;
  } finally {
    // Ending the session releases the lock and rolls back a migration that failed.
    await client.end();
  }
}
