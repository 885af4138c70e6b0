import type { SolveOptions } from '@coneyard/models';
import type { ClaimedJob, Packed } from '@coneyard/store';
import type { JobSolved, JobTask } from '../in-thread/protocol.js';
import { withinTimeLimit, type Context } from './context.js';
import type { ClaimedWork } from './held-attempts.js';

/** Beside a longer solve, the trips through the queue and to a thread do not matter. */
const QUICK_MS = 25;
const SMALL_INPUT_BYTES = 2 ** 14;
/** A short input can declare a large problem. */
const SMALL_MEMORY_BYTES = 2 ** 20;

export interface QuickAnswer {
  answer: JobSolved;
  /** The job's share of the thread's time. */
  threadMs: number;
}

/**
 * Gives one thread a moment for these problems, and answers for those that it solves, from the first on. The others
 * should take the usual way, which also reports whatever went wrong here.
 */
export function tryQuickly(
  problems: { input: Packed; options: SolveOptions }[],
  { threads, config }: Context,
): Promise<QuickAnswer[]> {
  const jobs = problems.map(({ input, options }): JobTask => ({
    type: 'job',
    kind: 'problem',
    input,
    options: withinTimeLimit(options, config),
  }));
  return threads.use(async (thread) => {
    const patience = new AbortController();
    const timer = setTimeout(() => patience.abort(), QUICK_MS);
    const started = performance.now();
    const answers = await thread.run({ type: 'group', jobs }, { signal: patience.signal }).catch(() => []);
    clearTimeout(timer);
    const threadMs = (performance.now() - started) / answers.length;
    return answers.map((answer) => ({ answer, threadMs }));
  });
}

function isSmallJob(work: ClaimedWork): work is ClaimedJob {
  if (work.kind !== 'job' || work.model !== 'problem' || work.suspect) return false;
  return work.firstPart?.length <= SMALL_INPUT_BYTES && work.memoryBytes <= SMALL_MEMORY_BYTES;
}

/** Tries the small jobs among the work in groups: waking a thread, and being woken by it, costs more than a tiny solve. */
export function tryInGroups(
  claimed: ClaimedWork[],
  groupSize: number,
  context: Context,
): Map<ClaimedWork, Promise<QuickAnswer | undefined>> {
  const tries = new Map<ClaimedWork, Promise<QuickAnswer | undefined>>();
  const small = groupSize > 1 ? claimed.filter(isSmallJob) : [];
  while (small.length > 1) {
    const group = small.splice(0, groupSize);
    const answers = tryQuickly(
      group.map(({ firstPart, options }) => ({ input: firstPart, options })),
      context,
    );
    group.forEach((job, place) =>
      tries.set(
        job,
        answers.then((all) => all[place]),
      ),
    );
  }
  return tries;
}
