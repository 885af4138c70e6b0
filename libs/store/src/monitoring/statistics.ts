import type { Overview, State } from '@coneyard/models';
import type { Database } from '../postgres/database.js';
import { UNFINISHED } from '../work/work.js';

/** What an autoscaler should ask: the number of threads that are worth having now. */
export const BACKLOG_SQL = 'SELECT coneyard_backlog()';

/** Figures over all projects. */
export interface Load {
  backlog: number;
  queuedJobs: number;
  runningJobs: number;
  unfinishedPoints: number;
  /** Of the job or batch that has waited longest for a worker. */
  oldestWaitSeconds: number;
  workers: number;
  threads: number;
}

export class Statistics {
  constructor(private readonly db: Database) {}

  async load(): Promise<Load> {
    const [load] = await this.db.$queryRaw<Load[]>`
      SELECT coneyard_backlog()::float8 AS backlog, jobs."queuedJobs", jobs."runningJobs", workers.*,
        (SELECT coalesce(sum(total - finished), 0)::float8 FROM sweeps WHERE state IN ('queued', 'running'))
          AS "unfinishedPoints",
        greatest(extract(epoch FROM now() - least(jobs.oldest, batches.oldest)), 0)::float8 AS "oldestWaitSeconds"
      FROM
        (SELECT count(*) FILTER (WHERE state = 'queued')::int AS "queuedJobs",
           count(*) FILTER (WHERE state = 'running')::int AS "runningJobs",
           min(created_at) FILTER (WHERE state = 'queued') AS oldest
         FROM jobs WHERE state IN ('queued', 'running')) AS jobs,
        (SELECT min(batches.created_at) AS oldest FROM sweep_runs AS batches JOIN sweeps ON sweeps.id = sweep_id
         WHERE batches.state = 'queued' AND sweeps.state IN ('queued', 'running')) AS batches,
        (SELECT count(*)::int AS workers, coalesce(sum(threads), 0)::int AS threads
         FROM workers WHERE expires_at > now()) AS workers`;
    return load;
  }

  async unfinishedWork(projectId: string): Promise<Pick<Overview, 'jobs' | 'sweeps'>> {
    const where = { projectId, state: { in: UNFINISHED } };
    const [jobs, sweeps] = await Promise.all([
      this.db.job.groupBy({ by: 'state', where, _count: true }),
      this.db.sweep.groupBy({ by: 'state', where, _count: true }),
    ]);
    const counts = (groups: { state: State; _count: number }[]) => ({
      queued: 0,
      running: 0,
      ...Object.fromEntries(groups.map((group) => [group.state, group._count])),
    });
    return { jobs: counts(jobs), sweeps: counts(sweeps) };
  }
}
