import type { ScheduleRun } from '@coneyard/models';
import type { Logger } from '@coneyard/runtime';
import { planTurn } from '@coneyard/schedules';
import { isOutage, Store, type RunPlan, type Schedule } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import { ApiMetrics } from '../monitoring/metrics.js';
import { LOGGER } from '../tokens.js';
import { RunPlanner } from './run-planner.js';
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
    private readonly planner: RunPlanner,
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
      const run = await firing.runNow(schedule, await this.planner.plan(schedule, await firing.now()));
      if (run) return this.report(schedule, run);
    }
  }

  /** Each round takes one turn per schedule, so that one with a backlog does not keep the others waiting. */
  private async tick(stopping: AbortSignal): Promise<void> {
    const { firing } = this.store;
    for (let hasMoved = true; hasMoved && !stopping.aborted;) {
      hasMoved = false;
      const now = await firing.now();
      for (const schedule of await firing.due(now)) {
        if (stopping.aborted) return;
        if (await this.tryTo(schedule, () => this.takeTurn(schedule, now))) hasMoved = true;
      }
      for (const schedule of await firing.withNewData()) {
        if (stopping.aborted) return;
        await this.tryTo(schedule, () => this.runOnNewData(schedule));
      }
    }
  }

  private async tryTo({ id }: Schedule, fire: () => Promise<void>): Promise<boolean> {
    try {
      await fire();
      this.failedTries.delete(id);
      return true;
    } catch (err) {
      if (isOutage(err)) throw err;
      this.failedTries.set(id, (this.failedTries.get(id) ?? 0) + 1);
      this.logger.error({ err, scheduleId: id }, 'a schedule could not be fired');
      return false;
    }
  }

  private async takeTurn(schedule: Schedule & { nextDueAt: Date }, now: Date): Promise<void> {
    const turn = planTurn(schedule, schedule.nextDueAt, now);
    const plan = turn.dueAt && (await this.planUnlessHopeless(schedule, now));
    for (const run of (await this.store.firing.takeTurn(schedule, turn, plan)) ?? [])
      this.report(schedule, run);
  }

  private async runOnNewData(schedule: Schedule): Promise<void> {
    const { firing } = this.store;
    const run = await firing.runOnNewData(
      schedule,
      await this.planUnlessHopeless(schedule, await firing.now()),
    );
    if (run) this.report(schedule, run);
  }

  private async planUnlessHopeless(schedule: Schedule, now: Date): Promise<RunPlan> {
    if ((this.failedTries.get(schedule.id) ?? 0) < MAX_TRIES) return this.planner.plan(schedule, now);
    const datasets = (await this.planner.newestVersions(schedule)).map(({ name, version }) => ({
      name,
      version,
    }));
    return { datasets, failure: "it could not be started; the server's log has the cause" };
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
