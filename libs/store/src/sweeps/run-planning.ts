import { v7 as timeOrderedId } from 'uuid';
import type { Queries } from '../postgres/database.js';
import type { QueueEntry } from '../queue.js';

/** One run to solve and one waiting, so that a thread goes on while its last run is being written. */
const RUNS_PER_THREAD = 2;
const MAX_OPEN_RUNS = 4096;
/** Runs shrink toward a sweep's end so that all threads finish together, but not below this share. */
const SMALLEST_SHARE = 0.06;

interface Standing {
  cursor: number;
  total: number;
  finished: number;
  pointsPerRun: number;
  priority: number;
  openRuns: number;
  pointsInRuns: number;
  threads: number;
}

/** The sizes of the runs to add, so that every live thread has work and none gets the whole tail. */
export function runSizes(
  waiting: number,
  { openRuns, pointsPerRun, threads }: Pick<Standing, 'openRuns' | 'pointsPerRun' | 'threads'>,
): number[] {
  const wanted = Math.min(RUNS_PER_THREAD * Math.max(threads, 1), MAX_OPEN_RUNS);
  const smallest = Math.ceil(pointsPerRun * SMALLEST_SHARE);
  const sizes: number[] = [];
  while (waiting > 0 && openRuns + sizes.length < wanted) {
    const size = Math.min(Math.max(Math.ceil(waiting / wanted), smallest), pointsPerRun, waiting);
    sizes.push(size);
    waiting -= size;
  }
  return sizes;
}

async function takeReturnedPoints(tx: Queries, sweepId: string, count: number): Promise<number[]> {
  if (count === 0) return [];
  const [{ indices }] = await tx.$queryRaw<{ indices: number[] }[]>`
    WITH taken AS (
      DELETE FROM returned_points WHERE sweep_id = ${sweepId}::uuid AND index IN (
        SELECT index FROM returned_points WHERE sweep_id = ${sweepId}::uuid ORDER BY index LIMIT ${count}::int)
      RETURNING index)
    SELECT array_agg(index ORDER BY index) AS indices FROM taken`;
  return indices;
}

/** Inserts a queued run for each list of points. */
export async function insertRuns(
  tx: Queries,
  sweep: { id: string; priority: number },
  runs: number[][],
  attempts = 0,
): Promise<QueueEntry[]> {
  const rows = runs.map((indices) => ({ id: timeOrderedId(), indices }));
  await tx.$executeRaw`
    INSERT INTO sweep_runs (id, sweep_id, indices, size, attempts)
    SELECT id, ${sweep.id}::uuid, indices, cardinality(indices), ${attempts}::int
    FROM json_to_recordset(${JSON.stringify(rows)}::json) AS runs(id uuid, indices int[])`;
  return rows.map(({ id }) => ({ kind: 'run', id, priority: sweep.priority, delivery: 0 }));
}

/**
 * Cuts the sweep's next runs and returns them, to be offered to the queue after the commit. The transaction must
 * hold the sweep's row. A sweep has only a few runs open, so another sweep's runs get in between.
 */
export async function planRuns(tx: Queries, sweepId: string): Promise<QueueEntry[]> {
  const [standing] = await tx.$queryRaw<Standing[]>`
    SELECT cursor, total, finished, points_per_run AS "pointsPerRun", priority, runs.*,
      (SELECT coalesce(sum(threads), 0)::int FROM workers WHERE expires_at > now()) AS threads
    FROM sweeps, (
      SELECT count(*)::int AS "openRuns", coalesce(sum(size), 0)::int AS "pointsInRuns"
      FROM sweep_runs WHERE sweep_id = ${sweepId}::uuid) AS runs
    WHERE id = ${sweepId}::uuid`;
  const { total, finished, pointsInRuns, priority } = standing;
  const waiting = total - finished - pointsInRuns;
  const sizes = runSizes(waiting, standing);
  if (sizes.length === 0) return [];

  const wanted = sizes.reduce((sum, size) => sum + size);
  const returned = await takeReturnedPoints(
    tx,
    sweepId,
    Math.min(wanted, waiting - (total - standing.cursor)),
  );
  let taken = 0;
  let { cursor } = standing;
  const nextPoint = () => (taken < returned.length ? returned[taken++] : cursor++);
  const runs = sizes.map((length) => Array.from({ length }, nextPoint));

  await tx.$executeRaw`UPDATE sweeps SET cursor = ${cursor}::int WHERE id = ${sweepId}::uuid`;
  return insertRuns(tx, { id: sweepId, priority }, runs);
}
