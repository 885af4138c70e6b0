import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Http, Reply } from '../support/http.js';
import { pow1Sweep, pow1WithBudget } from '../support/pow1.js';
import { until } from '../support/until.js';

const PAUSE_BETWEEN_JOBS_MS = 100;
const LONGEST_OUTAGE_MS = 120_000;

export interface AcceptedJob {
  id: string;
  /** Set for the POW1 jobs, whose answer follows from it. */
  budget?: number;
}

/** A client that keeps sweeps running and single jobs arriving, and remembers all that was accepted. */
export class Workload {
  readonly jobs: AcceptedJob[] = [];
  readonly sweeps: { id: string; count: number }[] = [];
  /** Jobs that need more memory than a worker has. */
  readonly hogs: string[] = [];
  /** Replies that no fault excuses: anything but success, 503 or a broken connection. */
  readonly badReplies: string[] = [];
  private isStopped = false;
  private readonly feeding: Promise<unknown>;

  constructor(
    readonly http: () => Http,
    private readonly pointsPerSweep: number,
  ) {
    this.feeding = Promise.allSettled([this.feedJobs(), this.feedSweeps()]).then((feeds) => {
      for (const feed of feeds) if (feed.status === 'rejected') this.badReplies.push(String(feed.reason));
    });
  }

  async submitJob(body: object, budget?: number): Promise<string> {
    const id = await this.submit('/v1/jobs', body);
    this.jobs.push({ id, budget });
    return id;
  }

  /** Waits until a point has been recorded from now on, in a sweep that is still running. */
  async sweepAdvances(): Promise<void> {
    const seen = new Map<string, number>();
    await until('a sweep to advance', async () => {
      const { items } = await this.read('/v1/sweeps?state=running');
      const advanced = items.some(({ id, progress }: any) => progress.finished > (seen.get(id) ?? Infinity));
      for (const { id, progress } of items) seen.set(id, progress.finished);
      return advanced;
    });
  }

  /** Submits nothing new. A submit that is under way is carried through. */
  async stop(): Promise<void> {
    this.isStopped = true;
    await this.feeding;
  }

  private async feedJobs(): Promise<void> {
    while (!this.isStopped) {
      const budget = 2 + this.jobs.length / 1000;
      await this.submitJob({ problem: pow1WithBudget(budget) }, budget);
      await sleep(PAUSE_BETWEEN_JOBS_MS);
    }
  }

  /** The next sweep starts well before the last one ends, so that one runs however fast the machine is. */
  private async feedSweeps(): Promise<void> {
    const count = this.pointsPerSweep;
    while (!this.isStopped) {
      const id = await this.submit('/v1/sweeps', pow1Sweep(count));
      this.sweeps.push({ id, count });
      while (!this.isStopped && (await this.read(`/v1/sweeps/${id}`)).progress.finished < count / 3) {
        await sleep(PAUSE_BETWEEN_JOBS_MS);
      }
    }
  }

  private async submit(path: string, body: object): Promise<string> {
    const headers = { 'idempotency-key': randomUUID() };
    return (await this.insist(path, (http) => http.post(path, body, headers))).id;
  }

  private read(path: string): Promise<any> {
    return this.insist(path, (http) => http.get(path));
  }

  private insist(path: string, send: (http: Http) => Promise<Reply>): Promise<any> {
    const attempt = async () => {
      const reply = await send(this.http()).catch(() => undefined);
      if (!reply || reply.status === 503) return undefined;
      if (reply.status < 300) return reply.body;
      this.badReplies.push(`${path}: ${reply.text}`);
    };
    return until(`an answer from ${path}`, attempt, LONGEST_OUTAGE_MS);
  }
}
