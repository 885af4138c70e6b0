import { throughOutage } from '@coneyard/store';
import { withinTimeLimit, type Context, type Recording } from './context.js';
import type { HeldAttempt } from './held-attempts.js';
import type { RunSolved, RunTask } from './thread/protocol.js';

/** Claims and solves a run of a sweep's points. Gives nothing if it could not be claimed. */
export async function attemptRun(
  attempt: HeldAttempt,
  context: Context,
  onEnding: () => void,
): Promise<Recording | undefined> {
  const { store, threads, metrics, logger, config, workerId } = context;
  const { signal } = attempt.interruption;
  const run = await throughOutage(() => store.runAttempts.claim(attempt, workerId), signal);
  if (!run) return undefined;
  const { sweepId, indices } = run;
  attempt.subject = sweepId;

  const options = withinTimeLimit(run.options, config);
  const task: RunTask = { type: 'run', sweepId, indices, options, runSeconds: config.runSeconds };
  const readDocuments = async () => ({
    template: await store.documents.read(sweepId, 'template'),
    points: await store.documents.read(sweepId, 'points'),
  });
  const answer = await threads.use(async (thread): Promise<RunSolved> => {
    for (;;) {
      const answer = await thread.run(task, { signal, onEnding });
      if (answer.type === 'solved') return answer;
      task.documents = await throughOutage(readDocuments, signal);
    }
  });

  return async () => {
    const { finished, failed } = answer.batch.totals;
    if (finished === 0) return store.runAttempts.handBack(attempt);
    if (!(await store.runAttempts.complete(attempt, answer))) return;
    metrics.solved('point', answer.solves);
    metrics.failed('point', failed);
    logger.info({ sweepId, runId: attempt.id, firstIndex: indices[0], points: finished }, 'run finished');
  };
}
