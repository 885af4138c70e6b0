import type { JobOutcome, NewJob } from '@coneyard/store';
import type { Context } from './context.js';
import { tryQuickly } from './quick-jobs.js';

/** A caller whose job took longer is likely to send more of the kind. */
const PASSED_OVER_AFTER_MISS = 10;

/** Solves a job that has not been stored yet, for an API in the same process, if the worker is idle and that is quick. */
export class QuickSolver {
  private toPassOver = 0;

  constructor(private readonly context: Context) {}

  /** Gives nothing if the job should take the usual way. */
  async solve({ kind, documents, options }: NewJob): Promise<JobOutcome | undefined> {
    const { threads, metrics } = this.context;
    if (kind !== 'problem' || !documents.problem || threads.busy > 0 || this.toPassOver-- > 0)
      return undefined;
    const answer = (await tryQuickly([{ input: documents.problem, options }], this.context)).at(0)?.answer;
    if (!answer) {
      this.toPassOver = PASSED_OVER_AFTER_MISS;
      return undefined;
    }
    metrics.solvedJob(answer.summary);
    return answer;
  }
}
