import {
  hasEnded,
  type JobInfo,
  type Particulars,
  type SolveOptions,
  type SweepInfo,
} from '@coneyard/models';
import type { Config, Logger } from '@coneyard/runtime';
import { isOutage, Store, type Idempotency, type NewJob, type NewSweep } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import type { Upload } from '../uploads/upload.js';
import type { StoredInputs } from '../readers/inputs.js';
import { readTinyJob, TINY_JOB_BYTES } from '../readers/tiny-jobs.js';
import { ApiMetrics } from '../monitoring/metrics.js';
import { LIGHT_BYTES } from '../threads/protocol.js';
import { Threads } from '../threads/threads.js';
import { CONFIG, LOGGER } from '../tokens.js';
import { WebhooksService } from '../webhooks/webhooks.service.js';
import { Endings } from './endings.js';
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
    private readonly endings: Endings,
    private readonly webhooks: WebhooksService,
    private readonly metrics: ApiMetrics,
  ) {
    this.tables = { job: store.jobs, sweep: store.sweeps };
  }

  /** Answers a POST. A repeat gets the first answer, even if the request would now be refused. `create` stores the work. */
  async accept<K extends Kind>(
    kind: K,
    project: string,
    { bytes, once }: Upload,
    overrides: Particulars,
    reply: FastifyReply,
    create?: Table<K>['create'],
  ): Promise<Kinds[K]['info']> {
    const earlier = async () => {
      const found = await this.earlier(kind, project, once);
      if (found) reply.header('idempotent-replayed', 'true');
      return found;
    };
    // Reading a tiny request again costs less than looking for every key beforehand.
    let info = kind !== 'job' || bytes.length > TINY_JOB_BYTES ? await earlier() : undefined;
    try {
      if (!info) {
        const work = await this.prepare(kind, project, bytes, overrides);
        await this.quota.admitNew(project, work);
        // Nothing is found only if the holder of the key was deleted just now.
        while (!info) info = (await this.commit(kind, project, work, once, create)) ?? (await earlier());
      }
    } catch (error) {
      info = isOutage(error) ? undefined : await earlier();
      if (!info) throw error;
    }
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
    // A large request may turn out to be kept as an outline.
    const kept = kind === 'sweep' && bytes.length <= LIGHT_BYTES ? keepRequest(bytes) : undefined;
    // If the request is refused, nothing waits for it.
    kept?.catch(() => {});
    let read = tiny || (await this.threads.run(project, task, { ...inputs, bytes, overrides }));
    while ('needs' in read) {
      const datasets = await fetchDatasets(this.store, project, read.needs);
      read = await this.threads.run(project, task, { ...inputs, ...datasets, bytes, overrides });
    }
    this.checkTimeLimit(read.options);
    await this.webhooks.checkTarget(read.notify);
    if ((kind === 'sweep' || read.kind === 'portfolio') && !read.documents.outline)
      read.documents.request = await (kept ?? keepRequest(bytes));
    return read as Kinds[K]['prepared'];
  }

  /** Commits a job that has no idempotency key. */
  async createJob(project: string, job: NewJob): Promise<JobInfo> {
    await this.quota.admitNew(project, job);
    return (await this.commit('job', project, job)) as JobInfo;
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

  /** Gives nothing if the idempotency key is taken. */
  private async commit<K extends Kind>(
    kind: K,
    project: string,
    work: Kinds[K]['prepared'],
    once?: Idempotency,
    create: Table<K>['create'] = (...given) => this.tables[kind].create(...given),
  ): Promise<Kinds[K]['info'] | undefined> {
    const info = await create(project, work, once);
    if (!info) return undefined;
    if (!hasEnded(info.state)) this.endings.expect(project, info.id);
    this.metrics.accepted.inc({ kind });
    this.logger.info({ [`${kind}Id`]: info.id, project }, `${kind} accepted`);
    return info;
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
