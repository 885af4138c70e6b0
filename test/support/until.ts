import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 25;
const DEFAULT_TIMEOUT_MS = 50_000;

/** Polls until `check` gives a truthy value, and returns it. `what` completes "gave up waiting for". */
export async function until<T>(
  what: string,
  check: () => T | Promise<T>,
  timeoutMs = DEFAULT_TIMEOUT_MS,
): Promise<NonNullable<T>> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(POLL_MS);
  }
}
