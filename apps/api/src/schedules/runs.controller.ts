import {
  OUTCOMES,
  pageOf,
  scheduleRunSchema,
  solutionSchema,
  type Page,
  type ScheduleRun,
} from '@coneyard/models';
import type { PageRequest } from '@coneyard/store';
import { Controller, Param, Query, Res, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { listQuery } from '../http/query.js';
import { Project, Route } from '../http/route.js';
import { resultsQuery, type ResultsQuery } from '../sweeps/results.js';
import { RESULTS_CONTENT } from '../sweeps/sweeps.controller.js';
import { RunsService } from './runs.service.js';
import { Scheduler } from './scheduler.js';

const latestQuery = z.object({
  outcome: z.enum(OUTCOMES).optional().describe('Only a run with this outcome, such as solved.'),
});
type LatestQuery = z.infer<typeof latestQuery>;

@ApiTags('schedules')
@Controller('v1/schedules/:id')
export class RunsController {
  constructor(
    private readonly runs: RunsService,
    private readonly scheduler: Scheduler,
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
  list(
    @Project() project: string,
    @Param('id') id: string,
    @Query() page: PageRequest,
  ): Promise<Page<ScheduleRun>> {
    return this.runs.list(project, id, page);
  }

  @Route('GET', 'runs/:runId', {
    id: 'getScheduleRun',
    summary: 'Get a run by its id, or by that of the job or sweep that it started',
    reply: scheduleRunSchema,
  })
  get(
    @Project() project: string,
    @Param('id') id: string,
    @Param('runId') runId: string,
  ): Promise<ScheduleRun> {
    return this.runs.get(project, id, runId);
  }

  @Route('GET', 'latest', {
    id: 'getLatestRun',
    summary: "Get a schedule's latest completed run",
    query: latestQuery,
    reply: scheduleRunSchema,
  })
  latest(
    @Project() project: string,
    @Param('id') id: string,
    @Query() { outcome }: LatestQuery,
  ): Promise<ScheduleRun> {
    return this.runs.latest(project, id, outcome);
  }

  @Route('GET', 'latest/results', {
    id: 'getLatestResults',
    summary: "Get the latest completed run's results: a sweep's rows or a job's Result",
    description: 'Content-Location gives their lasting address, and Coneyard-Outcome the outcome of the run.',
    query: resultsQuery.extend(latestQuery.shape),
    reply: { ...RESULTS_CONTENT, 'application/json': solutionSchema },
  })
  async results(
    @Project() project: string,
    @Param('id') id: string,
    @Query() query: ResultsQuery & LatestQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StreamableFile> {
    const { run, location, file } = await this.runs.latestResults(project, id, query);
    reply
      .header('cache-control', 'no-store')
      .header('content-location', location)
      .header('coneyard-outcome', run.outcome);
    return file;
  }
}
