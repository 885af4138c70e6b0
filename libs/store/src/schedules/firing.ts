import type { ScheduleRun } from '@coneyard/models';
import type { Turn } from '@coneyard/schedules';
import { v7 as timeOrderedId } from 'uuid';
import { storable } from '../codec/packed.js';
import type { Prisma } from '../generated/client.js';
import { Jobs, type NewJob } from '../jobs/jobs.js';
import type { Database, Queries } from '../postgres/database.js';
import type { Queue, QueueEntry } from '../queue/queue.js';
import { Sweeps, type NewSweep } from '../sweeps/sweeps.js';
import { ScheduleRuns } from './schedule-runs.js';
import { databaseTime, lockSchedule, type Schedule } from './schedules.js';

/** What a run is to start, or why it cannot. */
export type RunPlan = { dataset?: { name: string; version: number } } & (
  { job: NewJob } | { sweep: NewSweep } | { failure: string }
);

type Outcome = Pick<Prisma.ScheduleRunCreateManyInput, 'outcome' | 'reason' | 'workId' | 'dataset'>;

/** One transaction on a locked schedule. */
class Launch {
  /** For the queue, once the transaction has committed. */
  readonly entries: QueueEntry[] = [];
  private readonly work: { job: Jobs; sweep: Sweeps };

  constructor(
    private readonly tx: Queries,
    private readonly schedule: Schedule,
  ) {
    const queue = { offer: (entries: QueueEntry[]) => void this.entries.push(...entries) };
    this.work = { job: new Jobs(tx, queue), sweep: new Sweeps(tx, queue) };
  }

  async record(trigger: ScheduleRun['trigger'], dueAt: Date, outcome: Outcome): Promise<ScheduleRun> {
    const id = timeOrderedId({ msecs: dueAt.getTime() });
    await this.tx.scheduleRun.createMany({
      data: { id, scheduleId: this.schedule.id, trigger, dueAt, ...outcome },
    });
    return new ScheduleRuns(this.tx).find(id);
  }

  async start(plan: RunPlan): Promise<Outcome> {
    const { projectId, overlap } = this.schedule;
    const { dataset } = plan;
    if ('failure' in plan) return { outcome: 'failed', reason: storable(plan.failure), dataset };

    for (const { kind, id } of overlap === 'allow' ? [] : await this.unfinished()) {
      if (overlap === 'skip')
        return { outcome: 'skipped', reason: `${kind} ${id} of an earlier run has not ended` };
      await this.work[kind].cancel(projectId, id);
    }
    const { job, sweep } = this.work;
    const started = await ('job' in plan
      ? job.create(projectId, plan.job)
      : sweep.create(projectId, plan.sweep));
    return { outcome: 'started', workId: started?.id, dataset };
  }

  private unfinished(): Promise<{ kind: Schedule['target']; id: string }[]> {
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
    return rows as (Schedule & { nextDueAt: Date })[];
  }

  /** Gives the runs that it recorded, or nothing if the schedule was changed or fired since it was read. */
  takeTurn(schedule: Schedule, turn: Turn, plan?: RunPlan): Promise<ScheduleRun[] | undefined> {
    return this.ifUnchanged(schedule, async (launch, tx) => {
      const { id, nextDueAt } = schedule;
      const moved = await tx.schedule.updateMany({
        where: { id, nextDueAt },
        data: { nextDueAt: turn.nextDueAt },
      });
      if (moved.count === 0) return undefined;
      const runs: ScheduleRun[] = [];
      for (const { dueAt, reason } of turn.missed) {
        runs.push(await launch.record('cron', dueAt, { outcome: 'missed', reason }));
      }
      if (turn.dueAt && plan) runs.push(await launch.record('cron', turn.dueAt, await launch.start(plan)));
      return runs;
    });
  }

  /** Gives nothing if the schedule was changed since it was read. */
  runNow(schedule: Schedule, plan: RunPlan): Promise<ScheduleRun | undefined> {
    return this.ifUnchanged(schedule, async (launch, tx) =>
      launch.record('manual', await databaseTime(tx), await launch.start(plan)),
    );
  }

  private async ifUnchanged<T>(
    schedule: Schedule,
    fire: (launch: Launch, tx: Queries) => Promise<T>,
  ): Promise<T | undefined> {
    const fired = await this.db.$transaction(async (tx) => {
      if ((await lockSchedule(tx, schedule.id))?.revision !== schedule.revision) return undefined;
      const launch = new Launch(tx, schedule);
      return { value: await fire(launch, tx), entries: launch.entries };
    });
    this.queue.offer(fired?.entries ?? []);
    return fired?.value;
  }
}
