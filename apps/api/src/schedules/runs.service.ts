import { InputError, type Outcome, type Page, type ScheduleRun } from '@coneyard/models';
import { Store, type PageRequest } from '@coneyard/store';
import { Injectable, type StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { HttpProblem, notFound } from '../http/problem.js';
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

  async get(project: string, idOrName: string, runId: string): Promise<ScheduleRun> {
    const { id } = await this.schedules.find(project, idOrName);
    const run = z.uuid().safeParse(runId).success
      ? await this.store.scheduleRuns.findIn(id, runId)
      : undefined;
    if (!run) throw notFound('run');
    return run;
  }

  async latest(project: string, idOrName: string, outcome?: Outcome): Promise<ScheduleRun> {
    const run = await this.store.scheduleRuns.latestCompleted(
      (await this.schedules.find(project, idOrName)).id,
      outcome,
    );
    if (!run)
      throw new HttpProblem(
        404,
        `the schedule has no completed run${outcome ? ` with the outcome ${outcome}` : ''}`,
      );
    return run;
  }

  /** `location` is the results' lasting address. */
  async latestResults(
    project: string,
    idOrName: string,
    { outcome, ...query }: ResultsQuery & { outcome?: Outcome },
  ): Promise<{ run: ScheduleRun; location: string; file: StreamableFile }> {
    const run = await this.latest(project, idOrName, outcome);
    const { jobId, sweepId } = run;
    if (sweepId) {
      return {
        run,
        location: `/v1/sweeps/${sweepId}/results`,
        file: await this.sweeps.results(project, sweepId, query),
      };
    }
    if (query.format === 'csv')
      throw new InputError("a job's Result comes only as JSON", { field: 'format' });
    return {
      run,
      location: `/v1/jobs/${jobId}/solution`,
      file: await this.jobs.solution(project, jobId as string),
    };
  }
}
