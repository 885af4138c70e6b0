import { Controller, Res, type StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { fromRequest, Project, Route, type RouteSpec } from '../http/route.js';
import { parseId } from '../http/validation.js';
import { JobsService } from '../jobs/jobs.service.js';
import { Upload } from '../uploads/upload.js';
import { OptServerService } from './optserver.service.js';

const MOSEK_ROUTE = {
  keyHeader: 'X-Mosek-Access-Token',
  unlisted: true,
  status: 200,
} satisfies Partial<RouteSpec>;

/** A job's token is its id. */
const JobToken = fromRequest(({ headers }) => parseId(String(headers['x-mosek-job-token'])));

/** The protocol of MOSEK's OptServer. Its clients drop the path of the address, so these routes cannot move. */
@Controller('api/v1')
export class OptServerController {
  constructor(
    private readonly optServer: OptServerService,
    private readonly jobs: JobsService,
  ) {}

  @Route('POST', 'submit+solve', {
    ...MOSEK_ROUTE,
    id: 'mosekSolve',
    summary: 'Solve a task and wait for it',
  })
  solve(
    @Project() project: string,
    @Upload() { bytes }: Upload,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StreamableFile> {
    return this.optServer.solve(project, bytes, reply);
  }

  @Route('POST', 'submit', { ...MOSEK_ROUTE, id: 'mosekSubmit', summary: 'Queue a task' })
  async submit(
    @Project() project: string,
    @Upload() { bytes }: Upload,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return (await this.optServer.submit(project, bytes, reply)).id;
  }

  @Route('GET', 'solve-background', {
    ...MOSEK_ROUTE,
    id: 'mosekStart',
    summary: 'Confirm a task, which was queued as it was submitted',
  })
  async start(@Project() project: string, @JobToken() id: string): Promise<void> {
    await this.jobs.get(project, id);
  }

  @Route('HEAD', 'solution', { ...MOSEK_ROUTE, id: 'mosekPoll', summary: 'Tell whether a task has ended' })
  async poll(
    @Project() project: string,
    @JobToken() id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    await this.optServer.poll(project, id, reply);
  }

  @Route('GET', 'solution', {
    ...MOSEK_ROUTE,
    id: 'mosekResult',
    summary: "Get a task's solution, if it has ended",
  })
  result(
    @Project() project: string,
    @JobToken() id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StreamableFile | undefined> {
    return this.optServer.result(project, id, reply);
  }

  @Route('GET', 'break', { ...MOSEK_ROUTE, id: 'mosekStop', summary: 'Cancel a task', access: 'write' })
  async stop(@Project() project: string, @JobToken() id: string): Promise<void> {
    await this.jobs.cancel(project, id);
  }
}
