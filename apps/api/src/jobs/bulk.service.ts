import { InputError, type JobInfo, type Particulars } from '@coneyard/models';
import type { Logger } from '@coneyard/runtime';
import { Store, type Idempotency, type NewJob } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import { ApiMetrics } from '../monitoring/metrics.js';
import { placed } from '../readers/bulk.js';
import { Threads } from '../threads/threads.js';
import { LOGGER } from '../tokens.js';
import type { Upload } from '../uploads/upload.js';
import { WebhooksService } from '../webhooks/webhooks.service.js';
import { Quota } from '../work/quota.js';
import { Submissions } from '../work/submissions.js';

/** Accepts many jobs in one request: all of them, or none. */
@Injectable()
export class BulkService {
  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly store: Store,
    private readonly threads: Threads,
    private readonly submissions: Submissions,
    private readonly quota: Quota,
    private readonly webhooks: WebhooksService,
    private readonly metrics: ApiMetrics,
  ) {}

  /** A repeat gets the first answer, even if the request would now be refused. */
  async accept(
    project: string,
    { bytes, once }: Upload,
    overrides: Particulars,
    reply: FastifyReply,
  ): Promise<JobInfo[]> {
    let jobs: NewJob[] | undefined;
    for (;;) {
      const earlier = await this.earlier(project, once);
      if (earlier) {
        reply.header('idempotent-replayed', 'true');
        return earlier;
      }
      jobs ??= await this.prepare(project, bytes, overrides);
      const created = await this.store.jobs.createAll(project, jobs, once);
      if (!created) continue;
      this.metrics.accepted.inc({ kind: 'job' }, created.length);
      for (const { id } of created) this.logger.info({ jobId: id, project }, 'job accepted');
      return created;
    }
  }

  private async prepare(project: string, bytes: Uint8Array, overrides: Particulars): Promise<NewJob[]> {
    const jobs: NewJob[] = [];
    const checkedTargets = new Set<string | undefined>();
    for (const [place, job] of (
      await this.threads.run(project, 'readJobs', { bytes, overrides })
    ).entries()) {
      try {
        if (job instanceof Uint8Array) {
          jobs.push(await this.submissions.prepare('job', project, job, overrides));
          continue;
        }
        this.submissions.checkTimeLimit(job.options);
        if (!checkedTargets.has(job.notify?.url)) await this.webhooks.checkTarget(job.notify);
        checkedTargets.add(job.notify?.url);
        jobs.push(job);
      } catch (error) {
        throw atPlace(place, error);
      }
    }
    await this.quota.admitNew(project, jobs);
    return jobs;
  }

  private async earlier(project: string, once?: Idempotency): Promise<JobInfo[] | undefined> {
    const found = once && (await this.store.jobs.findAllByKey(project, once.key));
    if (!found || found.requestHash === once.requestHash) return found?.info;
    const field = 'Idempotency-Key';
    throw new HttpProblem(422, `${field}: it was used for another request, with job ${found.info[0].id}`, {
      field,
    });
  }
}

function atPlace(place: number, error: unknown): unknown {
  if (error instanceof InputError) return Object.assign(error, placed(place, error));
  if (!(error instanceof HttpProblem)) return error;
  const { message, field } = placed(place, { message: error.message, field: error.particulars.field });
  return Object.assign(error, { message, particulars: { ...error.particulars, field } });
}
