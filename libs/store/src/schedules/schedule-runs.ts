import type { Page, ScheduleRun } from '@coneyard/models';
import { Prisma } from '../generated/client.js';
import type { Queries } from '../postgres/database.js';
import { toPage, type PageRequest } from '../work/work.js';

const RUNS_PER_BATCH = 1000;

type RunRow = Omit<ScheduleRun, 'dueAt' | 'createdAt' | 'finishedAt'> & {
  dueAt: Date;
  createdAt: Date;
  finishedAt: Date | null;
};

/** A run that started something reports that job's or sweep's state, so the two cannot disagree. */
const RUNS = Prisma.sql`(
  SELECT runs.id, schedule_id AS "scheduleId", trigger, due_at AS "dueAt",
    CASE WHEN outcome = 'started' THEN coalesce(jobs.state::text, sweeps.state::text, 'deleted') ELSE outcome END AS state,
    coalesce(reason, jobs.error, sweeps.error) AS reason, jobs.id AS "jobId", sweeps.id AS "sweepId", runs.dataset,
    runs.created_at AS "createdAt",
    CASE WHEN outcome = 'started' THEN coalesce(jobs.finished_at, sweeps.finished_at) ELSE runs.created_at END AS "finishedAt"
  FROM schedule_runs AS runs LEFT JOIN jobs ON jobs.id = work_id LEFT JOIN sweeps ON sweeps.id = work_id) AS runs`;

function toScheduleRun(row: RunRow): ScheduleRun {
  return {
    ...row,
    dueAt: row.dueAt.toISOString(),
    createdAt: row.createdAt.toISOString(),
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

/** What became of schedules' due times. Callers check first that the schedule belongs to the project. */
export class ScheduleRuns {
  constructor(private readonly db: Queries) {}

  async find(id: string): Promise<ScheduleRun> {
    const [run] = await this.newest(Prisma.sql`id = ${id}::uuid`, 1);
    return run;
  }

  async list(scheduleId: string, { cursor, limit }: PageRequest): Promise<Page<ScheduleRun>> {
    const older = cursor ? Prisma.sql`AND id < ${cursor}::uuid` : Prisma.empty;
    return toPage(
      await this.newest(Prisma.sql`"scheduleId" = ${scheduleId}::uuid ${older}`, limit + 1),
      limit,
    );
  }

  /** By due time, not by when it ended: a slow old run must not displace newer results. */
  async latestCompleted(scheduleId: string): Promise<ScheduleRun | undefined> {
    const [run] = await this.newest(
      Prisma.sql`"scheduleId" = ${scheduleId}::uuid AND state = 'completed'`,
      1,
    );
    return run;
  }

  async lastOfEach(scheduleIds: string[]): Promise<Map<string, ScheduleRun>> {
    const rows = await this.db.$queryRaw<RunRow[]>`
      SELECT last.* FROM unnest(${scheduleIds}::uuid[]) AS wanted,
        LATERAL (SELECT * FROM ${RUNS} WHERE "scheduleId" = wanted ORDER BY id DESC LIMIT 1) AS last`;
    return new Map(rows.map((row) => [row.scheduleId, toScheduleRun(row)]));
  }

  /** Deletes the runs of more than `days` ago that have no job or sweep to show. */
  async deleteExpired(days: number, stopping: AbortSignal): Promise<void> {
    for (let deleted = RUNS_PER_BATCH; deleted === RUNS_PER_BATCH && !stopping.aborted;) {
      deleted = await this.db.$executeRaw`
        DELETE FROM schedule_runs WHERE id IN (
          SELECT id FROM ${RUNS}
          WHERE "createdAt" < now() - ${days}::float8 * interval '1 day' AND "jobId" IS NULL AND "sweepId" IS NULL
          LIMIT ${RUNS_PER_BATCH}::int)`;
    }
  }

  private async newest(where: Prisma.Sql, limit: number): Promise<ScheduleRun[]> {
    const rows = await this.db.$queryRaw<RunRow[]>`
      SELECT * FROM ${RUNS} WHERE ${where} ORDER BY id DESC LIMIT ${limit}::int`;
    return rows.map(toScheduleRun);
  }
}
