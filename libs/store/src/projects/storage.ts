import type { StorageInfo } from '@coneyard/models';
import type { Database } from '../postgres/database.js';

/** What a project takes in the database, or will once its unfinished work has ended. */
export async function storageOf(db: Database, project: string): Promise<Omit<StorageInfo, 'limitBytes'>> {
  const [{ jobs, sweeps, datasets }] = await db.$queryRaw<Record<'jobs' | 'sweeps' | 'datasets', number>[]>`
    SELECT
      (SELECT coalesce(sum(input_bytes + CASE WHEN state IN ('failed', 'cancelled') THEN 0 ELSE output_bytes END), 0)
       FROM jobs WHERE project_id = ${project})::float8 AS jobs,
      (SELECT coalesce(sum(input_bytes + output_bytes
         + CASE WHEN state IN ('queued', 'running') THEN (total - finished) * point_bytes ELSE 0 END), 0)
       FROM sweeps WHERE project_id = ${project})::float8 AS sweeps,
      (SELECT coalesce(sum(octet_length(bytes)), 0) FROM documents WHERE owner_id IN (
         SELECT id FROM dataset_versions WHERE project_id = ${project}
         UNION ALL
         SELECT id FROM discarded_tables
         WHERE project_id = ${project} AND EXISTS (SELECT FROM table_readers WHERE table_id = id)))::float8 AS datasets`;
  return { usedBytes: jobs + sweeps + datasets, jobs, sweeps, datasets };
}
