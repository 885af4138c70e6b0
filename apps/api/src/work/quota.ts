import type { Config } from '@coneyard/runtime';
import { Store } from '@coneyard/store';
import { Inject, Injectable } from '@nestjs/common';
import { HttpProblem } from '../http/problem.js';
import { CONFIG } from '../tokens.js';

/** Counting a long queue for each submit would cost more than the submit. */
const TALLY_MS = 1000;
const RETRY_SECONDS = 5;

const RULES = {
  job: { limit: 'maxQueuedJobs', unit: 'unfinished jobs' },
  sweep: { limit: 'maxQueuedPoints', unit: 'unfinished sweep points' },
} as const;

interface Tally {
  counted: Promise<number>;
  /** Admitted by this process since the count began. */
  added: number;
  until: number;
}

/** Bounds a project's unfinished work. Requests that arrive together may pass the bound by a little. */
@Injectable()
export class Quota {
  private readonly tallies = new Map<string, Tally>();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly store: Store,
  ) {}

  /** `amount` is in jobs, or in points of a sweep. */
  async admit(kind: keyof typeof RULES, project: string, amount: number): Promise<void> {
    const { limit, unit } = RULES[kind];
    const allowed = this.config[limit];
    const fits = async (tally: Tally) => {
      const counted = await tally.counted;
      if (counted + tally.added + amount > allowed) return false;
      tally.added += amount;
      return true;
    };

    const recent = this.tallies.get(`${kind} ${project}`);
    if (recent && recent.until > performance.now() && (await fits(recent))) return;
    // Work may have ended since, so only a new count can refuse.
    if (await fits(this.count(kind, project))) return;
    const detail = `the project would be over its limit of ${allowed} ${unit}`;
    if (amount > allowed) throw new HttpProblem(413, detail, { limit });
    throw new HttpProblem(429, detail, { limit, retryAfterSeconds: RETRY_SECONDS });
  }

  private count(kind: keyof typeof RULES, project: string): Tally {
    const { jobs, sweeps } = this.store;
    const counted = Promise.resolve(
      kind === 'job' ? jobs.countUnfinished(project) : sweeps.countUnfinishedPoints(project),
    );
    const tally = { counted, added: 0, until: performance.now() + TALLY_MS };
    counted.catch(() => (tally.until = 0));
    this.tallies.set(`${kind} ${project}`, tally);
    return tally;
  }
}
