import { InputError, type DatasetInfo, type ScheduleRun } from '@coneyard/models';
import { staleness } from '@coneyard/schedules';
import { DocumentGoneError, packJson, Store, type RunPlan, type Schedule } from '@coneyard/store';
import { Injectable } from '@nestjs/common';
import { HttpProblem } from '../http/problem.js';
import type { StoredInputs } from '../readers/inputs.js';
import { Quota } from '../work/quota.js';
import { fetchDatasets } from '../work/stored-inputs.js';
import { SchedulesService } from './schedules.service.js';

/** Works out what a run is to start, from the newest data and perhaps from an earlier run's weights. */
@Injectable()
export class RunPlanner {
  constructor(
    private readonly store: Store,
    private readonly schedules: SchedulesService,
    private readonly quota: Quota,
  ) {}

  /** The versions are settled first, so that those that are judged, read and recorded are the same. */
  async plan(schedule: Schedule, now: Date): Promise<RunPlan> {
    const used = await this.newestVersions(schedule);
    const datasets = used.map(({ name, version }) => ({ name, version }));
    const recorded = { datasets, dataset: datasets.find(({ name }) => name === schedule.datasetName) };
    const stale = used.flatMap((dataset) => staleness(schedule, dataset, now) ?? []);
    if (stale.length > 0) return { ...recorded, failure: stale.join('; ') };
    try {
      return { ...recorded, ...(await this.prepare(schedule, datasets)) };
    } catch (error) {
      // Whatever would refuse the same submission by hand fails the run.
      if (!(error instanceof InputError || error instanceof HttpProblem)) throw error;
      return { ...recorded, failure: error.message };
    }
  }

  async newestVersions({ projectId, datasets }: Schedule): Promise<DatasetInfo[]> {
    const found = await Promise.all(
      datasets.map(({ name, version }) => this.store.datasets.find(projectId, name, version)),
    );
    return [
      ...new Map(found.flatMap((info) => (info ? [[`${info.version} ${info.name}`, info]] : []))).values(),
    ];
  }

  private async prepare(schedule: Schedule, datasets: ScheduleRun['datasets']): Promise<RunPlan> {
    const { id, projectId, name, target, startFrom } = schedule;
    const earlier = await this.store.scheduleRuns.toStartFrom(schedule);
    const inputs = {
      ...(await fetchDatasets(this.store, projectId, datasets)),
      ...(startFrom === 'last_solved' &&
        (earlier ? await this.weightsOf(schedule, earlier) : { previous: {} })),
    };
    const document = await this.store.documents.read(id, 'definition');
    const work = await this.schedules.prepare(projectId, name, { target, document }, inputs);
    await this.quota.admitNew(projectId, work);
    return { startedFrom: earlier?.id, ...('total' in work ? { sweep: work } : { job: work }) };
  }

  /** Going back to older weights, or to the portfolio's own holdings, would give trades that look right and are not. */
  private async weightsOf(
    { projectId, startFromPoint }: Schedule,
    { id, jobId, sweepId }: ScheduleRun,
  ): Promise<StoredInputs> {
    const { jobs, sweeps, points, documents } = this.store;
    const job = jobId ? await jobs.find(projectId, jobId) : undefined;
    if (job?.kind === 'portfolio') {
      const previousResult = await documents.read(job.id, 'result').catch((error) => {
        if (!(error instanceof DocumentGoneError)) throw error;
      });
      if (previousResult) return { previous: { date: job.dataset?.to }, previousResult };
    }
    const sweep = sweepId ? await sweeps.find(projectId, sweepId) : undefined;
    const index = startFromPoint ?? (sweep?.progress.total === 1 ? 0 : undefined);
    const [point] = sweep && index !== undefined ? await points.at(sweep.id, [index]) : [];
    if (point?.result?.portfolio) {
      return {
        previous: { date: sweep?.dataset?.to },
        previousResult: packJson({ portfolio: point.result.portfolio }),
      };
    }
    const fix = 'set startFrom to holdings for one run';
    throw new InputError(`run ${id} was the last to be solved, and its weights are not there; ${fix}`, {
      field: 'startFrom',
    });
  }
}
