import { hostname } from 'node:os';
import { occasionalWarning, pause, VERSION } from '@coneyard/runtime';
import type { Context } from './attempts/context.js';
import type { HeldAttempts } from './attempts/held-attempts.js';

/** Two renewals in a row may fail before a lease runs out. */
const BEATS_PER_LEASE = 3;
const LONGEST_BEAT_SECONDS = 5;
/** A beat that met a dead connection has already used up much of the lease. */
const RETRY_SECONDS = 0.5;

/** Renews the worker's leases and its place among the live workers, until the signal fires. */
export async function keepAlive(
  context: Context,
  attempts: HeldAttempts,
  stopped: AbortSignal,
): Promise<void> {
  const { workerId: id, config, store, threads, logger } = context;
  const warn = occasionalWarning(logger, 'the heartbeat did not reach Postgres');
  const beatSeconds = Math.min(config.lockSeconds / BEATS_PER_LEASE, LONGEST_BEAT_SECONDS);
  const identity = { id, host: hostname(), threads: config.threads, version: VERSION };

  while (!stopped.aborted) {
    let pauseSeconds = beatSeconds;
    try {
      await attempts.renew();
      const report = { ...identity, busy: threads.busy, memoryBytes: process.memoryUsage.rss() };
      await store.workers.report(report, BEATS_PER_LEASE * beatSeconds);
    } catch (error) {
      warn(error);
      pauseSeconds = Math.min(beatSeconds, RETRY_SECONDS);
    }
    await pause(1000 * pauseSeconds, stopped);
  }
  await store.workers.remove(id).catch(warn);
}
