// A job that reads most of a long series shares the dataset's table, which then outlives its version if need be.
import { InputError, quote, type DatasetVersion } from '@coneyard/models';
import type { Packed } from '../codec/packed.js';
import { Prisma } from '../generated/client.js';
import { queryDirectly, type Database, type Statements } from '../postgres/database.js';
import type { Documents } from '../work/documents.js';

/** Within the transaction that creates the job. The lock keeps the version until that has committed. */
export async function addReader(
  tx: Statements,
  project: string,
  jobId: string,
  { name, version }: DatasetVersion,
): Promise<void> {
  // A deletion locks the dataset before its versions. In the other order, jobs on two versions could deadlock with it.
  await queryDirectly(
    tx,
    Prisma.sql`SELECT FROM datasets WHERE project_id = ${project} AND name = ${name} FOR KEY SHARE`,
  );
  const insert = Prisma.sql`
    INSERT INTO table_readers (job_id, table_id)
    SELECT ${jobId}::uuid, id FROM dataset_versions
    WHERE project_id = ${project} AND name = ${name} AND version = ${version}::int FOR KEY SHARE
    RETURNING job_id`;
  if ((await queryDirectly(tx, insert)).length > 0) return;
  throw new InputError(`version ${version} of the dataset ${quote(name)} has just been deleted`, {
    field: 'portfolio.data.dataset',
  });
}

export async function sharedTableOf(
  db: Database,
  documents: Documents,
  jobId: string,
): Promise<Packed | undefined> {
  const select = Prisma.sql`SELECT table_id AS id FROM table_readers WHERE job_id = ${jobId}::uuid`;
  const [table] = await queryDirectly<{ id: string }>(db, select);
  return table && documents.readLarge(table.id, 'table');
}

/** Deletes the tables of deleted versions that no job reads any more. No new reader can come to one of those. */
export async function deleteDiscardedTables(db: Database): Promise<void> {
  await db.$executeRaw`
    WITH unread AS (
      DELETE FROM discarded_tables WHERE NOT EXISTS (SELECT FROM table_readers WHERE table_id = id) RETURNING id)
    DELETE FROM documents WHERE owner_id = ANY(ARRAY(SELECT id FROM unread))`;
}
