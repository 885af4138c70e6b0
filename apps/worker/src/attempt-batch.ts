import { throughOutage } from '@coneyard/store';
import { withinTimeLimit, type Context, type Recording } from './context.js';
import type { HeldAttempt } from './held-attempts.js';
import type { BatchSolved, BatchTask } from './in-thread/protocol.js';

/** Claims and solves a batch of a sweep's points. Gives nothing if it could not be claimed. */
export async function attemptBatch(
  attempt: HeldAttempt,
  context: Context,
  onEnding: () => void,
): Promise<Recording | undefined> {
  const { store, threads, metrics, logger, config, workerId } = context;
  const { signal } = attempt.interruption;
  const batch = await throughOutage(() => store.batchAttempts.claim(attempt, workerId), signal);
  if (!batch) return undefined;
  const { sweepId, indices } = batch;
  attempt.subject = sweepId;

  const options = withinTimeLimit(batch.options, config);
  const task: BatchTask = { type: 'batch', sweepId, indices, options, batchSeconds: config.batchSeconds };
  const readDocuments = async () => ({
    template: await store.documents.read(sweepId, 'template'),
    points: await store.documents.read(sweepId, 'points'),
  });
  const answer = await threads.use(async (thread): Promise<BatchSolved> => {
    for (;;) {
      const answer = await thread.run(task, { signal, onEnding });
      if (answer.type === 'solved') return answer;
      task.documents = await throughOutage(readDocuments, signal);
    }
  });

  return async () => {
    const { finished, failed } = answer.packed.totals;
    if (finished === 0) return store.batchAttempts.handBack(attempt);
    if (!(await store.batchAttempts.complete(attempt, answer))) return;
    metrics.solved('point', answer.solves);
    metrics.failed('point', failed);
    logger.info({ sweepId, batchId: attempt.id, firstIndex: indices[0], points: finished }, 'batch finished');
  };
}
