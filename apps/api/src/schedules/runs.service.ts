import { InputError, type Page, type ScheduleRun } from '@coneyard/models';
import { Store, type PageRequest } from '@coneyard/store';
import { Injectable, type StreamableFile } from '@nestjs/common';
import { HttpProblem } from '../http/problem.js';
import { JobsService } from '../jobs/jobs.service.js';
import type { ResultsQuery } from '../sweeps/results.js';
import { SweepsService } from '../sweeps/sweeps.service.js';
import { SchedulesService } from './schedules.service.js';

@Injectable()
export class RunsService {
  constructor(
    private readonly store: Store,
    private readonly schedules: SchedulesService,
    private readonly jobs: JobsService,
    private readonly sweeps: SweepsService,
  ) {}

  async list(project: string, idOrName: string, page: PageRequest): Promise<Page<ScheduleRun>> {
    return this.store.scheduleRuns.list((await this.schedules.find(project, idOrName)).id, page);
  }

  async latest(project: string, idOrName: string): Promise<ScheduleRun> {
    const run = await this.store.scheduleRuns.latestCompleted(
      (await this.schedules.find(project, idOrName)).id,
    );
    if (!run) throw new HttpProblem(404, 'the schedule has no completed run');
    return run;
  }

  /** `location` is the results' lasting address. */
  async latestResults(
    project: string,
    idOrName: string,
    query: ResultsQuery,
  ): Promise<{ location: string; file: StreamableFile }> {
    const { jobId, sweepId } = await this.latest(project, idOrName);
    if (sweepId) {
      return {
        location: `/v1/sweeps/${sweepId}/results`,
        file: await this.sweeps.results(project, sweepId, query),
      };
    }
    if (query.format === 'csv')
      throw new InputError("a job's Result comes only as JSON", { field: 'format' });
    return {
      location: `/v1/jobs/${jobId}/solution`,
      file: await this.jobs.solution(project, jobId as string),
    };
  }
}
