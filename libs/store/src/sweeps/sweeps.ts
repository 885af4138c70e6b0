import type { Page, SolveOptions, SweepInfo } from '@coneyard/models';
import { v7 as timeOrderedId } from 'uuid';
import { writeWithDocuments } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import { queryDirectly, transactDirectly, type Queries } from '../postgres/database.js';
import type { Queue } from '../queue/queue.js';
import {
  insertWork,
  json,
  jsonb,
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
import {
  estimateMemory,
  estimatePointBytes,
  inputBytes,
  POINT_ROW_BYTES,
  type Dimensions,
} from '../work/footprint.js';
import { planBatches } from './batch-planning.js';

export interface NewSweep extends NewWork, Pick<SweepInfo, 'parameters' | 'shape' | 'keep'> {
  total: number;
  /** Of one point. */
  dimensions: Dimensions;
}

type SweepRow = Omit<
  Prisma.SweepModel,
  'projectId' | 'idempotencyKey' | 'requestHash' | 'cursor' | 'pointsPerBatch' | 'memoryBytes'
>;

const SWEEP_COLUMNS = Prisma.sql`
  ${WORK_COLUMNS}, parameters, shape, keep, total, finished, failed, optimal, infeasible, unbounded, unknown, iterations,
  solve_seconds AS "solveSeconds", input_bytes AS "inputBytes", output_bytes AS "outputBytes", point_bytes AS "pointBytes"`;

function toSweepInfo(row: SweepRow): SweepInfo {
  const { total, finished, failed, optimal, infeasible, unbounded, unknown } = row;
  const bytes = row.inputBytes + row.outputBytes;
  const counts = { optimal, prim_infeas_cer: infeasible, dual_infeas_cer: unbounded, unknown };
  return {
    ...toWorkInfo(row),
    progress: { total, finished, failed },
    statuses: Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0)),
    parameters: row.parameters as string[],
    shape: row.shape as number[] | null,
    iterations: row.iterations,
    solveSeconds: row.solveSeconds,
    keep: row.keep as SweepInfo['keep'],
    storage: { bytes, expectedBytes: bytes + (total - finished) * row.pointBytes },
  };
}

/** Sweeps as their owners see them. Every method is confined to one project. */
export class Sweeps {
  constructor(
    private readonly db: Queries,
    private readonly queue: Pick<Queue, 'offer'>,
  ) {}

  /** Commits the sweep and offers its first batches to the queue. Gives nothing if the idempotency key is taken. */
  async create(project: string, sweep: NewSweep, once?: Idempotency): Promise<SweepInfo | undefined> {
    const id = timeOrderedId();
    const { parameters, shape, total, keep } = sweep;
    const footprint = {
      memory_bytes: estimateMemory(sweep.dimensions),
      input_bytes: inputBytes(sweep.documents),
      point_bytes: estimatePointBytes(sweep.dimensions, keep),
    };
    const rows = json([
      { ...newWorkRow(id, project, sweep, once), parameters, shape, total, keep, ...footprint },
    ]);
    const columns = Prisma.sql`parameters, shape, total, keep, memory_bytes, input_bytes, point_bytes`;
    const insert = Prisma.sql`${insertWork('sweeps', columns, rows)} RETURNING ${SWEEP_COLUMNS}`;
    const created = await transactDirectly(this.db, async (tx) => {
      const row = await writeWithDocuments<SweepRow>(tx, insert, sweep.documents);
      return row && { row, batches: await planBatches(tx, id) };
    });
    if (!created) return undefined;
    this.queue.offer(created.batches);
    return toSweepInfo(created.row);
  }

  async find(projectId: string, id: string): Promise<SweepInfo | undefined> {
    const select = Prisma.sql`SELECT ${SWEEP_COLUMNS} FROM sweeps WHERE id = ${id}::uuid AND project_id = ${projectId}`;
    const [row] = await queryDirectly<SweepRow>(this.db, select);
    return row ? toSweepInfo(row) : undefined;
  }

  async findByKey(
    projectId: string,
    idempotencyKey: string,
  ): Promise<{ info: SweepInfo; requestHash: string | null } | undefined> {
    const row = await this.db.sweep.findFirst({ where: { projectId, idempotencyKey } });
    return row ? { info: toSweepInfo(row), requestHash: row.requestHash } : undefined;
  }

  async list(project: string, filter: WorkFilter): Promise<Page<SweepInfo>> {
    const rows = await this.db.sweep.findMany(pageQuery(project, filter));
    return toPage(rows.map(toSweepInfo), filter.limit);
  }

  async countUnfinishedPoints(projectId: string): Promise<number> {
    const { _sum: sum } = await this.db.sweep.aggregate({
      where: { projectId, state: { in: UNFINISHED } },
      _sum: { total: true, finished: true },
    });
    return (sum.total ?? 0) - (sum.finished ?? 0);
  }

  /** Takes effect at once: the points recorded so far stay, and no more are added. */
  async cancel(project: string, id: string): Promise<void> {
    await this.db.$executeRaw`
      UPDATE sweeps SET state = 'cancelled', finished_at = now()
      WHERE id = ${id}::uuid AND project_id = ${project} AND state IN ('queued', 'running')
      RETURNING ${notify('ended')}, ${notify('cancelled')}`;
  }

  /** Queues an ended sweep's failed, `unknown` and unfinished points again. Says whether there were any. */
  async retry(project: string, id: string, options: SolveOptions): Promise<boolean> {
    const batches = await this.db.$transaction(async (tx) => {
      const reopened = await tx.$executeRaw`
        UPDATE sweeps SET state = 'queued', options = options || ${jsonb(options)}, error = NULL,
          finished_at = NULL, finished = finished - failed - unknown, failed = 0, unknown = 0, points_per_run = 1
        WHERE id = ${id}::uuid AND project_id = ${project} AND state NOT IN ('queued', 'running')
          AND finished - failed - unknown < total`;
      if (reopened === 0) return undefined;

      await tx.$executeRaw`
        WITH dropped AS (
          DELETE FROM sweep_points
          WHERE sweep_id = ${id}::uuid AND status IS DISTINCT FROM 'optimal' AND (status IS NULL OR status = 'unknown')
          RETURNING sweep_id, index, iterations, solve_seconds,
            ${POINT_ROW_BYTES}::int + octet_length(summary) + octet_length(solution) AS bytes),
        returned AS (INSERT INTO returned_points (sweep_id, index) SELECT sweep_id, index FROM dropped)
        UPDATE sweeps SET
          output_bytes = output_bytes - (SELECT coalesce(sum(bytes), 0) FROM dropped),
          iterations = iterations - (SELECT coalesce(sum(iterations), 0) FROM dropped),
          solve_seconds = greatest(solve_seconds - (SELECT coalesce(sum(solve_seconds), 0) FROM dropped), 0)
        WHERE id = ${id}::uuid`;
      const dormant = await tx.sweepBatch.count({ where: { sweepId: id, state: 'queued' } });
      return dormant + (await planBatches(tx, id));
    });
    this.queue.offer(batches ?? 0);
    return batches !== undefined;
  }

  async delete(projectId: string, id: string): Promise<boolean> {
    await this.cancel(projectId, id);
    return this.db.$transaction(async (tx) => {
      // Workers lock a batch and then its sweep. Left to the cascade, the batches would go second, and deadlock with them.
      await tx.sweepBatch.deleteMany({ where: { sweep: { id, projectId } } });
      return (await tx.sweep.deleteMany({ where: { id, projectId } })).count > 0;
    });
  }
}
