import { isUnfinished } from '@coneyard/client';
import type { JobInfo, ScheduleInfo } from '@coneyard/models';
import { client } from '../api/server.js';
import { type Work } from '../api/work.js';
import { troubleOf, workOutcome, type Outcome } from '../formatting/outcomes.js';
import { sentence, titleOf } from '../formatting/text.js';
import { workLink } from '../routing/links.js';

/** A night may hold a million jobs. Past so many, the troubled ones are asked for by themselves. */
const MOST_JOBS = 200;
export const MOST_SWEEPS = 1000;
const TROUBLED = [
  { state: 'failed' },
  { status: 'unknown' },
  { status: 'prim_infeas_cer' },
  { status: 'dual_infeas_cer' },
] as const;

export interface Digest {
  /** The period's jobs and sweeps, newest first. */
  work: Work[];
  /** Whether `work` lacks some jobs, and whether it lacks some troubled ones. */
  hasMore: boolean;
  hasMoreTrouble: boolean;
  hasMoreSweeps: boolean;
}

export interface Trouble {
  href: string;
  title: string;
  outcome: Outcome;
  reason: string;
  time: string;
}

export async function readDigest(createdAfter?: string): Promise<Digest> {
  const query = { createdAfter, limit: MOST_JOBS };
  const [jobs, sweeps] = await Promise.all([
    client.listJobs(query),
    client.listSweeps({ createdAfter, limit: MOST_SWEEPS }),
  ]);
  const hasMore = jobs.nextCursor !== null;
  const troubled = hasMore
    ? await Promise.all(TROUBLED.map((filter) => client.listJobs({ ...query, ...filter })))
    : [];
  const byId = new Map<string, JobInfo>(
    [jobs, ...troubled].flatMap(({ items }) => items.map((job) => [job.id, job])),
  );
  return {
    work: [...byId.values(), ...sweeps.items].sort((a, b) => b.createdAt.localeCompare(a.createdAt)),
    hasMore,
    hasMoreTrouble: troubled.some(({ nextCursor }) => nextCursor !== null),
    hasMoreSweeps: sweeps.nextCursor !== null,
  };
}

/** A schedule whose last run went wrong stays here until a run goes right, however long ago that was. */
export function troublesOf(work: Work[], schedules: ScheduleInfo[]): Trouble[] {
  const troubles: Trouble[] = [];
  for (const item of work) {
    const reason = troubleOf(item);
    const time = item.finishedAt ?? item.createdAt;
    if (reason)
      troubles.push({ href: workLink(item), title: titleOf(item), outcome: workOutcome(item), reason, time });
  }
  for (const { id, name, lastRun } of schedules) {
    if (!lastRun || !['failed', 'missed', 'skipped'].includes(lastRun.state)) continue;
    if (work.some((item) => item.id === (lastRun.jobId ?? lastRun.sweepId))) continue;
    const reason = sentence(lastRun.reason ?? `the run ${lastRun.state}`);
    troubles.push({
      href: `/schedules/${id}`,
      title: `Schedule ${name}`,
      outcome: lastRun.state,
      reason,
      time: lastRun.dueAt,
    });
  }
  return troubles.sort((a, b) => b.time.localeCompare(a.time));
}

export function countFinished(work: Work[]): { well: number; cancelled: number } {
  const calm = work.filter((item) => !isUnfinished(item) && !troubleOf(item));
  const cancelled = calm.filter(({ state }) => state === 'cancelled').length;
  return { well: calm.length - cancelled, cancelled };
}
