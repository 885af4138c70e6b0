import {
  MAX_BULK_JOBS,
  type DatasetVersion,
  type JobInfo,
  type Page,
  type SolveOptions,
  type State,
  type Status,
} from '@coneyard/models';
import { v7 as timeOrderedId } from 'uuid';
import { addReader } from '../datasets/shared-tables.js';
import { coalesced } from '../postgres/coalescing.js';
import { areSmall, SMALL_BYTES, writeWithDocuments } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import { queryDirectly, transactDirectly, type Queries } from '../postgres/database.js';
import type { Queue } from '../queue/queue.js';
import type { JobOutcome } from './job-attempts.js';
import { bytesOf, dimensionsOf, estimateMemory, estimateResultBytes, inputBytes } from '../work/footprint.js';
import { rowWriter } from '../work/row-writer.js';
import {
  insertWork,
  json,
  newWorkRow,
  notify,
  pageQuery,
  toPage,
  toWorkInfo,
  UNFINISHED,
  WORK_COLUMNS,
  type Idempotency,
  type NewWork,
  type WorkFilter,
} from '../work/work.js';

export interface NewJob extends NewWork {
  size: JobInfo['size'];
  /** The version whose table has the cells that the `portfolio` document lacks. */
  sharedTable?: DatasetVersion;
}

type JobRow = Pick<Prisma.JobModel, keyof JobInfo>;

const JOB_COLUMNS = Prisma.sql`
  ${WORK_COLUMNS}, status, termination, primal_objective AS "primalObjective",
  dual_objective AS "dualObjective", iterations, solve_seconds AS "solveSeconds", attempts, size`;

/** Only a completed job has one. */
const SMALL_RESULT = Prisma.sql`(
  SELECT bytes FROM documents
  WHERE owner_id = id AND kind = 'result' AND part = 0 AND octet_length(bytes) <= ${SMALL_BYTES}::int) AS result`;
type SmallResult = { result: Uint8Array | null };

const SIZE_COLUMNS = Prisma.sql`size, memory_bytes, input_bytes, output_bytes`;
const OUTCOME_COLUMNS = Prisma.sql`
  state, attempts, started_at, finished_at,
  status, termination, primal_objective, dual_objective, iterations, solve_seconds`;

const RETRIED_STATES: State[] = ['failed', 'cancelled'];

const AS_IF_NEW: Prisma.JobUpdateManyMutationInput = {
  state: 'queued',
  delivery: { increment: 1 },
  attempts: 0,
  suspect: false,
  token: null,
  error: null,
  status: null,
  termination: null,
  primalObjective: null,
  dualObjective: null,
  iterations: null,
  solveSeconds: null,
  startedAt: null,
  finishedAt: null,
};

/** No caller's own key can hold a line break. */
const keyOfPart = (key: string, place: number) => `${key}\n${place}`;

/** Rolls back the jobs of a request that has been made before. */
class KeyTaken extends Error {}

function toJobInfo(row: JobRow): JobInfo {
  // A spread with more fields after it takes several times as long.
  return Object.assign(toWorkInfo(row), {
    status: row.status as JobInfo['status'],
    termination: row.termination as JobInfo['termination'],
    primalObjective: row.primalObjective,
    dualObjective: row.dualObjective,
    iterations: row.iterations,
    solveSeconds: row.solveSeconds,
    attempts: row.attempts,
    size: row.size as JobInfo['size'],
  });
}

function newJobRow(project: string, job: NewJob, once?: Idempotency) {
  const key = timeOrderedId();
  const dimensions = dimensionsOf(job.size);
  const row = Object.assign(newWorkRow(key, project, job, once), {
    size: job.size,
    memory_bytes: estimateMemory(dimensions),
    input_bytes: inputBytes(job.documents),
    output_bytes: estimateResultBytes(dimensions),
  });
  return { key, row, documents: job.documents };
}

function insertJobs(columns: Prisma.Sql, offer = Prisma.sql`NULL`): (rows: Prisma.Sql) => Prisma.Sql {
  return (rows) =>
    Prisma.sql`${insertWork('jobs', columns, rows)} RETURNING id AS key, ${JOB_COLUMNS}, ${offer} AS offered`;
}

/** Finds these columns of jobs by id, many to a statement. */
function jobFinder<Row extends { id: string }>(db: Queries, columns: Prisma.Sql) {
  const find = coalesced(async (ids: string[]) => {
    // The subquery hides the list's length, for which Postgres would plan the statement anew each time.
    const select = Prisma.sql`
      SELECT ${columns}, project_id AS project FROM jobs WHERE id = ANY((SELECT ${ids}::uuid[])::uuid[])`;
    const rows = await queryDirectly<Row & { project: string }>(db, select);
    return ids.map((id) => rows.find((row) => row.id === id));
  });
  return async (project: string, id: string): Promise<Row | undefined> => {
    const row = await find(id);
    return row?.project === project ? row : undefined;
  };
}

/** Jobs as their owners see them. Every method is confined to one project. */
export class Jobs {
  private readonly insert;
  private readonly insertCompleted;
  private readonly select;
  private readonly selectWithResult;
  /** How far the job has come and, if it has completed and its `result` document is small, that too. */
  readonly findOutcome;

  constructor(
    private readonly db: Queries,
    private readonly queue: Pick<Queue, 'offer' | 'offerOnCommit'>,
  ) {
    this.select = jobFinder<JobRow>(db, JOB_COLUMNS);
    this.selectWithResult = jobFinder<JobRow & SmallResult>(db, Prisma.join([JOB_COLUMNS, SMALL_RESULT]));
    this.findOutcome = jobFinder<Pick<JobRow, 'id' | 'state' | 'error'> & SmallResult>(
      db,
      Prisma.sql`id, state, error, ${SMALL_RESULT}`,
    );
    this.insert = rowWriter<JobRow>(db, insertJobs(SIZE_COLUMNS, queue.offerOnCommit));
    this.insertCompleted = rowWriter<JobRow>(db, insertJobs(Prisma.join([SIZE_COLUMNS, OUTCOME_COLUMNS])));
  }

  /** Commits the job and offers it to the queue. Gives nothing if the idempotency key is taken. */
  async create(project: string, job: NewJob, once?: Idempotency): Promise<JobInfo | undefined> {
    const write = newJobRow(project, job, once);
    const row = await (job.sharedTable
      ? this.insertReader(project, write, job.sharedTable)
      : this.insert(write));
    if (!row) return undefined;
    if (!this.queue.offerOnCommit) this.queue.offer(1);
    return toJobInfo(row);
  }

  /** As `create`, for a job that has been solved already. No webhook hears of its ending. */
  async createCompleted(
    project: string,
    job: NewJob,
    { summary, documents }: JobOutcome,
    once?: Idempotency,
  ): Promise<JobInfo | undefined> {
    const { key, row } = newJobRow(project, job, once);
    Object.assign(row, {
      state: 'completed',
      attempts: 1,
      started_at: 'now',
      finished_at: 'now',
      status: summary.status,
      termination: summary.termination,
      primal_objective: summary.primalObjective,
      dual_objective: summary.dualObjective,
      iterations: summary.iterations,
      solve_seconds: summary.solveSeconds,
      output_bytes: bytesOf(documents),
    });
    const created = await this.insertCompleted({ key, row, documents: { ...job.documents, ...documents } });
    return created && toJobInfo(created);
  }

  /** Commits all of the jobs or none. Gives nothing if the idempotency key is taken. */
  async createAll(project: string, jobs: NewJob[], once?: Idempotency): Promise<JobInfo[] | undefined> {
    try {
      const created = await this.db.$transaction(async (tx) => {
        const writer = new Jobs(tx, { offer: () => {} });
        const creations: Promise<JobInfo | undefined>[] = [];
        for (const [place, job] of jobs.entries()) {
          // Small jobs share statements. A large one needs the transaction to itself.
          const isLarge = !areSmall(job.documents) || job.sharedTable !== undefined;
          if (isLarge) await Promise.all(creations);
          creations.push(writer.create(project, job, once && { ...once, key: keyOfPart(once.key, place) }));
          if (isLarge) await creations[place];
        }
        const infos = await Promise.all(creations);
        if (infos.includes(undefined)) throw new KeyTaken();
        return infos as JobInfo[];
      });
      this.queue.offer(created.length);
      return created;
    } catch (error) {
      if (error instanceof KeyTaken) return undefined;
      throw error;
    }
  }

  /** The jobs that `createAll` made under the key, in their order, but for those that have been deleted. */
  async findAllByKey(
    projectId: string,
    key: string,
  ): Promise<{ info: JobInfo[]; requestHash: string | null } | undefined> {
    const keys = Array.from({ length: MAX_BULK_JOBS }, (_, place) => keyOfPart(key, place));
    const rows = await this.db.job.findMany({
      where: { projectId, idempotencyKey: { in: keys } },
      orderBy: { id: 'asc' },
    });
    return rows.length > 0 ? { info: rows.map(toJobInfo), requestHash: rows[0].requestHash } : undefined;
  }

  async find(project: string, id: string): Promise<JobInfo | undefined> {
    const row = await this.select(project, id);
    return row && toJobInfo(row);
  }

  /** The job, with its `result` document as `findOutcome` gives it, in one round trip. */
  async findWithResult(project: string, id: string): Promise<({ job: JobInfo } & SmallResult) | undefined> {
    const row = await this.selectWithResult(project, id);
    return row && { job: toJobInfo(row), result: row.result };
  }

  async findByKey(
    projectId: string,
    idempotencyKey: string,
  ): Promise<{ info: JobInfo; requestHash: string | null } | undefined> {
    const row = await this.db.job.findFirst({ where: { projectId, idempotencyKey } });
    return row ? { info: toJobInfo(row), requestHash: row.requestHash } : undefined;
  }

  async list(project: string, filter: WorkFilter & { status?: Status }): Promise<Page<JobInfo>> {
    const query = pageQuery(project, filter);
    const rows = await this.db.job.findMany({ ...query, where: { ...query.where, status: filter.status } });
    return toPage(rows.map(toJobInfo), filter.limit);
  }

  countUnfinished(projectId: string): Promise<number> {
    return this.db.job.count({ where: { projectId, state: { in: UNFINISHED } } });
  }

  /** Takes effect at once. The attempt keeps its token, so that its worker can still store the log. */
  async cancel(project: string, id: string): Promise<void> {
    await this.db.$executeRaw`
      UPDATE jobs SET state = 'cancelled', finished_at = now(), lease_until = NULL
      WHERE id = ${id}::uuid AND project_id = ${project} AND state IN ('queued', 'running')
      RETURNING ${notify('ended')}, ${notify('cancelled')}`;
  }

  /** Queues a job that failed, was cancelled or ended `unknown` as if it were new. Says whether it did. */
  async retry(projectId: string, id: string, options: SolveOptions): Promise<boolean> {
    const count = await this.db.$transaction(async (tx) => {
      const where = { id, projectId, OR: [{ state: { in: RETRIED_STATES } }, { status: 'unknown' }] };
      const job = await tx.job.findFirst({ where, select: { options: true } });
      if (!job) return 0;
      const data = { ...AS_IF_NEW, options: { ...(job.options as SolveOptions), ...options } };
      const { count: reset } = await tx.job.updateMany({ where, data });
      if (reset > 0) {
        await tx.document.deleteMany({ where: { ownerId: id, kind: { in: ['result', 'trace'] } } });
      }
      return reset;
    });
    this.queue.offer(count);
    return count > 0;
  }

  async delete(projectId: string, id: string): Promise<boolean> {
    await this.cancel(projectId, id);
    return (await this.db.job.deleteMany({ where: { id, projectId } })).count > 0;
  }

  private insertReader(
    project: string,
    { row, documents }: ReturnType<typeof newJobRow>,
    table: DatasetVersion,
  ): Promise<JobRow | undefined> {
    const insert = insertJobs(SIZE_COLUMNS, this.queue.offerOnCommit)(json([row]));
    return transactDirectly(this.db, async (tx) => {
      const inserted = await writeWithDocuments<JobRow>(tx, insert, documents);
      if (inserted) await addReader(tx, project, inserted.id, table);
      return inserted;
    });
  }
}
