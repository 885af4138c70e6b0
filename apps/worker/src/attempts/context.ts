import type { SolveOptions } from '@coneyard/models';
import type { Config, Logger } from '@coneyard/runtime';
import type { Store } from '@coneyard/store';
import type { WorkerMetrics } from './metrics.js';
import type { ThreadPool } from '../pool/thread-pool.js';

/** What an attempt works with. */
export interface Context {
  workerId: string;
  config: Config;
  store: Store;
  threads: ThreadPool;
  metrics: WorkerMetrics;
  logger: Logger;
}

/** Writes an attempt's outcome. It is repeated through an outage, so it must be safe to do twice. */
export type Recording = () => Promise<void>;

export function withinTimeLimit(options: SolveOptions, { maxSolveSeconds }: Config): SolveOptions {
  return { ...options, timeLimitSeconds: Math.min(options.timeLimitSeconds ?? Infinity, maxSolveSeconds) };
}
