import { throughOutage, type ClaimedBatch } from '@coneyard/store';
import { withinTimeLimit, type Context, type Recording } from './context.js';
import type { HeldAttempt } from './held-attempts.js';
import type { ThreadHandle } from '../pool/thread-handle.js';
import type { BatchTask } from '../in-thread/protocol.js';

export async function attemptBatch(
  attempt: HeldAttempt,
  batch: ClaimedBatch,
  thread: ThreadHandle,
  context: Context,
  onEnding: () => void,
): Promise<Recording> {
  const { store, threads, metrics, logger, config } = context;
  const { signal } = attempt.interruption;
  const { sweepId, indices, keep } = batch;

  const options = withinTimeLimit(batch.options, config);
  const task: BatchTask = {
    type: 'batch',
    sweepId,
    indices,
    options,
    keep,
    batchSeconds: config.batchSeconds,
  };
  const readDocuments = async () => {
    const [template, points] = await Promise.all([
      store.documents.read(sweepId, 'template'),
      store.documents.read(sweepId, 'points'),
    ]);
    return { template, points };
  };
  let answer = await thread.run(task, { signal, onEnding });
  while (answer.type === 'needs-documents') {
    task.documents = await throughOutage(readDocuments, signal);
    answer = await thread.run(task, { signal, onEnding });
  }
  // A suspect ran alone, so this is its own need, and the sweep's other batches can be admitted by it.
  if (batch.suspect) answer.memoryBytes = threads.memory.usedBytes;

  return async () => {
    const { finished, failed } = answer.packed.totals;
    if (finished === 0) return store.batchAttempts.handBack(attempt);
    if (!(await store.batchAttempts.complete(attempt, answer))) return;
    metrics.solvedPoints(answer.packed.totals, answer.solveSeconds);
    metrics.failed('point', failed);
    logger.info({ sweepId, batchId: attempt.id, firstIndex: indices[0], points: finished }, 'batch finished');
  };
}
