import { Prisma } from '../generated/client.js';
import { queryDirectly, type Database } from '../postgres/database.js';

/** What a job or batch asks of a worker's memory. */
export interface MemoryNeed {
  /** An estimate. */
  memoryBytes: number;
  /** It was running when a worker died or ran out of memory, so from now on it runs alone. */
  suspect: boolean;
}

/** A line of waiting work: a project's jobs, or one sweep's batches. The need is that of the first in line. */
export interface Lane extends MemoryNeed {
  project: string;
  /** `null` for the jobs. */
  sweepId: string | null;
  /** The project's jobs and batches that other workers hold, or 0 if no other project has work waiting. */
  runningElsewhere: number;
}

/** What a worker can take from a lane. Work that needs more is passed over. */
export interface Allowance extends MemoryNeed {
  count: number;
}

/**
 * Each project's lanes, in order of precedence: its jobs, the sweep of the highest priority, and the sweep that has
 * waited longest if that is another. A sweep's oldest waiting batch says how long it has waited. Running work
 * is counted only between rivals: until a vacuum, the count also steps over the index entry of each job that has run.
 */
export function waitingLanes(db: Database, workerId: string): Promise<Lane[]> {
  const lanes = Prisma.sql`
    WITH waiting_sweeps AS (
      SELECT project_id, sweeps.id, memory_bytes, suspect,
        row_number() OVER (PARTITION BY project_id ORDER BY priority DESC, batch.id) AS by_priority,
        row_number() OVER (PARTITION BY project_id ORDER BY batch.id) AS by_wait
      FROM sweeps, LATERAL (
        SELECT id, suspect FROM sweep_runs WHERE sweep_id = sweeps.id AND state = 'queued' ORDER BY id LIMIT 1) AS batch
      WHERE state IN ('queued', 'running')),
    lanes AS (
      SELECT projects.id AS project, NULL::uuid AS sweep, memory_bytes, suspect, 0 AS place
      FROM projects, LATERAL (
        SELECT memory_bytes, suspect FROM jobs WHERE project_id = projects.id AND state = 'queued'
        ORDER BY priority DESC, id LIMIT 1) AS job
      UNION ALL
      SELECT project_id, id, memory_bytes, suspect, by_priority FROM waiting_sweeps WHERE 1 IN (by_priority, by_wait))
    SELECT project, sweep AS "sweepId", memory_bytes AS "memoryBytes", suspect,
      CASE WHEN NOT EXISTS (SELECT FROM lanes AS rivals WHERE rivals.project <> lanes.project) THEN 0 ELSE (
        (SELECT count(*) FROM jobs WHERE state = 'running' AND project_id = project AND worker_id <> ${workerId})
        + (SELECT count(*) FROM sweeps JOIN sweep_runs AS batches ON sweep_id = sweeps.id
           WHERE sweeps.state = 'running' AND project_id = project
             AND batches.state = 'running' AND worker_id <> ${workerId}))::int END AS "runningElsewhere"
    FROM lanes ORDER BY project, place`;
  return queryDirectly(db, lanes);
}
