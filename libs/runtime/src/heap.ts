import { setFlagsFromString } from 'node:v8';
import type { ResourceLimits } from 'node:worker_threads';
import type { Config } from './config/config.js';

/**
 * An eighth of V8's default. A solve's garbage is mostly typed arrays, which hardly fill the young generation: if
 * that is large, they pile up until they force collections of the whole heap.
 */
const YOUNG_GENERATION_MB = 6;

export function threadLimits({ threadMemoryMb }: Pick<Config, 'threadMemoryMb'>): ResourceLimits {
  return { maxOldGenerationSizeMb: threadMemoryMb, maxYoungGenerationSizeMb: YOUNG_GENERATION_MB };
}

/**
 * On a machine with much memory, V8 lets a heap reach four times its live data before it collects. A server's
 * live data is small and quick to collect, so it can afford to stay near it.
 */
export function keepHeapsSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
}
