import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { hasEnded, printable, type JobInfo } from '@coneyard/models';
import { pause, type Config, type Logger } from '@coneyard/runtime';
import { isOutage, Store } from '@coneyard/store';
import { Inject, Injectable, type StreamableFile } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { HttpProblem } from '../http/problem.js';
import { ready } from '../http/send.js';
import { JobsService } from '../jobs/jobs.service.js';
import { Threads } from '../threads/threads.js';
import { CONFIG, LOGGER } from '../tokens.js';
import { Endings } from '../work/endings.js';
import { Submissions } from '../work/submissions.js';
import { codesOf, SERVER_ERROR } from './codes.js';
import { framesOf, MULTIPLEX_TYPE } from './multiplex.js';

const SOLUTION_TYPE = 'application/x-mosek-b';
/** How often the log is passed on, which is how often a worker stores it. */
const LOG_SECONDS = 0.5;

/** Jobs as MOSEK's clients see them. */
@Injectable()
export class OptServerService {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly store: Store,
    private readonly threads: Threads,
    private readonly submissions: Submissions,
    private readonly jobs: JobsService,
    private readonly endings: Endings,
  ) {}

  async submit(project: string, bytes: Uint8Array, reply: FastifyReply): Promise<JobInfo> {
    const job = await this.threads.run(project, 'readRemoteJob', { bytes });
    // Programs set generous limits just to be safe, so one over the server's is lowered rather than refused.
    const { options } = job;
    options.timeLimitSeconds &&= Math.min(options.timeLimitSeconds, this.config.maxSolveSeconds);
    const info = await this.submissions.createJob(project, job);
    reply.header('x-mosek-job-token', info.id);
    return info;
  }

  /** Submits, and streams the log and then the solution. A client that leaves cannot come back, so its job is cancelled. */
  async solve(project: string, bytes: Uint8Array, reply: FastifyReply): Promise<StreamableFile> {
    const { id } = await this.submit(project, bytes, reply);
    const cancelIfLeft = () => {
      if (reply.raw.writableFinished) return;
      this.store.jobs
        .cancel(project, id)
        .catch((err) => this.logger.warn({ err, jobId: id }, 'a job was not cancelled'));
    };
    if (reply.raw.closed) cancelIfLeft();
    else reply.raw.once('close', cancelIfLeft);
    // Without this, nginx holds the log back until its buffer is full.
    reply.header('x-accel-buffering', 'no');
    return ready(Readable.from(this.follow(project, id, reply.raw), { objectMode: false }), MULTIPLEX_TYPE);
  }

  /** Sets the status and headers that tell whether and how a job has ended. Gives the job if it has. */
  async poll(project: string, id: string, reply: FastifyReply): Promise<JobInfo | undefined> {
    const job = await this.jobs.get(project, id);
    if (!hasEnded(job.state)) return void reply.code(204);
    const { response, termination } = codesOf(job);
    reply.headers({ 'x-mosek-res-code': response, 'x-mosek-trm-code': termination });
    return job;
  }

  async result(project: string, id: string, reply: FastifyReply): Promise<StreamableFile | undefined> {
    const job = await this.poll(project, id, reply);
    if (!job) return undefined;
    if (job.state !== 'failed') return ready(await this.solution(project, job), SOLUTION_TYPE);
    // The client shows the body of an HTTP error, and nothing but the code of an error in the header.
    reply.removeHeader('x-mosek-res-code');
    throw new HttpProblem(409, `the job failed: ${job.error}`);
  }

  private async *follow(project: string, id: string, response: ServerResponse): AsyncGenerator<Uint8Array> {
    yield* framesOf('log', {}, `Solving with Coneyard, as job ${id}\n`);
    const log = new LogFollower();
    try {
      while (!response.closed) {
        const job = await this.jobs.waitFor(project, id, LOG_SECONDS, response).catch(survivingOutage);
        const trace =
          job && job.state !== 'queued' && (await this.jobs.trace(project, id).catch(survivingOutage));
        // An empty message, too, keeps proxies from closing the connection.
        yield* framesOf('log', {}, trace ? log.unsent(trace.log) : '');
        if (job?.state === 'failed') {
          return yield* framesOf('fail', { res: codesOf(job).response }, printable(job.error ?? ''));
        }
        if (job && hasEnded(job.state)) {
          const keys = { trm: codesOf(job).termination, 'content-type': SOLUTION_TYPE };
          return yield* framesOf('ok', keys, await this.solution(project, job));
        }
        if (this.endings.isClosing) throw new HttpProblem(503, 'the server is shutting down');
      }
    } catch (err) {
      if (!(err instanceof HttpProblem)) this.logger.error({ err, jobId: id }, 'a request failed');
      const reason = err instanceof HttpProblem ? err.message : "the server's log has the cause";
      yield* framesOf('fail', { res: SERVER_ERROR }, `Coneyard could not answer for job ${id}: ${reason}`);
    }
  }

  private async solution(project: string, { id, state }: JobInfo): Promise<Uint8Array> {
    const { documents } = this.store;
    const first = await documents.firstPart(id, 'layout');
    if (!first) throw new HttpProblem(409, `job ${id} did not come from one of MOSEK's clients`);
    const [problem, layout, result] = await Promise.all([
      documents.read(id, 'problem'),
      documents.read(id, 'layout', first),
      state === 'completed' ? documents.read(id, 'result') : undefined,
    ]);
    return this.threads.run(project, 'remoteSolution', { problem, layout, result });
  }
}

/** The job outlives an outage of the database, so its client waits that out too. */
async function survivingOutage(error: unknown): Promise<undefined> {
  if (!isOutage(error)) throw error;
  return void (await pause(1000 * LOG_SECONDS));
}

/** Tells the new lines of a stored log, which loses its middle when it is long and starts over with each attempt. */
class LogFollower {
  private count = 0;
  private last?: string;

  unsent(lines: string[]): string {
    const start = this.last === undefined ? 0 : lines.lastIndexOf(this.last, this.count - 1) + 1;
    [this.count, this.last] = [lines.length, lines.at(-1)];
    return lines
      .slice(start)
      .map((line) => `${line}\n`)
      .join('');
  }
}
