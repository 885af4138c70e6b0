import type { Config } from '@coneyard/runtime';
import { Prisma } from '../generated/client.js';
import type { Database } from '../postgres/database.js';

/** A job, or a batch of a sweep's points. */
export type WorkKind = 'job' | 'batch';

/** One try at a job or batch. A write counts only while its token is the one in the row. */
export interface Attempt {
  kind: WorkKind;
  id: string;
  token: string;
}

/** What follows an attempt that ended without an outcome. */
export interface Aftermath {
  /** By default, the work is tried again until its attempts are used up. */
  retry?: 'always' | 'never';
  /** From now on it runs alone. */
  suspect?: boolean;
}

export interface ExpiredAttempt extends Attempt {
  /** Other work on the same worker may have been the cause. */
  hadCompany: boolean;
}

const TABLES: Record<WorkKind, Prisma.Sql> = { job: Prisma.raw('jobs'), batch: Prisma.raw('sweep_runs') };
const KINDS = Object.keys(TABLES) as WorkKind[];
const MAX_EXPIRED = 1000;

/** The batches of a cancelled sweep stay in their table, untouched, in case the sweep is retried. */
export const OF_UNFINISHED_SWEEP = Prisma.sql`
  EXISTS (SELECT FROM sweeps WHERE sweeps.id = sweep_id AND sweeps.state IN ('queued', 'running'))`;

const IS_WANTED: Record<WorkKind, Prisma.Sql> = { job: Prisma.sql`true`, batch: OF_UNFINISHED_SWEEP };

export function heldBy({ id, token }: Attempt): Prisma.Sql {
  return Prisma.sql`id = ${id}::uuid AND token = ${token}::uuid AND state = 'running'`;
}

/** The change that returns a row to the queue. `refund` gives the attempt back. */
export function requeued(
  { id, token }: Attempt,
  { suspect }: Aftermath,
  refund: boolean,
): {
  where: Prisma.JobWhereInput & Prisma.SweepBatchWhereInput;
  data: Prisma.JobUpdateManyMutationInput & Prisma.SweepBatchUpdateManyMutationInput;
} {
  return {
    where: { id, token, state: 'running' },
    data: {
      state: 'queued',
      token: null,
      leaseUntil: null,
      delivery: { increment: 1 },
      attempts: { decrement: Number(refund) },
      suspect: suspect || undefined,
    },
  };
}

/** An attempt holds its job or batch for as long as its worker keeps renewing the lease. */
export class Leases {
  private readonly length: Prisma.Sql;

  constructor(
    private readonly db: Database,
    { lockSeconds }: Pick<Config, 'lockSeconds'>,
  ) {
    this.length = Prisma.sql`make_interval(secs => ${lockSeconds}::float8)`;
  }

  /**
   * An UPDATE that begins an attempt at each row that `next` selects, but for those that others are claiming. A
   * claim that a crash undoes only makes the attempt stale, so the commit does not wait for the disk.
   */
  claim(kind: WorkKind, next: Prisma.Sql, workerId: string, alsoSet = Prisma.empty): Prisma.Sql {
    return Prisma.sql`
      UPDATE ${TABLES[kind]}
      SET state = 'running', token = gen_random_uuid(), worker_id = ${workerId},
        lease_until = now() + ${this.length}, attempts = attempts + 1 ${alsoSet}
      WHERE id = ANY(ARRAY(${next} FOR NO KEY UPDATE OF ${TABLES[kind]} SKIP LOCKED))
        AND set_config('synchronous_commit', 'off', true) = 'off'`;
  }

  /** The worker's attempts as Postgres knows them. A claim whose answer was lost is among them. */
  async heldByWorker(workerId: string): Promise<Attempt[]> {
    const query = { where: { workerId, state: 'running' }, select: { id: true, token: true } } as const;
    const held = { job: await this.db.job.findMany(query), batch: await this.db.sweepBatch.findMany(query) };
    return KINDS.flatMap((kind) =>
      held[kind].flatMap(({ id, token }) => (token ? [{ kind, id, token }] : [])),
    );
  }

  /** Returns the tokens that still hold their work. The others were cancelled or replaced. */
  async renew(attempts: Attempt[]): Promise<Set<string>> {
    const held = new Set<string>();
    for (const kind of KINDS) {
      const ofKind = attempts.filter((attempt) => attempt.kind === kind);
      if (ofKind.length === 0) continue;
      const isHeld = Prisma.sql`
        id = ANY(${ofKind.map(({ id }) => id)}::uuid[]) AND token = ANY(${ofKind.map(({ token }) => token)}::uuid[])
        AND state = 'running' AND ${IS_WANTED[kind]}`;
      // A locked row is being written by its attempt; waiting for it would let the other leases run out.
      const rows = await this.db.$queryRaw<{ token: string }[]>`
        WITH renewed AS (
          UPDATE ${TABLES[kind]} SET lease_until = now() + ${this.length}
          WHERE id IN (SELECT id FROM ${TABLES[kind]} WHERE ${isHeld} FOR NO KEY UPDATE SKIP LOCKED))
        SELECT token FROM ${TABLES[kind]} WHERE ${isHeld}`;
      for (const { token } of rows) held.add(token);
    }
    return held;
  }

  /** Attempts whose worker fell silent. None just after Postgres started, when nobody could have renewed. */
  async expired(): Promise<ExpiredAttempt[]> {
    const found = KINDS.map(
      (kind) => this.db.$queryRaw<ExpiredAttempt[]>`
        SELECT ${kind}::text AS kind, id, token, NOT suspect AND EXISTS (
            SELECT FROM jobs WHERE state = 'running' AND worker_id = work.worker_id AND id <> work.id
            UNION ALL
            SELECT FROM sweep_runs WHERE state = 'running' AND worker_id = work.worker_id AND id <> work.id
          ) AS "hadCompany"
        FROM ${TABLES[kind]} AS work
        WHERE state = 'running' AND lease_until < now() AND ${IS_WANTED[kind]}
          AND pg_postmaster_start_time() + ${this.length} < now()
        LIMIT ${MAX_EXPIRED}::int FOR NO KEY UPDATE OF work SKIP LOCKED`,
    );
    return (await Promise.all(found)).flat();
  }
}

/** The error with which the work now fails, or nothing if it is tried again. */
export function finalError(
  reason: string,
  attempts: number,
  { maxAttempts }: Pick<Config, 'maxAttempts'>,
  { retry }: Aftermath,
): string | undefined {
  if (retry === 'never') return reason;
  if (retry === 'always' || attempts < maxAttempts) return undefined;
  return `${reason} (given up after ${attempts} ${attempts === 1 ? 'attempt' : 'attempts'})`;
}
