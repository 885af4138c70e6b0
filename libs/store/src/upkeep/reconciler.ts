import type { Logger } from '@coneyard/runtime';
import type { JobAttempts } from '../jobs/job-attempts.js';
import type { Workers } from '../monitoring/workers.js';
import type { BatchAttempts } from '../sweeps/batch-attempts.js';
import type { Leases, WorkKind } from '../work/leases.js';

interface Reconciled {
  leases: Leases;
  workers: Workers;
  batchAttempts: BatchAttempts;
  attemptsAt(kind: WorkKind): JobAttempts | BatchAttempts;
}

/** Any work of a worker that died may have killed it. Each runs alone from now on, and only then can it fail. */
async function takeBackSilentAttempts(store: Reconciled, logger: Logger): Promise<void> {
  for (const attempt of await store.leases.expired()) {
    const outcome = await store
      .attemptsAt(attempt.kind)
      .lose(attempt, 'the worker died or stopped answering', {
        suspect: true,
        retry: attempt.hadCompany ? 'always' : undefined,
      });
    logger.warn({ [`${attempt.kind}Id`]: attempt.id, outcome }, 'a lease ran out');
  }
}

/** Catches up with workers that have died or joined. */
export async function reconcile(store: Reconciled, logger: Logger): Promise<void> {
  await takeBackSilentAttempts(store, logger);
  await store.workers.removeSilent();
  await store.batchAttempts.planMore();
}
