import type { WorkInfo } from '@coneyard/models';
import { isOutage } from './errors.js';
import { pause, type CallOptions } from './transport.js';

export interface WaitOptions<Work> extends CallOptions {
  /** Called about twice a second, and with the final state. */
  onProgress?: (work: Work) => void;
  /** For how long a server that has answered once may be away, as in a restart. Default 300. */
  outageSeconds?: number;
}

const PROGRESS_SECONDS = 0.5;
/** Shorter than the silence that proxies commonly allow. */
const HOLD_SECONDS = 25;
const OUTAGE_PAUSE_MS = 1000;

export function isUnfinished({ state }: { state: string }): boolean {
  return state === 'queued' || state === 'running';
}

export async function waitUntilEnded<Work extends WorkInfo>(
  read: (holdSeconds: number) => Promise<Work>,
  { onProgress, outageSeconds = 300, signal }: WaitOptions<Work>,
): Promise<Work> {
  let work = await read(0);
  let answeredAt = Date.now();
  onProgress?.(work);
  while (isUnfinished(work)) {
    try {
      work = await read(onProgress ? PROGRESS_SECONDS : HOLD_SECONDS);
      answeredAt = Date.now();
    } catch (error) {
      if (!isOutage(error) || Date.now() - answeredAt >= outageSeconds * 1000) throw error;
      await pause(OUTAGE_PAUSE_MS, signal);
      continue;
    }
    onProgress?.(work);
  }
  return work;
}
