import {
  pageOf,
  resultRowSchema,
  retryRequestSchema,
  sweepInfoSchema,
  sweepPlotSchema,
  sweepRequestSchema,
  type Page,
  type RetryRequest,
  type SweepInfo,
  type SweepPlot,
} from '@coneyard/models';
import { Controller, Query, Res, type StreamableFile } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import type { Content } from '../http/json-schemas.js';
import { listQuery, waitQuery, type ListQuery, type WaitQuery } from '../http/query.js';
import { Id, Project, Route } from '../http/route.js';
import { SmallJson, Upload } from '../uploads/upload.js';
import { filterOf, overridesOf, submitQuery, type SubmitQuery } from '../work/queries.js';
import { Submissions } from '../work/submissions.js';
import { plotQuery, type PlotQuery } from './plot.js';
import { resultsQuery, type ResultsQuery } from './results.js';
import { SweepsService } from './sweeps.service.js';

export const RESULTS_CONTENT: Content = { 'application/x-ndjson': resultRowSchema, 'text/csv': null };

@ApiTags('sweeps')
@Controller('v1/sweeps')
export class SweepsController {
  constructor(
    private readonly sweeps: SweepsService,
    private readonly submissions: Submissions,
  ) {}

  @Route('POST', '', {
    id: 'submitSweep',
    summary: 'Submit a sweep',
    query: submitQuery,
    body: sweepRequestSchema,
    idempotent: true,
    status: 202,
    reply: sweepInfoSchema,
  })
  submit(
    @Project() project: string,
    @Upload() upload: Upload,
    @Query() query: SubmitQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SweepInfo> {
    return this.submissions.accept('sweep', project, upload, overridesOf(query), reply);
  }

  @Route('GET', '', {
    id: 'listSweeps',
    summary: 'List sweeps, newest first',
    query: listQuery,
    reply: pageOf(sweepInfoSchema),
  })
  list(@Project() project: string, @Query() query: ListQuery): Promise<Page<SweepInfo>> {
    return this.sweeps.list(project, filterOf(query));
  }

  @Route('GET', ':id', {
    id: 'getSweep',
    summary: "Get a sweep's progress, or wait for its end",
    query: waitQuery,
    reply: sweepInfoSchema,
  })
  get(
    @Project() project: string,
    @Id() id: string,
    @Query() { wait }: WaitQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<SweepInfo> {
    return this.sweeps.waitFor(project, id, wait, reply.raw);
  }

  @Route('GET', ':id/request', {
    id: 'getSweepRequest',
    summary: 'Get what was submitted, fit to submit again',
    reply: sweepRequestSchema,
  })
  request(@Project() project: string, @Id() id: string): Promise<StreamableFile> {
    return this.sweeps.request(project, id);
  }

  @Route('GET', ':id/results', {
    id: 'getSweepResults',
    summary: 'Stream the finished points in index order',
    query: resultsQuery,
    reply: RESULTS_CONTENT,
  })
  results(
    @Project() project: string,
    @Id() id: string,
    @Query() query: ResultsQuery,
  ): Promise<StreamableFile> {
    return this.sweeps.results(project, id, query);
  }

  @Route('GET', ':id/plot', {
    id: 'getSweepPlot',
    summary: 'Get an evenly spread sample of the points',
    query: plotQuery,
    reply: sweepPlotSchema,
  })
  plot(@Project() project: string, @Id() id: string, @Query() query: PlotQuery): Promise<SweepPlot> {
    return this.sweeps.plot(project, id, query);
  }

  @Route('POST', ':id/cancel', {
    id: 'cancelSweep',
    summary: 'Cancel a sweep, keeping its finished points',
    reply: sweepInfoSchema,
  })
  cancel(@Project() project: string, @Id() id: string): Promise<SweepInfo> {
    return this.sweeps.cancel(project, id);
  }

  @Route('POST', ':id/retry', {
    id: 'retrySweep',
    summary: "Queue an ended sweep's failed, unknown and unfinished points again",
    body: retryRequestSchema,
    optionalBody: true,
    status: 202,
    reply: sweepInfoSchema,
  })
  retry(
    @Project() project: string,
    @Id() id: string,
    @SmallJson(retryRequestSchema) { options }: RetryRequest,
  ): Promise<SweepInfo> {
    return this.sweeps.retry(project, id, options);
  }

  @Route('DELETE', ':id', { id: 'deleteSweep', summary: 'Delete a sweep, cancelling it first' })
  delete(@Project() project: string, @Id() id: string): Promise<void> {
    return this.sweeps.delete(project, id);
  }
}
