import { isDeepStrictEqual } from 'node:util';
import type { DatasetVersion, ScheduleRun } from '@coneyard/models';
import type { Turn } from '@coneyard/schedules';
import { v7 as timeOrderedId } from 'uuid';
import { storable } from '../codec/packed.js';
import type { Prisma } from '../generated/client.js';
import { Jobs, type NewJob } from '../jobs/jobs.js';
import type { Database, Queries } from '../postgres/database.js';
import type { Queue } from '../queue/queue.js';
import { Sweeps, type NewSweep } from '../sweeps/sweeps.js';
import { ScheduleRuns } from './schedule-runs.js';
import { databaseTime, lockSchedule, toSchedule, type Schedule } from './schedules.js';

/** What a run is to start, or why it cannot. */
export type RunPlan = {
  /** Its prices or returns. */
  dataset?: DatasetVersion;
  datasets?: DatasetVersion[];
  /** The run whose weights it holds. */
  startedFrom?: string;
} & ({ job: NewJob } | { sweep: NewSweep } | { failure: string });

type Start = Pick<
  Prisma.ScheduleRunCreateManyInput,
  'reason' | 'workId' | 'dataset' | 'datasets' | 'startedFrom'
> & { start: 'started' | 'failed' | 'skipped' | 'missed' };

/** One transaction on a locked schedule. */
class Launch {
  /** For the queue, once the transaction has committed. */
  queued = 0;
  private readonly work: { job: Jobs; sweep: Sweeps };

  constructor(
    private readonly tx: Queries,
    readonly schedule: Schedule,
  ) {
    const queue = { offer: (count: number) => void (this.queued += count) };
    this.work = { job: new Jobs(tx, queue), sweep: new Sweeps(tx, queue) };
  }

  async record(trigger: ScheduleRun['trigger'], dueAt: Date, start: Start): Promise<ScheduleRun> {
    const id = timeOrderedId({ msecs: dueAt.getTime() });
    // A run that started something gets its outcome from a trigger on that job or sweep.
    const ending = start.start !== 'started' && {
      finalOutcome: 'failed',
      endedAt: await databaseTime(this.tx),
    };
    await this.tx.scheduleRun.createMany({
      data: { id, scheduleId: this.schedule.id, trigger, dueAt, ...start, ...ending },
    });
    return new ScheduleRuns(this.tx).find(id);
  }

  async start(plan: RunPlan): Promise<Start> {
    const { projectId, overlap } = this.schedule;
    const { dataset, datasets, startedFrom } = plan;
    if ('failure' in plan) {
      await this.see(datasets);
      return { start: 'failed', reason: storable(plan.failure), dataset, datasets };
    }

    for (const { kind, id } of overlap === 'allow' ? [] : await this.unfinished()) {
      if (overlap === 'skip')
        return { start: 'skipped', reason: `${kind} ${id} of an earlier run has not ended` };
      await this.work[kind].cancel(projectId, id);
    }
    const { job, sweep } = this.work;
    const started = await ('job' in plan
      ? job.create(projectId, plan.job)
      : sweep.create(projectId, plan.sweep));
    await this.see(datasets);
    return { start: 'started', workId: started?.id, dataset, datasets, startedFrom };
  }

  /** These versions are no longer new data. */
  private async see(datasets: DatasetVersion[] = []): Promise<void> {
    const newest = (name: string, seen: number) =>
      Math.max(seen, ...datasets.filter((used) => used.name === name).map(({ version }) => version));
    const { id, seenVersions } = this.schedule;
    const entries = Object.entries(seenVersions).map(([name, seen]) => [name, newest(name, seen)]);
    await this.tx.schedule.update({ where: { id }, data: { seenVersions: Object.fromEntries(entries) } });
  }

  unfinished(): Promise<{ kind: Schedule['target']; id: string }[]> {
    const { id, projectId } = this.schedule;
    return this.tx.$queryRaw`
      SELECT kind, work.id FROM (
        SELECT 'job' AS kind, id, state, project_id FROM jobs
        UNION ALL SELECT 'sweep', id, state, project_id FROM sweeps) AS work
      JOIN schedule_runs ON work_id = work.id
      WHERE schedule_id = ${id}::uuid AND project_id = ${projectId} AND state IN ('queued', 'running')`;
  }
}

/**
 * Starts schedules' runs. A run, its job or sweep and the schedule's next due time are one commit, so a due time
 * is neither lost nor doubled, however many replicas try and wherever one of them dies.
 */
export class Firing {
  constructor(
    private readonly db: Database,
    private readonly queue: Queue,
  ) {}

  now(): Promise<Date> {
    return databaseTime(this.db);
  }

  /** Of all projects, the longest waiting first. */
  async due(now: Date): Promise<(Schedule & { nextDueAt: Date })[]> {
    const rows = await this.db.schedule.findMany({
      where: { nextDueAt: { lte: now } },
      orderBy: { nextDueAt: 'asc' },
    });
    return rows.map(toSchedule) as (Schedule & { nextDueAt: Date })[];
  }

  /**
   * Of all projects, the schedules that new data sets off. One that would skip the run waits instead until its
   * earlier run has ended, or the data would never be used.
   */
  async withNewData(): Promise<Schedule[]> {
    const found = await this.db.$queryRaw<{ id: string; seenVersions: object }[]>`
      SELECT id, seen_versions AS "seenVersions" FROM schedules, LATERAL (
        SELECT bool_or(is_new) AS has_any, bool_and(is_new OR static_datasets ? seen.key) AS has_all
        FROM jsonb_each_text(seen_versions) AS seen, LATERAL (
          SELECT EXISTS (
            SELECT FROM dataset_versions AS versions
            WHERE versions.project_id = schedules.project_id AND versions.name = seen.key AND version > seen.value::int
          ) AS is_new) AS newer) AS news
      WHERE on_new_data <> 'off' AND next_due_at IS NOT NULL AND has_any AND (on_new_data = 'any' OR has_all)
        AND NOT (overlap = 'skip' AND EXISTS (
          SELECT FROM (
            SELECT id, state FROM jobs UNION ALL SELECT id, state FROM sweeps) AS work
          JOIN schedule_runs ON work_id = work.id
          WHERE schedule_id = schedules.id AND state IN ('queued', 'running')))`;
    if (found.length === 0) return [];
    const seen = new Map(found.map(({ id, seenVersions }) => [id, seenVersions]));
    const rows = await this.db.schedule.findMany({ where: { id: { in: [...seen.keys()] } } });
    // Another replica may have fired one between the two statements.
    return rows
      .map(toSchedule)
      .filter(({ id, seenVersions }) => isDeepStrictEqual(seenVersions, seen.get(id)));
  }

  /** Gives nothing if the schedule was changed or has run since it was read. */
  runOnNewData(schedule: Schedule, plan: RunPlan): Promise<ScheduleRun | undefined> {
    return this.ifUnchanged(schedule, plan, async (launch, tx) => {
      if (!isDeepStrictEqual(launch.schedule.seenVersions, schedule.seenVersions)) return undefined;
      if (schedule.overlap === 'skip' && (await launch.unfinished()).length > 0) return undefined;
      return launch.record('data', await databaseTime(tx), await launch.start(plan));
    });
  }

  /** Gives the runs that it recorded, or nothing if the schedule was changed or fired since it was read. */
  takeTurn(schedule: Schedule, turn: Turn, plan?: RunPlan): Promise<ScheduleRun[] | undefined> {
    return this.ifUnchanged(schedule, plan, async (launch, tx) => {
      const { id, nextDueAt } = schedule;
      const moved = await tx.schedule.updateMany({
        where: { id, nextDueAt },
        data: { nextDueAt: turn.nextDueAt },
      });
      if (moved.count === 0) return undefined;
      const runs: ScheduleRun[] = [];
      for (const { dueAt, reason } of turn.missed) {
        runs.push(await launch.record('cron', dueAt, { start: 'missed', reason }));
      }
      if (turn.dueAt && plan) runs.push(await launch.record('cron', turn.dueAt, await launch.start(plan)));
      return runs;
    });
  }

  /** Gives nothing if the schedule was changed since it was read. */
  runNow(schedule: Schedule, plan: RunPlan): Promise<ScheduleRun | undefined> {
    return this.ifUnchanged(schedule, plan, async (launch, tx) =>
      launch.record('manual', await databaseTime(tx), await launch.start(plan)),
    );
  }

  private async ifUnchanged<T>(
    schedule: Schedule,
    plan: RunPlan | undefined,
    fire: (launch: Launch, tx: Queries) => Promise<T>,
  ): Promise<T | undefined> {
    const fired = await this.db.$transaction(async (tx) => {
      const locked = await lockSchedule(tx, schedule.id);
      if (locked?.revision !== schedule.revision) return undefined;
      // An earlier run may have been solved while this one was being planned from older weights.
      if (
        plan &&
        !('failure' in plan) &&
        (await new ScheduleRuns(tx).toStartFrom(locked))?.id !== plan.startedFrom
      )
        return undefined;
      const launch = new Launch(tx, locked);
      return { value: await fire(launch, tx), queued: launch.queued };
    });
    this.queue.offer(fired?.queued ?? 0);
    return fired?.value;
  }
}
