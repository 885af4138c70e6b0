import {
  pageOf,
  resultRowSchema,
  retryRequestSchema,
  sweepInfoSchema,
  sweepPlotSchema,
  type Page,
  type SweepInfo,
  type SweepPlot,
} from '@coneyard/models';
import { Store } from '@coneyard/store';
import { Controller, Res, type StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { listQuery, waitQuery, type ListQuery, type WaitQuery } from '../http/query.js';
import { Id, Project, Query, Route, type Content } from '../http/route.js';
import { smallJson, Upload } from '../http/upload.js';
import { Endings } from '../work/endings.js';
import { filterOf, overridesOf, submitQuery, type SubmitQuery } from '../work/queries.js';
import { sweepRequestSchema } from '../work/requests.js';
import { Submissions } from '../work/submissions.js';
import { plotQuery, type PlotQuery } from './plot.js';
import { resultsQuery, type ResultsQuery } from './results.js';
import { SweepsService } from './sweeps.service.js';

export const RESULTS_CONTENT: Content = { 'application/x-ndjson': resultRowSchema, 'text/csv': null };

@Controller('v1/sweeps')
export class SweepsController {
  constructor(
    private readonly sweeps: SweepsService,
    private readonly submissions: Submissions,
    private readonly endings: Endings,
    private readonly store: Store,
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
    return this.store.sweeps.list(project, filterOf(query));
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
    return this.endings.await(id, wait, reply.raw, () => this.sweeps.get(project, id));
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
    status: 202,
    reply: sweepInfoSchema,
  })
  retry(@Project() project: string, @Id() id: string, @Upload() upload: Upload): Promise<SweepInfo> {
    return this.sweeps.retry(project, id, smallJson(upload, retryRequestSchema).options);
  }

  @Route('DELETE', ':id', { id: 'deleteSweep', summary: 'Delete a sweep, cancelling it first' })
  delete(@Project() project: string, @Id() id: string): Promise<void> {
    return this.sweeps.delete(project, id);
  }
}
