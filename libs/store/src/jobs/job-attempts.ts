import type { IterationRecord, JobInfo, Result, SolveOptions } from '@coneyard/models';
import { storable, type Packed } from '../codec/packed.js';
import type { Config } from '../config/config.js';
import { writeWithDocuments } from '../documents.js';
import { Prisma } from '../generated/client.js';
import { givenUp, heldBy, REQUEUED, type Attempt, type Leases } from '../leases.js';
import type { Database } from '../postgres/database.js';
import type { Queue, QueueEntry } from '../queue.js';
import { notify } from '../work.js';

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

/** As text, which keeps every digit. JSON has no infinity, so the stored Result says `null` too. */
function float8(value: number | null): Prisma.Sql {
  return Prisma.sql`${Number.isFinite(value) ? String(value) : null}::float8`;
}

/** Jobs as workers see them. A write from a stale attempt changes nothing, and says so. */
export class JobAttempts {
  constructor(
    private readonly db: Database,
    private readonly queue: Queue,
    private readonly leases: Leases,
    private readonly config: Pick<Config, 'maxAttempts'>,
  ) {}

  /** Gives nothing if the job is gone, has ended or is held by another attempt. */
  async claim(attempt: Attempt, workerId: string): Promise<ClaimedJob | undefined> {
    const [job] = await this.db.$queryRaw<ClaimedJob[]>`
      ${this.leases.claim(attempt, workerId, Prisma.sql`, started_at = now()`)}
      RETURNING kind, options,
        (SELECT bytes FROM documents WHERE owner_id = jobs.id AND kind = jobs.kind AND part = 0) AS "firstPart"`;
    return job;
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
    const update = Prisma.sql`
      UPDATE jobs SET state = 'completed', ${ENDED}, status = ${summary.status},
        termination = ${summary.termination}, primal_objective = ${float8(summary.primalObjective)},
        dual_objective = ${float8(summary.dualObjective)}, iterations = ${summary.iterations}::int,
        solve_seconds = ${float8(summary.solveSeconds)}
      WHERE ${heldBy(attempt)} RETURNING id, ${notify('ended')}`;
    return (await writeWithDocuments(this.db, update, documents)) !== undefined;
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
