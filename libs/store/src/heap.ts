import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with much memory, V8 lets a heap reach four times its live data before it collects. A server's
 * live data is small and quick to collect, so it can afford to stay near it.
 */
export function keepHeapsSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
}
