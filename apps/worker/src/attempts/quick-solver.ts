import type { JobOutcome, NewJob } from '@coneyard/store';
import { withinTimeLimit, type Context } from './context.js';

/** Beside a longer solve, the trips through the queue do not matter. */
const QUICK_MS = 25;
/** A caller whose job took longer is likely to send more of the kind. */
const PASSED_OVER_AFTER_MISS = 10;

/** Solves a job that has not been stored yet, for an API in the same process, if the worker is idle and that is quick. */
export class QuickSolver {
  private toPassOver = 0;

  constructor(private readonly context: Context) {}

  /** Gives nothing if the job should take the usual way, which also reports whatever went wrong here. */
  async solve({ kind, documents, options }: NewJob): Promise<JobOutcome | undefined> {
    const { threads, config, metrics } = this.context;
    if (kind !== 'problem' || !documents.problem || threads.busy > 0 || this.toPassOver-- > 0)
      return undefined;
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), QUICK_MS);
    // A copy, since the thread takes the bytes away.
    const input = new Uint8Array(documents.problem);
    const task = { type: 'job', kind, input, options: withinTimeLimit(options, config) } as const;
    const answer = await threads
      .use((thread) => thread.run(task, { signal: patience.signal }))
      .catch(() => {});
    clearTimeout(timer);
    if (answer?.type !== 'solved' || patience.signal.aborted) {
      this.toPassOver = PASSED_OVER_AFTER_MISS;
      return undefined;
    }
    metrics.solved('job', [{ status: answer.summary.status, seconds: answer.summary.solveSeconds }]);
    return answer;
  }
}
