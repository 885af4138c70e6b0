import { setFlagsFromString } from 'node:v8';
import type { ResourceLimits } from 'node:worker_threads';
import type { Config } from './config/config.js';

/**
 * A reader keeps most of what it makes, so a small young generation serves it. In one that small, a portfolio's model
 * would outlive two collections and be left to those of the whole heap.
 */
const YOUNG_GENERATION_MB = { reader: 6, solver: 48 };

export function threadLimits(
  { threadMemoryMb }: Pick<Config, 'threadMemoryMb'>,
  role: keyof typeof YOUNG_GENERATION_MB,
): ResourceLimits {
  return { maxOldGenerationSizeMb: threadMemoryMb, maxYoungGenerationSizeMb: YOUNG_GENERATION_MB[role] };
}

/**
 * On a machine with much memory, V8 lets a heap reach four times its live data before it collects. A server's
 * live data is small and quick to collect, so it can afford to stay at twice that. With less room than the young generation
 * has, V8 would collect the whole heap each time that fills.
 */
export function keepHeapsSmall(): void {
  setFlagsFromString('--heap-growing-percent=100');
}
