import { setTimeout } from 'node:timers/promises';
import type { Client } from '@coneyard/client';
import type { JobInfo, SearchRecord } from '@coneyard/models';
import { SearchDisplay } from '../search-display.js';

const POLL_MS = 2000;

/** The latest state of a job's branch and bound, if it has one. */
export async function latestSearch(client: Client, id: string): Promise<SearchRecord | undefined> {
  return (await client.getJobIterations(id)).search?.at(-1);
}

/** Waits for a job, and meanwhile shows the incumbent, bound and gap of one with integer variables. */
export async function followJob(client: Client, id: string): Promise<JobInfo> {
  const [display, ending] = [new SearchDisplay(), new AbortController()];
  const watch = async (): Promise<void> => {
    for (;;) {
      await setTimeout(POLL_MS, undefined, { signal: ending.signal });
      const record = await latestSearch(client, id);
      if (record && !ending.signal.aborted) display.update(record);
    }
  };
  // Progress is a courtesy: whatever ends it, the wait goes on and reports its own failures.
  watch().catch(() => undefined);
  try {
    return await client.waitForJob(id);
  } finally {
    ending.abort();
    display.stop();
  }
}
