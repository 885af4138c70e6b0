import { Prisma } from '../generated/client.js';
import type { Database } from '../postgres/database.js';
import { LATEST_SOLVED_WORK } from '../schedules/schedule-runs.js';

/** Small enough that no statement holds its locks for long. */
const WORK_PER_STATEMENT = 200;
const POINTS_PER_STATEMENT = 10_000;

/** Deletes the jobs and sweeps that ended more than `days` ago, but for each schedule's latest solved one. Returns how many. */
export async function deleteExpired(db: Database, days: number, stopping: AbortSignal): Promise<number> {
  let total = 0;
  for (const table of [Prisma.raw('jobs'), Prisma.raw('sweeps')]) {
    for (
      let deleted = WORK_PER_STATEMENT;
      deleted === WORK_PER_STATEMENT && !stopping.aborted;
      total += deleted
    ) {
      // An array is computed once. With IN, Postgres may run the subquery again for each row, past its limit.
      deleted = await db.$executeRaw`
        DELETE FROM ${table} WHERE id = ANY(ARRAY(
          SELECT id FROM ${table} WHERE finished_at < now() - ${days}::float8 * interval '1 day'
            AND id NOT IN (${LATEST_SOLVED_WORK})
          LIMIT ${WORK_PER_STATEMENT}::int FOR UPDATE SKIP LOCKED))`;
    }
  }
  return total;
}

/** Deletes the points of deleted sweeps. */
export async function deleteDiscardedPoints(db: Database, stopping: AbortSignal): Promise<void> {
  for (const { id } of await db.discardedSweep.findMany()) {
    const { _max: last } = await db.sweepPoint.aggregate({ where: { sweepId: id }, _max: { index: true } });
    for (let first = 0; first <= (last.index ?? -1); first += POINTS_PER_STATEMENT) {
      if (stopping.aborted) return;
      await db.sweepPoint.deleteMany({
        where: { sweepId: id, index: { gte: first, lt: first + POINTS_PER_STATEMENT } },
      });
    }
    await db.discardedSweep.deleteMany({ where: { id } });
  }
}
