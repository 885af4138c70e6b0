import type { JobInfo, Result, SolveOptions } from '@coneyard/models';
import type { Config } from '@coneyard/runtime';
import { storable, type Packed } from '../codec/packed.js';
import { writeWithDocuments } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import { finalError, heldBy, requeued, type Aftermath, type Attempt, type Leases } from '../work/leases.js';
import { bytesOf } from '../work/footprint.js';
import type { Allowance, MemoryNeed } from '../work/lanes.js';
import { queryDirectly, type Database } from '../postgres/database.js';
import type { Queue } from '../queue/queue.js';
import { rowWriter } from '../work/row-writer.js';
import { notify } from '../work/work.js';

export interface ClaimedJob extends Attempt, MemoryNeed {
  kind: 'job';
  model: JobInfo['kind'];
  options: SolveOptions;
  /** Of the document that `model` names. */
  firstPart: Uint8Array;
}

export type ResultSummary = Pick<
  Result,
  'status' | 'termination' | 'primalObjective' | 'dualObjective' | 'iterations' | 'solveSeconds'
>;

export interface JobOutcome {
  summary: ResultSummary;
  documents: { result: Packed; trace: Packed };
}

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
        "primalObjective" float8, "dualObjective" float8, iterations int, "solveSeconds" float8, bytes float8))
    UPDATE jobs SET state = 'completed', ${ENDED}, status = given.status, termination = given.termination,
      primal_objective = "primalObjective", dual_objective = "dualObjective", iterations = given.iterations,
      solve_seconds = "solveSeconds", output_bytes = bytes
    FROM given WHERE id = ANY(ARRAY(SELECT job FROM given)) AND id = job AND token = key AND state::text = 'running'
    RETURNING key, id, ${notify('ended')}`;
}

/** Jobs as workers see them. A write from a stale attempt changes nothing, and says so. */
export class JobAttempts {
  private readonly record;

  constructor(
    private readonly db: Database,
    private readonly queue: Queue,
    private readonly leases: Leases,
    private readonly config: Pick<Config, 'maxAttempts'>,
  ) {
    this.record = rowWriter(db, completeAll, { lingerMs: LINGER_MS });
  }

  /** Begins attempts at the project's next jobs: by priority, then by age. */
  claim(
    project: string,
    { count, memoryBytes, suspect }: Allowance,
    workerId: string,
  ): Promise<ClaimedJob[]> {
    const next = Prisma.sql`
      SELECT id FROM jobs
      WHERE project_id = ${project} AND state = 'queued'
        AND memory_bytes <= ${memoryBytes}::float8 AND suspect <= ${suspect}::boolean
      ORDER BY priority DESC, id LIMIT ${count}::int`;
    const claimed = Prisma.sql`
      WITH claimed AS (
        ${this.leases.claim('job', next, workerId, Prisma.sql`, started_at = now()`)}
        RETURNING id, token, kind, options, priority, memory_bytes, suspect)
      SELECT 'job' AS kind, id, token, kind AS model, options, memory_bytes AS "memoryBytes", suspect,
        (SELECT bytes FROM documents WHERE owner_id = id AND kind = claimed.kind AND part = 0) AS "firstPart"
      FROM claimed ORDER BY priority DESC, id`;
    return queryDirectly(this.db, claimed);
  }

  /** Stores the log so far, of a job that is running or was cancelled. */
  async saveTrace({ id, token }: Attempt, trace: Packed): Promise<void> {
    const owner = Prisma.sql`SELECT id FROM jobs WHERE id = ${id}::uuid AND token = ${token}::uuid FOR SHARE`;
    await writeWithDocuments(this.db, owner, { trace });
  }

  async complete(
    attempt: Attempt,
    summary: ResultSummary,
    documents: JobOutcome['documents'],
  ): Promise<boolean> {
    const { status, termination, primalObjective, dualObjective, iterations, solveSeconds } = summary;
    const figures = { status, termination, primalObjective, dualObjective, iterations, solveSeconds };
    const row = { job: attempt.id, key: attempt.token, bytes: bytesOf(documents), ...figures };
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
  async lose(
    attempt: Attempt,
    reason: string,
    aftermath: Aftermath = {},
  ): Promise<'requeued' | 'failed' | 'stale'> {
    const { id, token } = attempt;
    const job = await this.db.job.findFirst({ where: { id, token }, select: { attempts: true } });
    if (!job) return 'stale';
    const error = finalError(reason, job.attempts, this.config, aftermath);
    if (error) return (await this.fail(attempt, error)) ? 'failed' : 'stale';
    return (await this.requeue(attempt, aftermath, false)) ? 'requeued' : 'stale';
  }

  /** Queues the job again without counting the attempt. */
  async handBack(attempt: Attempt, aftermath: Aftermath = {}): Promise<void> {
    await this.requeue(attempt, aftermath, true);
  }

  private async requeue(attempt: Attempt, aftermath: Aftermath, refund: boolean): Promise<boolean> {
    const { where, data } = requeued(attempt, aftermath, refund);
    const { count } = await this.db.job.updateMany({
      where,
      data: { ...data, startedAt: refund ? null : undefined },
    });
    this.queue.offer(count);
    return count > 0;
  }
}
