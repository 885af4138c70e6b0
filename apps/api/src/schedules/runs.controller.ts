import { InputError, pageOf, scheduleRunSchema, type Page, type ScheduleRun } from '@coneyard/models';
import { Store, type PageRequest } from '@coneyard/store';
import { Controller, Param, Res, type StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import { listQuery } from '../http/query.js';
import { Project, Query, Route } from '../http/route.js';
import { JobsService } from '../jobs/jobs.service.js';
import { resultsQuery, type ResultsQuery } from '../sweeps/results.js';
import { RESULTS_CONTENT } from '../sweeps/sweeps.controller.js';
import { SweepsService } from '../sweeps/sweeps.service.js';
import { solutionSchema } from '../work/replies.js';
import { Scheduler } from './scheduler.js';
import { SchedulesService } from './schedules.service.js';

@Controller('v1/schedules/:id')
export class RunsController {
  constructor(
    private readonly schedules: SchedulesService,
    private readonly scheduler: Scheduler,
    private readonly jobs: JobsService,
    private readonly sweeps: SweepsService,
    private readonly store: Store,
  ) {}

  @Route('POST', 'runs', {
    id: 'runSchedule',
    summary: 'Run a schedule now, even if it is paused',
    description: 'Its guards and its overlap policy apply, so the run may be failed or skipped at once.',
    status: 201,
    reply: scheduleRunSchema,
  })
  runNow(@Project() project: string, @Param('id') id: string): Promise<ScheduleRun> {
    return this.scheduler.runNow(project, id);
  }

  @Route('GET', 'runs', {
    id: 'listScheduleRuns',
    summary: "List a schedule's runs, newest first",
    query: listQuery.pick({ cursor: true, limit: true }),
    reply: pageOf(scheduleRunSchema),
  })
  async list(
    @Project() project: string,
    @Param('id') id: string,
    @Query() page: PageRequest,
  ): Promise<Page<ScheduleRun>> {
    return this.store.scheduleRuns.list((await this.schedules.find(project, id)).id, page);
  }

  @Route('GET', 'latest', {
    id: 'getLatestRun',
    summary: "Get a schedule's latest completed run",
    reply: scheduleRunSchema,
  })
  async latest(@Project() project: string, @Param('id') id: string): Promise<ScheduleRun> {
    const run = await this.store.scheduleRuns.latestCompleted((await this.schedules.find(project, id)).id);
    if (!run) throw new HttpProblem(404, 'the schedule has no completed run');
    return run;
  }

  @Route('GET', 'latest/results', {
    id: 'getLatestResults',
    summary: "Get the latest completed run's results: a sweep's rows or a job's Result",
    description: 'Content-Location gives their lasting address.',
    query: resultsQuery,
    reply: { ...RESULTS_CONTENT, 'application/json': solutionSchema },
  })
  async results(
    @Project() project: string,
    @Param('id') id: string,
    @Query() query: ResultsQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StreamableFile> {
    const { jobId, sweepId } = await this.latest(project, id);
    reply.header('cache-control', 'no-store');
    if (sweepId) {
      reply.header('content-location', `/v1/sweeps/${sweepId}/results`);
      return this.sweeps.results(project, sweepId, query);
    }
    if (query.format === 'csv')
      throw new InputError("a job's Result comes only as JSON", { field: 'format' });
    reply.header('content-location', `/v1/jobs/${jobId}/solution`);
    return this.jobs.solution(project, jobId as string);
  }
}
