import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for the time to pass or the signal to fire, whichever is first. */
export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await sleep(milliseconds, undefined, { signal }).catch(() => {});
}

/** Whether the work succeeded in time. It is left running if not. */
export async function succeedsWithin(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  const timer = new AbortController();
  const succeeded = work.then(
    () => true,
    () => false,
  );
  try {
    return await Promise.race([succeeded, pause(milliseconds, timer.signal).then(() => false)]);
  } finally {
    timer.abort();
  }
}
