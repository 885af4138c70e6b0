import type { IterationRecord, JobInfo, Result, SolveOptions } from '@coneyard/models';
import type { Config } from '@coneyard/runtime';
import { coalesced } from '../postgres/coalescing.js';
import { storable, type Packed } from '../codec/packed.js';
import { writeWithDocuments } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import { givenUp, heldBy, REQUEUED, type Attempt, type Claim, type Leases } from '../work/leases.js';
import type { Database } from '../postgres/database.js';
import type { Queue, QueueEntry } from '../queue/queue.js';
import { rowWriter } from '../work/row-writer.js';
import { notify } from '../work/work.js';

export interface ClaimedJob {
  kind: JobInfo['kind'];
  options: SolveOptions;
  /** Of the document that `kind` names. */
  firstPart: Uint8Array;
}

/** The content of a job's `trace` document. */
export interface Trace {
  log: string[];
  iterations: IterationRecord[];
}

export type ResultSummary = Pick<
  Result,
  'status' | 'termination' | 'primalObjective' | 'dualObjective' | 'iterations' | 'solveSeconds'
>;

const ENDED = Prisma.sql`token = NULL, lease_until = NULL, finished_at = now()`;

/** Jobs that end together also wake their callers together, which spares the API as many round trips again. */
const LINGER_MS = 3;

/**
 * JSON keeps every digit of a figure, and makes one that is not finite `null`, as in the stored Result. The
 * conditions leave the planner only the primary key: a plan made for an empty table would read all of it for ever.
 */
function completeAll(rows: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`
    WITH given AS (
      SELECT * FROM json_to_recordset(${rows}) AS given(job uuid, key uuid, status text, termination text,
        "primalObjective" float8, "dualObjective" float8, iterations int, "solveSeconds" float8))
    UPDATE jobs SET state = 'completed', ${ENDED}, status = given.status, termination = given.termination,
      primal_objective = "primalObjective", dual_objective = "dualObjective", iterations = given.iterations,
      solve_seconds = "solveSeconds"
    FROM given WHERE id = ANY(ARRAY(SELECT job FROM given)) AND id = job AND token = key AND state::text = 'running'
    RETURNING key, id, ${notify('ended')}`;
}

/** Jobs as workers see them. A write from a stale attempt changes nothing, and says so. */
export class JobAttempts {
  private readonly record;
  private readonly claimAll = coalesced(async (claims: Claim[]) => {
    const rows = await this.db.$queryRaw<(ClaimedJob & { token: string })[]>`
      ${this.leases.claim('job', claims, Prisma.sql`, started_at = now()`)}
      RETURNING token, kind, options,
        (SELECT bytes FROM documents WHERE owner_id = jobs.id AND kind = jobs.kind AND part = 0) AS "firstPart"`;
    return claims.map(({ token }) => rows.find((row) => row.token === token));
  });

  constructor(
    private readonly db: Database,
    private readonly queue: Queue,
    private readonly leases: Leases,
    private readonly config: Pick<Config, 'maxAttempts'>,
  ) {
    this.record = rowWriter(db, completeAll, { lingerMs: LINGER_MS });
  }

  /** Gives nothing if the job is gone, has ended or is held by another attempt. */
  claim({ kind, id, token }: Attempt, workerId: string): Promise<ClaimedJob | undefined> {
    return this.claimAll({ kind, id, token, workerId });
  }

  /** Stores the log so far, of a job that is running or was cancelled. */
  async saveTrace({ id, token }: Attempt, trace: Packed): Promise<void> {
    const owner = Prisma.sql`SELECT id FROM jobs WHERE id = ${id}::uuid AND token = ${token}::uuid FOR SHARE`;
    await writeWithDocuments(this.db, owner, { trace });
  }

  async complete(
    attempt: Attempt,
    summary: ResultSummary,
    documents: { result: Packed; trace: Packed },
  ): Promise<boolean> {
    const { status, termination, primalObjective, dualObjective, iterations, solveSeconds } = summary;
    const figures = { status, termination, primalObjective, dualObjective, iterations, solveSeconds };
    const row = { job: attempt.id, key: attempt.token, ...figures };
    return (await this.record({ key: attempt.token, row, documents })) !== undefined;
  }

  /** For a fault in the job itself, which no retry can mend. */
  async fail(attempt: Attempt, error: string): Promise<boolean> {
    const changed = await this.db.$executeRaw`
      UPDATE jobs SET state = 'failed', ${ENDED}, error = ${storable(error)}
      WHERE ${heldBy(attempt)} RETURNING ${notify('ended')}`;
    return changed > 0;
  }

  /** After a crash: queues the job again, or fails it if its attempts are used up. */
  async lose(attempt: Attempt, reason: string): Promise<'requeued' | 'failed' | 'stale'> {
    const { maxAttempts } = this.config;
    const entries = await this.db.$queryRaw<QueueEntry[]>`
      UPDATE jobs SET ${REQUEUED} WHERE ${heldBy(attempt)} AND attempts < ${maxAttempts}::int
      RETURNING 'job' AS kind, id, priority, delivery`;
    this.queue.offer(entries);
    if (entries.length > 0) return 'requeued';
    return (await this.fail(attempt, givenUp(reason, maxAttempts))) ? 'failed' : 'stale';
  }

  /** Queues the job again without counting the attempt. */
  async handBack(attempt: Attempt): Promise<void> {
    const entries = await this.db.$queryRaw<QueueEntry[]>`
      UPDATE jobs SET ${REQUEUED}, attempts = attempts - 1, started_at = NULL WHERE ${heldBy(attempt)}
      RETURNING 'job' AS kind, id, priority, delivery`;
    this.queue.offer(entries);
  }
}
