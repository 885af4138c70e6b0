import type { ServerResponse } from 'node:http';
import type { JobInfo, Page, Particulars, SolveOptions, Status } from '@coneyard/models';
import {
  isCompressed,
  Store,
  unpackTrace,
  type Idempotency,
  type JobOutcome,
  type NewJob,
  type Trace,
  type WorkFilter,
} from '@coneyard/store';
import { Injectable, type StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { HttpProblem, notFound } from '../http/problem.js';
import { ready, TEXT_TYPE, withField } from '../http/send.js';
import { isTiny } from '../readers/tiny-jobs.js';
import { Threads } from '../threads/threads.js';
import type { Upload } from '../uploads/upload.js';
import { Endings } from '../work/endings.js';
import { KeptRequests } from '../work/kept-requests.js';
import type { ProblemQuery } from '../work/queries.js';
import { Quota } from '../work/quota.js';
import { mediaTypeOf } from '../work/replies.js';
import { Submissions } from '../work/submissions.js';
import type { ProblemSource, Selection } from '../writers/views.js';

function existing<Job>(job: Job | undefined): Job {
  if (!job) throw notFound('job');
  return job;
}

function requireCompleted<Job extends Pick<JobInfo, 'state' | 'error'>>(job: Job): Job {
  if (job.state === 'completed') return job;
  const reason = job.error ? `it failed: ${job.error}` : `it is ${job.state}`;
  throw new HttpProblem(409, `the job has no solution; ${reason}`);
}

@Injectable()
export class JobsService {
  /** Set where a worker runs in the same process. */
  solveQuickly?: (job: NewJob) => Promise<JobOutcome | undefined>;

  constructor(
    private readonly store: Store,
    private readonly threads: Threads,
    private readonly submissions: Submissions,
    private readonly quota: Quota,
    private readonly endings: Endings,
    private readonly requests: KeptRequests,
  ) {}

  async get(project: string, id: string): Promise<JobInfo> {
    return existing(await this.store.jobs.find(project, id));
  }

  list(project: string, filter: WorkFilter & { status?: Status }): Promise<Page<JobInfo>> {
    return this.store.jobs.list(project, filter);
  }

  /** Answers when the job has ended, the time is up or the caller has left. */
  waitFor(project: string, id: string, seconds: number, response: ServerResponse): Promise<JobInfo> {
    return this.endings.await(project, id, seconds, response, () => this.get(project, id));
  }

  /** Submits and waits. A job that has completed comes with its `solution`, which spares the caller two requests. */
  async submitAndWait(
    project: string,
    upload: Upload,
    overrides: Particulars,
    seconds: number,
    reply: FastifyReply,
  ): Promise<JobInfo | StreamableFile> {
    let result: Uint8Array | undefined;
    const create = async (_: string, job: NewJob, once?: Idempotency) => {
      const outcome = isTiny(job.size) && !job.notify ? await this.solveQuickly?.(job) : undefined;
      if (!outcome) return this.store.jobs.create(project, job, once);
      const created = await this.store.jobs.createCompleted(project, job, outcome, once);
      if (created && !isCompressed(outcome.documents.result)) result = outcome.documents.result;
      return created;
    };
    const accepted = await this.submissions.accept('job', project, upload, overrides, reply, create);
    if (result) return ready(withField(accepted, 'solution', result));

    const { id } = accepted;
    const job = await this.endings.await(project, id, seconds, reply.raw, async () => {
      const found = existing(await this.store.jobs.findWithResult(project, id));
      result = found.result ?? undefined;
      return found.job;
    });
    if (job.state !== 'completed') return job;
    return ready(withField(job, 'solution', await this.store.documents.text(id, 'result', result)));
  }

  async solution(project: string, id: string): Promise<StreamableFile> {
    const { result } = requireCompleted(existing(await this.store.jobs.findOutcome(project, id)));
    return ready(await this.store.documents.text(id, 'result', result ?? undefined));
  }

  async trace(project: string, id: string): Promise<Trace> {
    await this.get(project, id);
    const { documents } = this.store;
    const first = await documents.firstPart(id, 'trace');
    return first ? unpackTrace(await documents.read(id, 'trace', first)) : { log: [], iterations: [] };
  }

  async log(project: string, id: string): Promise<StreamableFile> {
    const { log } = await this.trace(project, id);
    return ready(Buffer.from(log.map((line) => `${line}\n`).join('')), TEXT_TYPE);
  }

  async problem(project: string, id: string, { format }: ProblemQuery): Promise<StreamableFile> {
    const job = await this.get(project, id);
    if (job.kind === 'problem' && format === 'json')
      return ready(await this.store.documents.text(id, 'problem'));
    const hasResult = job.kind === 'portfolio' && job.state === 'completed';
    const solved = hasResult ? { result: await this.store.documents.read(id, 'result') } : undefined;
    return ready(
      await this.threads.run(project, 'problemText', { ...(await this.source(job)), solved, format }),
      mediaTypeOf(format),
    );
  }

  async namedValues(project: string, id: string, selection: Selection): Promise<StreamableFile> {
    const source = await this.source(requireCompleted(await this.get(project, id)));
    const result = await this.store.documents.read(id, 'result');
    return ready(await this.threads.run(project, 'namedValuesText', { ...source, result, ...selection }));
  }

  async request(project: string, id: string): Promise<StreamableFile> {
    return this.requests.text(project, 'job', await this.get(project, id));
  }

  async cancel(project: string, id: string): Promise<JobInfo> {
    await this.store.jobs.cancel(project, id);
    return this.get(project, id);
  }

  async retry(project: string, id: string, options: SolveOptions = {}): Promise<JobInfo> {
    const { state, status } = await this.get(project, id);
    this.submissions.checkTimeLimit(options);
    await this.quota.admit('job', project, 1);
    if (await this.store.jobs.retry(project, id, options)) return this.get(project, id);
    const reason = 'only one that failed, was cancelled or has the status unknown can be retried';
    throw new HttpProblem(409, `the job is ${status ?? state}; ${reason}`);
  }

  async delete(project: string, id: string): Promise<void> {
    if (!(await this.store.jobs.delete(project, id))) throw notFound('job');
  }

  private async source({ id, kind }: JobInfo): Promise<ProblemSource> {
    const model = await this.store.documents.read(id, kind);
    return kind === 'problem'
      ? { problem: model }
      : { portfolio: model, table: await this.store.datasets.sharedWith(id) };
  }
}
