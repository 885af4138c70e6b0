import { bulkRequestSchema, jobInfoSchema, type JobInfo } from '@coneyard/models';
import { Controller, Query, Res } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Project, Route } from '../http/route.js';
import { Upload } from '../uploads/upload.js';
import { overridesOf, submitQuery, type SubmitQuery } from '../work/queries.js';
import { BulkService } from './bulk.service.js';

@ApiTags('jobs')
@Controller('v1/jobs/bulk')
export class BulkController {
  constructor(private readonly bulk: BulkService) {}

  @Route('POST', '', {
    id: 'submitJobs',
    summary: 'Submit many jobs at once',
    description:
      'All are accepted, or none. The query applies to each, and the answer is in the order of the request.',
    query: submitQuery,
    body: { 'application/json': bulkRequestSchema },
    idempotent: true,
    status: 202,
    reply: z.object({ items: z.array(jobInfoSchema) }),
  })
  async submit(
    @Project() project: string,
    @Upload() upload: Upload,
    @Query() query: SubmitQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<{ items: JobInfo[] }> {
    return { items: await this.bulk.accept(project, upload, overridesOf(query), reply) };
  }
}
