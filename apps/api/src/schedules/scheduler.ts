import { InputError, type ScheduleRun } from '@coneyard/models';
import type { Logger } from '@coneyard/runtime';
import { planTurn, staleness } from '@coneyard/schedules';
import { isOutage, Store, type RunPlan, type Schedule } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import { HttpProblem } from '../http/problem.js';
import { ApiMetrics } from '../monitoring/metrics.js';
import { LOGGER } from '../tokens.js';
import { Quota } from '../work/quota.js';
import { SchedulesService } from './schedules.service.js';

const TICK_SECONDS = 1;
/** An unexpected error may pass, as when this process is stopping. One that keeps coming fails the run. */
const MAX_TRIES = 3;

/** Fires schedules. Every API process runs one, and the store lets only one of them record a due time. */
@Injectable()
export class Scheduler {
  private readonly failedTries = new Map<string, number>();

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly store: Store,
    private readonly schedules: SchedulesService,
    private readonly quota: Quota,
    private readonly metrics: ApiMetrics,
  ) {}

  start(): void {
    this.store.startChore({
      name: 'scheduling',
      everySeconds: TICK_SECONDS,
      run: (stopping) => this.tick(stopping),
    });
  }

  async runNow(project: string, idOrName: string): Promise<ScheduleRun> {
    const { firing } = this.store;
    for (;;) {
      const schedule = await this.schedules.find(project, idOrName);
      const run = await firing.runNow(schedule, await this.planRun(schedule, await firing.now()));
      if (run) return this.report(schedule, run);
    }
  }

  /** Each round takes one turn per schedule, so that one with a backlog does not keep the others waiting. */
  private async tick(stopping: AbortSignal): Promise<void> {
    const { firing } = this.store;
    for (let hasMoved = true; hasMoved;) {
      hasMoved = false;
      const now = await firing.now();
      for (const schedule of await firing.due(now)) {
        if (stopping.aborted) return;
        try {
          await this.takeTurn(schedule, now);
          this.failedTries.delete(schedule.id);
          hasMoved = true;
        } catch (err) {
          if (isOutage(err)) throw err;
          this.failedTries.set(schedule.id, (this.failedTries.get(schedule.id) ?? 0) + 1);
          this.logger.error({ err, scheduleId: schedule.id }, 'a schedule could not be fired');
        }
      }
    }
  }

  private async takeTurn(schedule: Schedule & { nextDueAt: Date }, now: Date): Promise<void> {
    const turn = planTurn(schedule, schedule.nextDueAt, now);
    const plan =
      (this.failedTries.get(schedule.id) ?? 0) >= MAX_TRIES
        ? { failure: "it could not be started; the server's log has the cause" }
        : turn.dueAt && (await this.planRun(schedule, now));
    for (const run of (await this.store.firing.takeTurn(schedule, turn, plan)) ?? [])
      this.report(schedule, run);
  }

  /** Whatever would refuse the same submission by hand fails the run. */
  private async planRun(schedule: Schedule, now: Date): Promise<RunPlan> {
    const { id, projectId, target, datasetName, datasetVersion } = schedule;
    const { datasets, documents } = this.store;
    let version = datasetVersion ?? undefined;
    let plan: RunPlan;
    try {
      const document = await documents.read(id, 'definition');
      const work = await this.schedules.prepare(projectId, schedule.name, { target, document });
      version = work.dataset?.version ?? undefined;
      await this.quota.admit(target, projectId, 'total' in work ? work.total : 1);
      plan = 'total' in work ? { sweep: work } : { job: work };
    } catch (error) {
      if (!(error instanceof InputError || error instanceof HttpProblem)) throw error;
      plan = { failure: error.message };
    }

    const used = datasetName === null ? undefined : await datasets.find(projectId, datasetName, version);
    if (!used) return plan;
    const failure = staleness(schedule, used, now);
    return { ...(failure ? { failure } : plan), dataset: { name: used.name, version: used.version } };
  }

  private report({ projectId, target }: Schedule, run: ScheduleRun): ScheduleRun {
    const { scheduleId, dueAt, state, reason, jobId, sweepId } = run;
    const isStarted = jobId !== null || sweepId !== null;
    const outcome = isStarted ? 'started' : state;
    this.metrics.scheduleRuns.inc({ outcome });
    if (isStarted) this.metrics.accepted.inc({ kind: target });
    const fields = { project: projectId, scheduleId, dueAt, jobId, sweepId, reason };
    this.logger[isStarted ? 'info' : 'warn'](fields, `scheduled run ${outcome}`);
    return run;
  }
}
