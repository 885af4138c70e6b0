import type { Config } from '@coneyard/runtime';
import { Prisma } from '../generated/client.js';
import type { Database } from '../postgres/database.js';
import type { WorkItem, WorkKind } from '../queue/queue.js';

/** One try at a job or batch. A write counts only while its token is the one in the row. */
export interface Attempt extends WorkItem {
  token: string;
}

export interface Claim extends Attempt {
  workerId: string;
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

/** The assignments that return a row to the queue. */
export const REQUEUED = Prisma.sql`state = 'queued', token = NULL, lease_until = NULL, delivery = delivery + 1`;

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
   * An UPDATE that gives queued work to the attempts. It can be repeated if its answer was lost. A claim that a
   * crash undoes only makes the attempt stale, so the commit does not wait for the disk. Comparing the state as
   * text leaves the planner only the primary key.
   */
  claim(kind: WorkKind, claims: Claim[], alsoSet = Prisma.empty): Prisma.Sql {
    const [ids, tokens, workers] = (['id', 'token', 'workerId'] as const).map((field) =>
      claims.map((claim) => claim[field]),
    );
    return Prisma.sql`
      UPDATE ${TABLES[kind]}
      SET state = 'running', token = given.key, worker_id = given.worker, lease_until = now() + ${this.length},
        attempts = attempts + (state = 'queued')::int ${alsoSet}
      FROM unnest(${ids}::uuid[], ${tokens}::uuid[], ${workers}::text[]) AS given(work, key, worker)
      WHERE id = ANY(${ids}::uuid[]) AND id = given.work
        AND (state::text = 'queued' OR (state::text = 'running' AND token = given.key))
        AND ${IS_WANTED[kind]} AND set_config('synchronous_commit', 'off', true) = 'off'`;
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
  async expired(): Promise<Attempt[]> {
    const found = KINDS.map(
      (kind) => this.db.$queryRaw<Attempt[]>`
        SELECT ${kind}::text AS kind, id, token FROM ${TABLES[kind]}
        WHERE state = 'running' AND lease_until < now() AND ${IS_WANTED[kind]}
          AND pg_postmaster_start_time() + ${this.length} < now()
        LIMIT ${MAX_EXPIRED}::int FOR NO KEY UPDATE SKIP LOCKED`,
    );
    return (await Promise.all(found)).flat();
  }
}

export function givenUp(reason: string, attempts: number): string {
  return `${reason} (given up after ${attempts} ${attempts === 1 ? 'attempt' : 'attempts'})`;
}
