import { type JobInfo, type Particulars, type SolveOptions, type SweepInfo } from '@coneyard/models';
import type { Config, Logger } from '@coneyard/runtime';
import { Store, type Idempotency, type NewJob, type NewSweep } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import type { Upload } from '../uploads/upload.js';
import type { StoredInputs } from '../readers/inputs.js';
import { readTinyJob } from '../readers/tiny-jobs.js';
import { ApiMetrics } from '../monitoring/metrics.js';
import { Threads } from '../threads/threads.js';
import { CONFIG, LOGGER } from '../tokens.js';
import { WebhooksService } from '../webhooks/webhooks.service.js';
import { keepRequest } from './kept-requests.js';
import { Quota } from './quota.js';
import { fetchDatasets } from './stored-inputs.js';

interface Kinds {
  job: { prepared: NewJob; info: JobInfo };
  sweep: { prepared: NewSweep; info: SweepInfo };
}
type Kind = keyof Kinds;

interface Table<K extends Kind> {
  create(
    project: string,
    work: Kinds[K]['prepared'],
    once?: Idempotency,
  ): Promise<Kinds[K]['info'] | undefined>;
  findByKey(
    project: string,
    key: string,
  ): Promise<{ info: Kinds[K]['info']; requestHash: string | null } | undefined>;
}

/** Turns requests into jobs and sweeps. */
@Injectable()
export class Submissions {
  private readonly tables: { [K in Kind]: Table<K> };

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly store: Store,
    private readonly threads: Threads,
    private readonly quota: Quota,
    private readonly webhooks: WebhooksService,
    private readonly metrics: ApiMetrics,
  ) {
    this.tables = { job: store.jobs, sweep: store.sweeps };
  }

  /** Answers a POST. A repeat gets the first answer, even if the request would now be refused. */
  async accept<K extends Kind>(
    kind: K,
    project: string,
    { bytes, once }: Upload,
    overrides: Particulars,
    reply: FastifyReply,
  ): Promise<Kinds[K]['info']> {
    let info = await this.earlier(kind, project, once);
    if (info) reply.header('idempotent-replayed', 'true');
    info ??= await this.create(kind, project, await this.prepare(kind, project, bytes, overrides), once);
    reply.header('location', `/v1/${kind}s/${info.id}`);
    return info;
  }

  /** Checks a request and puts it in the form that is stored. Stores nothing. */
  async prepare<K extends Kind>(
    kind: K,
    project: string,
    bytes: Uint8Array,
    overrides?: Particulars,
    inputs: StoredInputs = {},
  ): Promise<Kinds[K]['prepared']> {
    const task = kind === 'job' ? 'readJob' : 'readSweep';
    const tiny =
      kind === 'job' &&
      !inputs.previous &&
      !inputs.datasets?.length &&
      readTinyJob({ bytes, overrides }, this.threads.limits);
    let read = tiny || (await this.threads.run(project, task, { ...inputs, bytes, overrides }));
    while ('needs' in read) {
      const datasets = await fetchDatasets(this.store, project, read.needs);
      read = await this.threads.run(project, task, { ...inputs, ...datasets, bytes, overrides });
    }
    this.checkTimeLimit(read.options);
    await this.webhooks.checkTarget(read.notify);
    if (kind === 'sweep' || read.kind === 'portfolio') read.documents.request = await keepRequest(bytes);
    return read as Kinds[K]['prepared'];
  }

  /** Commits the work, or returns what was committed under the same key. */
  async create<K extends Kind>(
    kind: K,
    project: string,
    work: Kinds[K]['prepared'],
    once?: Idempotency,
  ): Promise<Kinds[K]['info']> {
    await this.quota.admitNew(project, work);
    for (;;) {
      const info = await this.tables[kind].create(project, work, once);
      if (info) {
        this.metrics.accepted.inc({ kind });
        this.logger.info({ [`${kind}Id`]: info.id, project }, `${kind} accepted`);
        return info;
      }
      // Nothing is found only if the holder of the key was deleted just now.
      const earlier = await this.earlier(kind, project, once);
      if (earlier) return earlier;
    }
  }

  checkTimeLimit({ timeLimitSeconds = 0 }: SolveOptions): void {
    const { maxSolveSeconds } = this.config;
    if (timeLimitSeconds <= maxSolveSeconds) return;
    const field = 'options.timeLimitSeconds';
    throw new HttpProblem(400, `${field}: over the limit of ${maxSolveSeconds} seconds`, {
      field,
      limit: 'maxSolveSeconds',
    });
  }

  private async earlier<K extends Kind>(kind: K, project: string, once?: Idempotency) {
    const found = once && (await this.tables[kind].findByKey(project, once.key));
    if (!found || found.requestHash === once.requestHash) return found?.info;
    const field = 'Idempotency-Key';
    throw new HttpProblem(422, `${field}: it was used for another request, ${kind} ${found.info.id}`, {
      field,
    });
  }
}
