import type { Config } from '@coneyard/runtime';
import { expectedBytes, Store, type NewJob, type NewSweep } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import { HttpProblem } from '../http/problem.js';
import { CONFIG } from '../tokens.js';
import { StorageQuota } from './storage-quota.js';
import { Tallies } from './tallies.js';

/** Counting a long queue for each submit would cost more than the submit. */
const TALLY_MS = 1000;
const RETRY_SECONDS = 5;

const RULES = {
  job: { limit: 'maxQueuedJobs', unit: 'unfinished jobs' },
  sweep: { limit: 'maxQueuedPoints', unit: 'unfinished sweep points' },
} as const;

/** Bounds a project's unfinished work and its storage. Requests that arrive together may pass the bound by a little. */
@Injectable()
export class Quota {
  readonly storage: StorageQuota;
  private readonly unfinished: Record<keyof typeof RULES, Tallies>;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    store: Store,
  ) {
    this.storage = new StorageQuota(config, store);
    this.unfinished = {
      job: new Tallies(TALLY_MS, (project) => store.jobs.countUnfinished(project)),
      sweep: new Tallies(TALLY_MS, (project) => store.sweeps.countUnfinishedPoints(project)),
    };
  }

  /** Admits a sweep, or some jobs together. */
  async admitNew(project: string, work: NewSweep | NewJob | NewJob[]): Promise<void> {
    if ('total' in work) {
      await this.admit('sweep', project, work.total);
      const advice =
        work.keep === 'summary' ? undefined : 'store less of each point with keep=summary or keep=x';
      return this.storage.admit(project, expectedBytes(work), advice);
    }
    const jobs = [work].flat();
    await this.admit('job', project, jobs.length);
    await this.storage.admit(
      project,
      jobs.reduce((sum, job) => sum + expectedBytes(job), 0),
    );
  }

  /** `amount` is in jobs, or in points of a sweep. */
  async admit(kind: keyof typeof RULES, project: string, amount: number): Promise<void> {
    const { limit, unit } = RULES[kind];
    const allowed = this.config[limit];
    if ((await this.unfinished[kind].add(project, amount, allowed)).fits) return;
    const detail = `the project would be over its limit of ${allowed} ${unit}`;
    if (amount > allowed) throw new HttpProblem(413, detail, { limit });
    throw new HttpProblem(429, detail, { limit, retryAfterSeconds: RETRY_SECONDS });
  }
}
