import type { Outcome, Page, ScheduleRun } from '@coneyard/models';
import { Prisma } from '../generated/client.js';
import type { Queries } from '../postgres/database.js';
import { toPage, type PageRequest } from '../work/work.js';

const RUNS_PER_BATCH = 1000;

type RunRow = Omit<ScheduleRun, 'dueAt' | 'datasets' | 'createdAt' | 'finishedAt'> & {
  datasets: ScheduleRun['datasets'] | null;
  dueAt: Date;
  createdAt: Date;
  finishedAt: Date | null;
};

/** A run that started something reports that job's or sweep's state, so the two cannot disagree. */
const RUNS = Prisma.sql`(
  SELECT runs.id, schedule_id AS "scheduleId", trigger, due_at AS "dueAt",
    CASE WHEN outcome = 'started' THEN coalesce(jobs.state::text, sweeps.state::text, 'deleted') ELSE outcome END AS state,
    final_outcome AS outcome, coalesce(reason, jobs.error, sweeps.error) AS reason,
    jobs.id AS "jobId", sweeps.id AS "sweepId", runs.dataset, runs.datasets, started_from AS "startedFrom",
    runs.created_at AS "createdAt", ended_at AS "finishedAt"
  FROM schedule_runs AS runs LEFT JOIN jobs ON jobs.id = work_id LEFT JOIN sweeps ON sweeps.id = work_id) AS runs`;

/** The job or sweep of each schedule's latest solved run that still has one. Retention spares these. */
export const LATEST_SOLVED_WORK = Prisma.sql`
  SELECT latest.work_id FROM schedules, LATERAL (
    SELECT work_id FROM schedule_runs WHERE schedule_id = schedules.id AND final_outcome = 'solved'
      AND (EXISTS (SELECT FROM jobs WHERE jobs.id = work_id) OR EXISTS (SELECT FROM sweeps WHERE sweeps.id = work_id))
    ORDER BY id DESC LIMIT 1) AS latest`;

/** How a schedule stands, for monitoring. */
export interface ScheduleHealth {
  project: string;
  name: string;
  paused: boolean;
  createdAt: Date;
  nextDueAt: Date | null;
  /** Of the latest run that has ended. */
  lastOutcome: Outcome | null;
  lastSolvedAt: Date | null;
}

function toScheduleRun(row: RunRow): ScheduleRun {
  return {
    ...row,
    datasets: row.datasets ?? (row.dataset ? [row.dataset] : []),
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

  /** By its own id, or by that of the job or sweep that it started. */
  async findIn(scheduleId: string, id: string): Promise<ScheduleRun | undefined> {
    const byEitherId = Prisma.sql`SELECT id FROM schedule_runs WHERE id = ${id}::uuid OR work_id = ${id}::uuid`;
    const [run] = await this.newest(
      Prisma.sql`"scheduleId" = ${scheduleId}::uuid AND id IN (${byEitherId})`,
      1,
    );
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
  async latestCompleted(scheduleId: string, outcome?: Outcome): Promise<ScheduleRun | undefined> {
    const ending = outcome ? Prisma.sql`AND outcome = ${outcome}` : Prisma.empty;
    const [run] = await this.newest(
      Prisma.sql`"scheduleId" = ${scheduleId}::uuid AND state = 'completed' ${ending}`,
      1,
    );
    return run;
  }

  /** The run whose weights a schedule holds, if it is set to: the latest that solved its job, or its sweep's point. */
  async toStartFrom({
    id,
    startFrom,
    startFromPoint,
  }: {
    id: string;
    startFrom: string;
    startFromPoint: number | null;
  }): Promise<ScheduleRun | undefined> {
    if (startFrom !== 'last_solved') return undefined;
    const isPointSolved = Prisma.sql`EXISTS (
      SELECT FROM sweep_points WHERE sweep_id = "sweepId" AND index = ${startFromPoint}::int AND status = 'optimal')`;
    const [run] = await this.newest(
      Prisma.sql`"scheduleId" = ${id}::uuid AND (outcome = 'solved' OR (outcome = 'partial' AND ${isPointSolved}))`,
      1,
    );
    return run;
  }

  /** Unlike `latestCompleted`, this also finds a run whose job or sweep has been deleted. */
  async lastOfEach(scheduleIds: string[], outcome?: 'solved'): Promise<Map<string, ScheduleRun>> {
    const ending = outcome ? Prisma.sql`AND outcome = 'solved'` : Prisma.empty;
    const rows = await this.db.$queryRaw<RunRow[]>`
      SELECT last.* FROM unnest(${scheduleIds}::uuid[]) AS wanted,
        LATERAL (SELECT * FROM ${RUNS} WHERE "scheduleId" = wanted ${ending} ORDER BY id DESC LIMIT 1) AS last`;
    return new Map(rows.map((row) => [row.scheduleId, toScheduleRun(row)]));
  }

  /** Of every schedule in every project. */
  health(): Promise<ScheduleHealth[]> {
    return this.db.$queryRaw`
      SELECT project_id AS project, name, next_due_at IS NULL AS paused, created_at AS "createdAt",
        next_due_at AS "nextDueAt",
        (SELECT final_outcome FROM schedule_runs WHERE schedule_id = schedules.id AND final_outcome IS NOT NULL
         ORDER BY id DESC LIMIT 1) AS "lastOutcome",
        (SELECT ended_at FROM schedule_runs WHERE schedule_id = schedules.id AND final_outcome = 'solved'
         ORDER BY id DESC LIMIT 1) AS "lastSolvedAt"
      FROM schedules`;
  }

  /**
   * Deletes the runs of more than `days` ago that have no job or sweep to show. A schedule's last run and its last
   * solved one stay, or a monthly schedule would forget how it stands.
   */
  async deleteExpired(days: number, stopping: AbortSignal): Promise<void> {
    for (let deleted = RUNS_PER_BATCH; deleted === RUNS_PER_BATCH && !stopping.aborted;) {
      deleted = await this.db.$executeRaw`
        DELETE FROM schedule_runs WHERE id IN (
          SELECT id FROM ${RUNS}
          WHERE "createdAt" < now() - ${days}::float8 * interval '1 day' AND "jobId" IS NULL AND "sweepId" IS NULL
            AND EXISTS (
              SELECT FROM schedule_runs AS later WHERE later.schedule_id = "scheduleId" AND later.id > runs.id
                AND (later.final_outcome = 'solved' OR runs.outcome IS DISTINCT FROM 'solved'))
          LIMIT ${RUNS_PER_BATCH}::int)`;
    }
  }

  private async newest(where: Prisma.Sql, limit: number): Promise<ScheduleRun[]> {
    const rows = await this.db.$queryRaw<RunRow[]>`
      SELECT * FROM ${RUNS} WHERE ${where} ORDER BY id DESC LIMIT ${limit}::int`;
    return rows.map(toScheduleRun);
  }
}
