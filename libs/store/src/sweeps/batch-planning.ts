import { v7 as timeOrderedId } from 'uuid';
import { Prisma } from '../generated/client.js';
import { queryDirectly, type Statements } from '../postgres/database.js';

/** One batch to solve and one waiting, so that a thread goes on while its last batch is being written. */
const BATCHES_PER_THREAD = 2;
const MAX_OPEN_BATCHES = 4096;
/** Batches shrink toward a sweep's end so that all threads finish together, but not below this share. */
const SMALLEST_SHARE = 0.06;
/** A lone thread takes this share of what is left. Its batches shrink only so that the last is soon written. */
const LONE_THREAD_SHARE = 0.85;
/**
 * Until a point has been timed, each thread's first batch is one point. Its second has up to this many, to last while
 * the first is written, provided that is a small share of the sweep.
 */
const UNTIMED_POINTS = 32;
const UNTIMED_SHARE = 0.05;

interface Standing {
  cursor: number;
  total: number;
  finished: number;
  pointsPerBatch: number;
  openBatches: number;
  pointsInBatches: number;
  threads: number;
}

/** The sizes of the batches to add, so that every live thread has work and none gets the whole tail. */
export function batchSizes(
  waiting: number,
  {
    finished,
    openBatches,
    pointsPerBatch,
    threads,
  }: Pick<Standing, 'finished' | 'openBatches' | 'pointsPerBatch' | 'threads'>,
): number[] {
  const wanted = Math.min(BATCHES_PER_THREAD * Math.max(threads, 1), MAX_OPEN_BATCHES);
  const smallest = Math.ceil(pointsPerBatch * SMALLEST_SHARE);
  const untimed = Math.min(UNTIMED_POINTS, Math.ceil((UNTIMED_SHARE * waiting) / wanted));
  const share = threads > 1 ? 1 / wanted : LONE_THREAD_SHARE;
  const sizes: number[] = [];
  while (waiting > 0 && openBatches + sizes.length < wanted) {
    const isSecond = finished === 0 && BATCHES_PER_THREAD * (openBatches + sizes.length) >= wanted;
    const most = isSecond ? untimed : pointsPerBatch;
    const size = Math.min(Math.max(Math.ceil(share * waiting), smallest), most, waiting);
    sizes.push(size);
    waiting -= size;
  }
  return sizes;
}

async function takeReturnedPoints(tx: Statements, sweepId: string, count: number): Promise<number[]> {
  if (count === 0) return [];
  const [{ indices }] = await queryDirectly<{ indices: number[] }>(
    tx,
    Prisma.sql`
    WITH taken AS (
      DELETE FROM returned_points WHERE sweep_id = ${sweepId}::uuid AND index IN (
        SELECT index FROM returned_points WHERE sweep_id = ${sweepId}::uuid ORDER BY index LIMIT ${count}::int)
      RETURNING index)
    SELECT array_agg(index ORDER BY index) AS indices FROM taken`,
  );
  return indices;
}

/** Inserts a queued batch for each list of points, and moves the sweep's cursor on to `cursor`. */
export async function insertBatches(
  tx: Statements,
  sweepId: string,
  batches: number[][],
  { suspect = false, cursor = 0 } = {},
): Promise<number> {
  const rows = batches.map((indices) => ({ id: timeOrderedId(), indices }));
  await queryDirectly(
    tx,
    Prisma.sql`
    WITH moved AS (UPDATE sweeps SET cursor = ${cursor}::int WHERE id = ${sweepId}::uuid AND cursor < ${cursor}::int)
    INSERT INTO sweep_runs (id, sweep_id, indices, size, suspect)
    SELECT id, ${sweepId}::uuid, indices, cardinality(indices), ${suspect}::boolean
    FROM json_to_recordset(${JSON.stringify(rows)}::json) AS batches(id uuid, indices int[])`,
  );
  return rows.length;
}

/**
 * Cuts the sweep's next batches and returns how many, to be offered to the queue after the commit. The transaction must
 * hold the sweep's row. A sweep has only a few batches open, so another sweep's batches get in between.
 */
export async function planBatches(tx: Statements, sweepId: string): Promise<number> {
  const [standing] = await queryDirectly<Standing>(
    tx,
    Prisma.sql`
    SELECT cursor, total, finished, points_per_run AS "pointsPerBatch", batches.*,
      (SELECT coalesce(sum(threads), 0)::int FROM workers WHERE expires_at > now()) AS threads
    FROM sweeps, (
      SELECT count(*)::int AS "openBatches", coalesce(sum(size), 0)::int AS "pointsInBatches"
      FROM sweep_runs WHERE sweep_id = ${sweepId}::uuid) AS batches
    WHERE id = ${sweepId}::uuid`,
  );
  const { total, finished, pointsInBatches } = standing;
  const waiting = total - finished - pointsInBatches;
  const sizes = batchSizes(waiting, standing);
  if (sizes.length === 0) return 0;

  const wanted = sizes.reduce((sum, size) => sum + size);
  const returned = await takeReturnedPoints(
    tx,
    sweepId,
    Math.min(wanted, waiting - (total - standing.cursor)),
  );
  let taken = 0;
  let { cursor } = standing;
  const nextPoint = () => (taken < returned.length ? returned[taken++] : cursor++);
  const batches = sizes.map((length) => Array.from({ length }, nextPoint));
  return insertBatches(tx, sweepId, batches, { cursor });
}
