import { emptyResult } from '@coneyard/models';
import { packJson, packTrace, throughOutage, type ClaimedJob, type Packed } from '@coneyard/store';
import { withinTimeLimit, type Context, type Recording } from './context.js';
import type { HeldAttempt } from './held-attempts.js';
import { Terminated, type ThreadHandle } from '../pool/thread-handle.js';
import type { Answers, JobSolved } from '../in-thread/protocol.js';

/** The answer for a solve that was cut off inside a step, long after its time limit, and so has no iterate. */
function outOfTime(solveSeconds: number, trace?: Packed): JobSolved {
  const result = emptyResult('time_limit', solveSeconds);
  trace ??= packTrace([]);
  return { type: 'solved', summary: result, documents: { result: packJson(result), trace } };
}

export async function recordJob(
  attempt: HeldAttempt,
  answer: Answers['job'],
  context: Context,
): Promise<void> {
  const { store, metrics, logger } = context;
  const jobId = attempt.id;
  if (answer.type === 'refused') {
    await store.jobAttempts.saveTrace(attempt, answer.trace);
    if (!(await store.jobAttempts.fail(attempt, answer.reason))) return;
    metrics.failed('job');
    logger.info({ jobId, state: 'failed', error: answer.reason }, 'job finished');
    return;
  }

  const { summary, documents } = answer;
  const { status, termination, iterations, solveSeconds } = summary;
  if (termination !== 'cancelled' && (await store.jobAttempts.complete(attempt, summary, documents))) {
    metrics.solvedJob({ status, solveSeconds });
    logger.info({ jobId, state: 'completed', status, termination, iterations, solveSeconds }, 'job finished');
    return;
  }
  // Cancelled by its owner, given to another worker, or interrupted to stop: each write applies only where it fits.
  await store.jobAttempts.saveTrace(attempt, documents.trace);
  await store.jobAttempts.handBack(attempt);
  logger.info({ jobId }, 'job interrupted');
}

export async function attemptJob(
  attempt: HeldAttempt,
  job: ClaimedJob,
  thread: ThreadHandle,
  context: Context,
): Promise<Recording> {
  const { store, config } = context;
  const { signal } = attempt.interruption;

  const { model: kind, firstPart } = job;
  let latestTrace: Packed | undefined;
  let saving: Promise<void> | undefined;
  const onTrace = (trace: Packed) => {
    latestTrace = trace;
    // A log that cannot be saved now is saved with the next one, or with the result.
    saving ??= store.jobAttempts
      .saveTrace(attempt, trace)
      .catch(() => {})
      .finally(() => (saving = undefined));
  };

  const read = () =>
    Promise.all([
      store.documents.read(attempt.id, kind, firstPart),
      kind === 'portfolio' ? store.datasets.sharedWith(attempt.id) : undefined,
    ]);
  const [input, table] = await throughOutage(read, signal);
  const task = { type: 'job', kind, input, table, options: withinTimeLimit(job.options, config) } as const;
  const started = performance.now();
  const answer = await thread.run(task, { signal, onTrace }).catch((error) => {
    if (!(error instanceof Terminated && error.reason === 'overtime')) throw error;
    return outOfTime((performance.now() - started) / 1000, latestTrace);
  });
  return async () => {
    await saving;
    await recordJob(attempt, answer, context);
  };
}
