import { isUnfinished } from '@coneyard/client';
import type { JobInfo, ScheduleInfo, ScheduleRun } from '@coneyard/models';
import { client } from '../api/server.js';
import { type Work } from '../api/work.js';
import { runOutcome, troubleOf, workOutcome, type Outcome } from '../formatting/outcomes.js';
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
  work?: Work;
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

const isBadRun = ({ outcome, state }: ScheduleRun) =>
  state !== 'cancelled' && (outcome === 'failed' || outcome === 'unsolved' || state === 'skipped');

/** A schedule whose last run went wrong stays here until a run goes right, however long ago that was. */
export function troublesOf(work: Work[], schedules: ScheduleInfo[]): Trouble[] {
  const troubles: Trouble[] = [];
  const ofBadRuns = new Set(
    schedules.map(({ lastRun: run }) => run && isBadRun(run) && (run.jobId ?? run.sweepId)),
  );
  for (const item of work.filter(({ id }) => !ofBadRuns.has(id))) {
    const reason = troubleOf(item);
    const time = item.finishedAt ?? item.createdAt;
    if (reason)
      troubles.push({
        href: workLink(item),
        title: titleOf(item),
        outcome: workOutcome(item),
        reason,
        time,
        work: item,
      });
  }
  for (const { id, name, lastRun } of schedules) {
    if (!lastRun || !isBadRun(lastRun)) continue;
    const started = work.find((item) => item.id === (lastRun.jobId ?? lastRun.sweepId));
    const reason = lastRun.reason
      ? sentence(lastRun.reason)
      : ((started && troubleOf(started)) ?? 'Nothing was solved.');
    troubles.push({
      href: `/schedules/${id}`,
      title: `Schedule ${name}`,
      outcome: runOutcome(lastRun),
      reason,
      time: lastRun.dueAt,
      work: started,
    });
  }
  return troubles.sort((a, b) => b.time.localeCompare(a.time));
}

export function countFinished(work: Work[]): { well: number; cancelled: number } {
  const calm = work.filter((item) => !isUnfinished(item) && !troubleOf(item));
  const cancelled = calm.filter(({ state }) => state === 'cancelled').length;
  return { well: calm.length - cancelled, cancelled };
}
