import {
  iterationListSchema,
  jobInfoSchema,
  jobRequestSchema,
  namedValuesSchema,
  pageOf,
  retryRequestSchema,
  solutionSchema,
  STATUSES,
  type IterationList,
  type JobInfo,
  type Page,
  type RetryRequest,
} from '@coneyard/models';
import { Controller, Query, Res, type StreamableFile } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { listQuery, waitQuery, type WaitQuery } from '../http/query.js';
import { PreferredWait } from '../http/prefer.js';
import { Id, Project, Route } from '../http/route.js';
import { SmallJson, Upload } from '../uploads/upload.js';
import { filterOf, namedValuesQuery, overridesOf, problemQuery, submitQuery } from '../work/queries.js';
import type { NamedValuesQuery, ProblemQuery, SubmitQuery } from '../work/queries.js';
import { PROBLEM_CONTENT } from '../work/replies.js';
import { Submissions } from '../work/submissions.js';
import { JobsService } from './jobs.service.js';

const jobListQuery = listQuery.extend({ status: z.enum(STATUSES).optional() });
type JobListQuery = z.infer<typeof jobListQuery>;

@ApiTags('jobs')
@Controller('v1/jobs')
export class JobsController {
  constructor(
    private readonly jobs: JobsService,
    private readonly submissions: Submissions,
    private readonly host: HttpAdapterHost,
  ) {}

  @Route('POST', '', {
    id: 'submitJob',
    summary: 'Submit a problem or a portfolio',
    description:
      'The body is a job request or a problem file in any format, plain or compressed. With the header `Prefer: wait=SECONDS` the answer is held until the job ends, and that of a completed job has its `solution`.',
    query: submitQuery,
    body: { 'application/json': jobRequestSchema, 'application/octet-stream': null },
    idempotent: true,
    status: 202,
    reply: jobInfoSchema.extend({ solution: solutionSchema.optional() }),
  })
  async submit(
    @Project() project: string,
    @Upload() upload: Upload,
    @Query() query: SubmitQuery,
    @PreferredWait() seconds: number,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const accepted =
      seconds > 0
        ? this.jobs.submitAndWait(project, upload, overridesOf(query), seconds, reply)
        : this.submissions.accept('job', project, upload, overridesOf(query), reply);
    this.send(reply, await accepted);
  }

  @Route('GET', '', {
    id: 'listJobs',
    summary: 'List jobs, newest first',
    query: jobListQuery,
    reply: pageOf(jobInfoSchema),
  })
  list(@Project() project: string, @Query() query: JobListQuery): Promise<Page<JobInfo>> {
    return this.jobs.list(project, { ...filterOf(query), status: query.status });
  }

  @Route('GET', ':id', {
    id: 'getJob',
    summary: 'Get a job, or wait for it',
    query: waitQuery,
    reply: jobInfoSchema,
  })
  async get(
    @Project() project: string,
    @Id() id: string,
    @Query() { wait }: WaitQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    this.send(reply, await this.jobs.waitFor(project, id, wait, reply.raw));
  }

  @Route('GET', ':id/request', {
    id: 'getJobRequest',
    summary: 'Get what was submitted, fit to submit again',
    reply: jobRequestSchema,
  })
  request(@Project() project: string, @Id() id: string): Promise<StreamableFile> {
    return this.jobs.request(project, id);
  }

  @Route('GET', ':id/solution', {
    id: 'getJobSolution',
    summary: "Get a job's Result",
    reply: solutionSchema,
  })
  async solution(@Project() project: string, @Id() id: string, @Res() reply: FastifyReply): Promise<void> {
    this.send(reply, await this.jobs.solution(project, id));
  }

  @Route('GET', ':id/log', {
    id: 'getJobLog',
    summary: "Get a job's log so far",
    reply: { 'text/plain': null },
  })
  log(@Project() project: string, @Id() id: string): Promise<StreamableFile> {
    return this.jobs.log(project, id);
  }

  @Route('GET', ':id/iterations', {
    id: 'getJobIterations',
    summary: "Get a job's iterations so far",
    reply: iterationListSchema,
  })
  async iterations(@Project() project: string, @Id() id: string): Promise<IterationList> {
    const { iterations, search } = await this.jobs.trace(project, id);
    return { items: iterations, search };
  }

  @Route('GET', ':id/problem', {
    id: 'getJobProblem',
    summary: "Get a job's Problem; for a portfolio, the one built from it",
    query: problemQuery,
    reply: PROBLEM_CONTENT,
  })
  problem(
    @Project() project: string,
    @Id() id: string,
    @Query() query: ProblemQuery,
  ): Promise<StreamableFile> {
    return this.jobs.problem(project, id, query);
  }

  @Route('GET', ':id/variables', {
    id: 'getJobVariables',
    summary: "Get a job's variables by name, with values and duals",
    query: namedValuesQuery,
    reply: namedValuesSchema,
  })
  variables(
    @Project() project: string,
    @Id() id: string,
    @Query() query: NamedValuesQuery,
  ): Promise<StreamableFile> {
    return this.jobs.namedValues(project, id, { ...query, part: 'variables' });
  }

  @Route('GET', ':id/constraints', {
    id: 'getJobConstraints',
    summary: "Get a job's linear constraints by name, with values and duals",
    query: namedValuesQuery,
    reply: namedValuesSchema,
  })
  constraints(
    @Project() project: string,
    @Id() id: string,
    @Query() query: NamedValuesQuery,
  ): Promise<StreamableFile> {
    return this.jobs.namedValues(project, id, { ...query, part: 'constraints' });
  }

  @Route('POST', ':id/cancel', {
    id: 'cancelJob',
    summary: 'Cancel a job, unless it has ended',
    reply: jobInfoSchema,
  })
  cancel(@Project() project: string, @Id() id: string): Promise<JobInfo> {
    return this.jobs.cancel(project, id);
  }

  @Route('POST', ':id/retry', {
    id: 'retryJob',
    summary: 'Queue a job again that failed, was cancelled or has the status unknown',
    body: retryRequestSchema,
    optionalBody: true,
    status: 202,
    reply: jobInfoSchema,
  })
  retry(
    @Project() project: string,
    @Id() id: string,
    @SmallJson(retryRequestSchema) { options }: RetryRequest,
  ): Promise<JobInfo> {
    return this.jobs.retry(project, id, options);
  }

  @Route('DELETE', ':id', { id: 'deleteJob', summary: 'Delete a job, cancelling it first' })
  delete(@Project() project: string, @Id() id: string): Promise<void> {
    return this.jobs.delete(project, id);
  }

  /**
   * For the routes that every job passes through. When Nest sends a handler's value, it puts the request in a WeakMap,
   * where all of it outlives the quick collections and costs the API a sixth of its time.
   */
  private send(reply: FastifyReply, body: JobInfo | StreamableFile): void {
    this.host.httpAdapter.reply(reply, body);
  }
}
