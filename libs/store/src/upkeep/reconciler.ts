import type { Logger } from '@coneyard/runtime';
import { Prisma } from '../generated/client.js';
import type { Queue, QueueEntry, WorkKind } from '../queue/queue.js';
import type { JobAttempts } from '../jobs/job-attempts.js';
import type { Workers } from '../monitoring/workers.js';
import type { Database } from '../postgres/database.js';
import type { BatchAttempts } from '../sweeps/batch-attempts.js';
import type { Leases } from '../work/leases.js';

interface Store {
  db: Database;
  queue: Queue;
  leases: Leases;
  workers: Workers;
  batchAttempts: BatchAttempts;
  attemptsAt(kind: WorkKind): JobAttempts | BatchAttempts;
}

/** So many of the next entries in line are always added again, in case stale entries hide the loss of one. */
const HEAD_OF_LINE = 32;
const ENTRIES_PER_ADD = 1000;

const QUEUED = Prisma.sql`(
  SELECT 'job' AS kind, id, priority, delivery FROM jobs WHERE state = 'queued'
  UNION ALL
  SELECT 'batch', batches.id, priority, delivery FROM sweep_runs AS batches JOIN sweeps ON sweeps.id = sweep_id
  WHERE batches.state = 'queued' AND sweeps.state IN ('queued', 'running')) AS queued`;

async function takeBackSilentAttempts(store: Store, logger: Logger): Promise<void> {
  for (const attempt of await store.leases.expired()) {
    const outcome = await store
      .attemptsAt(attempt.kind)
      .lose(attempt, 'the worker died or stopped answering');
    logger.warn({ [`${attempt.kind}Id`]: attempt.id, outcome }, 'a lease ran out');
  }
}

async function refillQueue({ db, queue }: Store, logger: Logger, stopping: AbortSignal): Promise<void> {
  const [{ count }] = await db.$queryRaw<{ count: number }[]>`SELECT count(*)::int FROM ${QUEUED}`;
  if (count === 0) return;

  // Work leaves the queue a moment before it is claimed, so a small shortfall means nothing.
  const missing = count - (await queue.length());
  const entries = await db.$queryRaw<QueueEntry[]>`
    SELECT * FROM ${QUEUED} ORDER BY kind, priority DESC, id
    LIMIT ${missing > HEAD_OF_LINE ? null : HEAD_OF_LINE}::int`;
  if (missing > HEAD_OF_LINE) logger.warn({ missing }, 'the queue lacks entries; adding them again');
  for (let first = 0; first < entries.length && !stopping.aborted; first += ENTRIES_PER_ADD) {
    await queue.add(entries.slice(first, first + ENTRIES_PER_ADD));
  }
}

/** Makes the queue agree with Postgres, which holds the truth. */
export async function reconcile(store: Store, logger: Logger, stopping: AbortSignal): Promise<void> {
  await takeBackSilentAttempts(store, logger);
  await store.workers.removeSilent();
  await store.batchAttempts.planMore();
  await refillQueue(store, logger, stopping);
}
