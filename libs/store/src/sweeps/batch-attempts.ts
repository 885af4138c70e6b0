import { pointAt, type Keep, type SolveOptions } from '@coneyard/models';
import type { Config } from '@coneyard/runtime';
import { storable } from '../codec/packed.js';
import { PointPacker, type PackedPoints } from '../codec/point-packer.js';
import { unpackPointSet } from '../codec/points.js';
import type { Documents } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import { finalError, heldBy, requeued, type Aftermath, type Attempt, type Leases } from '../work/leases.js';
import { POINT_ROW_BYTES } from '../work/footprint.js';
import type { MemoryNeed } from '../work/lanes.js';
import { queryDirectly, transactDirectly, type Database, type Statements } from '../postgres/database.js';
import type { Queue } from '../queue/queue.js';
import { notify } from '../work/work.js';
import { insertBatches, planBatches } from './batch-planning.js';

export interface ClaimedBatch extends Attempt, MemoryNeed {
  kind: 'batch';
  sweepId: string;
  indices: number[];
  options: SolveOptions;
  keep: Keep;
}

export interface BatchOutcome {
  /** The outcomes of the batch's first points. The rest wait for another batch. */
  packed: PackedPoints;
  /** How many points would make a batch of the right length. */
  pointsPerBatch: number;
  /** What the batch was measured to need, if it ran alone. */
  memoryBytes?: number;
}

/** A sweep fails as a whole when it has had this many failures, the last a crash, and nothing else. */
const HOPELESS_FAILURES = 5;

/** Rolls back the points of a sweep that was cancelled while they were being solved. */
class SweepEnded extends Error {}

/** Takes the batch away and inserts its points, in one statement: no lock is held while they are on their way. */
async function insertPoints(
  tx: Statements,
  attempt: Attempt,
  { columns, totals }: PackedPoints,
): Promise<string | undefined> {
  const [batch] = await queryDirectly<{ sweepId: string }>(
    tx,
    Prisma.sql`
    WITH batch AS (DELETE FROM sweep_runs WHERE ${heldBy(attempt)} RETURNING sweep_id, indices),
    recorded AS (
      INSERT INTO sweep_points (sweep_id, index, state, status, termination, primal_objective, iterations,
        solve_seconds, error, summary, solution)
      SELECT (SELECT sweep_id FROM batch), index,
        CASE WHEN status IS NULL THEN 'failed'::state ELSE 'completed'::state END, status, termination,
        primal_objective, iterations, solve_seconds, error, summary, solution
      FROM (
        SELECT unnest(${columns.index}::int[]) AS index, unnest(${columns.status}::text[]) AS status,
          unnest(${columns.termination}::text[]) AS termination,
          unnest(${columns.primalObjective}::float8[]) AS primal_objective,
          unnest(${columns.iterations}::int[]) AS iterations, unnest(${columns.solveSeconds}::float8[]) AS solve_seconds,
          unnest(${columns.error}::text[]) AS error, unnest(${columns.summary}::text[]) AS summary,
          unnest(${columns.solution}::bytea[]) AS solution) AS points
      WHERE EXISTS (SELECT FROM batch)),
    returned AS (
      INSERT INTO returned_points (sweep_id, index)
      SELECT sweep_id, unnest(indices[${totals.finished + 1}::int:]) FROM batch)
    SELECT sweep_id AS "sweepId" FROM batch`,
  );
  return batch?.sweepId;
}

/** Locks the sweep's row, and says whether points remain. */
async function addToTotals(tx: Statements, sweepId: string, outcome: BatchOutcome): Promise<boolean> {
  const { totals } = outcome.packed;
  const bytes = outcome.packed.byteLength + POINT_ROW_BYTES * totals.finished;
  // A point without a solution says nothing about the size of the others.
  const pointBytes = totals.optimal === totals.finished ? Math.ceil(bytes / totals.finished) : null;
  const [sweep] = await queryDirectly<{ remaining: number }>(
    tx,
    Prisma.sql`
    UPDATE sweeps SET finished = finished + ${totals.finished}::int, failed = failed + ${totals.failed}::int,
      optimal = optimal + ${totals.optimal}::int, infeasible = infeasible + ${totals.prim_infeas_cer}::int,
      unbounded = unbounded + ${totals.dual_infeas_cer}::int, unknown = unknown + ${totals.unknown}::int,
      iterations = iterations + ${totals.iterations}::float8,
      solve_seconds = solve_seconds + ${totals.solveSeconds}::float8, points_per_run = ${outcome.pointsPerBatch}::int,
      output_bytes = output_bytes + ${bytes}::float8,
      point_bytes = coalesce(${pointBytes}::float8, point_bytes),
      memory_bytes = coalesce(${outcome.memoryBytes ?? null}::float8, memory_bytes)
    WHERE id = ${sweepId}::uuid AND state IN ('queued', 'running') RETURNING total - finished AS remaining`,
  );
  if (!sweep) throw new SweepEnded();
  return sweep.remaining > 0;
}

/** Sweeps as workers see them. A write from a stale attempt changes nothing, and says so. */
export class BatchAttempts {
  constructor(
    private readonly db: Database,
    private readonly queue: Queue,
    private readonly leases: Leases,
    private readonly documents: Documents,
    private readonly config: Pick<Config, 'maxAttempts'>,
  ) {}

  /** Begins an attempt at the sweep's oldest waiting batch, unless the sweep has ended. */
  claim(sweepId: string, { memoryBytes, suspect }: MemoryNeed, workerId: string): Promise<ClaimedBatch[]> {
    const next = Prisma.sql`
      SELECT sweep_runs.id FROM sweep_runs JOIN sweeps ON sweeps.id = sweep_id
      WHERE sweep_id = ${sweepId}::uuid AND sweep_runs.state = 'queued' AND sweeps.state IN ('queued', 'running')
        AND memory_bytes <= ${memoryBytes}::float8 AND suspect <= ${suspect}::boolean
      ORDER BY sweep_runs.id LIMIT 1`;
    const claimed = Prisma.sql`
      WITH batch AS (${this.leases.claim('batch', next, workerId)} RETURNING id, token, sweep_id, indices, suspect),
      started AS (
        UPDATE sweeps SET state = 'running', started_at = coalesce(started_at, now())
        WHERE id = (SELECT sweep_id FROM batch) AND state = 'queued')
      SELECT 'batch' AS kind, batch.id, token, sweep_id AS "sweepId", indices, options, keep,
        memory_bytes AS "memoryBytes", suspect
      FROM batch JOIN sweeps ON sweeps.id = sweep_id`;
    return queryDirectly(this.db, claimed);
  }

  /** Records the points and then either ends the sweep or cuts its next batches, all or nothing. */
  async complete(attempt: Attempt, outcome: BatchOutcome): Promise<boolean> {
    try {
      const batches = await transactDirectly(this.db, async (tx) => {
        const sweepId = await insertPoints(tx, attempt, outcome.packed);
        if (!sweepId) return undefined;
        if (await addToTotals(tx, sweepId, outcome)) return planBatches(tx, sweepId);
        await queryDirectly(
          tx,
          Prisma.sql`
          UPDATE sweeps SET state = 'completed', finished_at = now() WHERE id = ${sweepId}::uuid
          RETURNING ${notify('ended')}`,
        );
        return 0;
      });
      this.queue.offer(batches ?? 0);
      return batches !== undefined;
    } catch (error) {
      if (!(error instanceof SweepEnded)) throw error;
      await this.handBack(attempt);
      return false;
    }
  }

  /**
   * After a crash, which any of the batch's points may have caused. The batch is halved until the culprit is alone;
   * only then do its attempts count, and it fails without harm to its neighbours.
   */
  async lose(
    attempt: Attempt,
    reason: string,
    aftermath: Aftermath = {},
  ): Promise<'requeued' | 'failed' | 'stale'> {
    const batch = await this.db.sweepBatch.findFirst({ where: { id: attempt.id, token: attempt.token } });
    if (!batch) return 'stale';
    const { sweepId, indices, attempts, suspect } = batch;

    const error = finalError(reason, attempts, this.config, aftermath);
    if (indices.length > 1) await this.halve(attempt, sweepId, indices, suspect || aftermath.suspect);
    else if (!error) await this.requeue(attempt, aftermath, false);
    else return this.failPoint(attempt, sweepId, indices[0], error);
    return 'requeued';
  }

  /** Queues the batch again without counting the attempt. */
  handBack(attempt: Attempt, aftermath: Aftermath = {}): Promise<void> {
    return this.requeue(attempt, aftermath, true);
  }

  /** Cuts more batches for sweeps that have too few, as when workers have joined since the last one ended. */
  async planMore(): Promise<void> {
    const sweeps = await this.db.$queryRaw<{ id: string }[]>`
      SELECT id FROM sweeps,
        LATERAL (SELECT count(*) AS open, coalesce(sum(size), 0) AS points FROM sweep_runs WHERE sweep_id = sweeps.id) AS batches
      WHERE state IN ('queued', 'running') AND finished + points < total
        AND open <= (SELECT sum(threads) FROM workers WHERE expires_at > now())`;
    for (const { id } of sweeps) {
      const batches = await transactDirectly(this.db, async (tx) => {
        const locked = await queryDirectly<unknown>(
          tx,
          Prisma.sql`
          SELECT id FROM sweeps WHERE id = ${id}::uuid AND state IN ('queued', 'running')
          FOR NO KEY UPDATE SKIP LOCKED`,
        );
        return locked.length > 0 ? planBatches(tx, id) : 0;
      });
      this.queue.offer(batches);
    }
  }

  private async requeue(attempt: Attempt, aftermath: Aftermath, refund: boolean): Promise<void> {
    const { count } = await this.db.sweepBatch.updateMany(requeued(attempt, aftermath, refund));
    this.queue.offer(count);
  }

  private async halve({ id, token }: Attempt, sweepId: string, indices: number[], suspect?: boolean) {
    const middle = Math.ceil(indices.length / 2);
    const halves = await this.db.$transaction(async (tx) => {
      const { count } = await tx.sweepBatch.deleteMany({ where: { id, token, state: 'running' } });
      return count > 0
        ? insertBatches(tx, sweepId, [indices.slice(0, middle), indices.slice(middle)], { suspect })
        : 0;
    });
    this.queue.offer(halves);
  }

  private async failPoint(attempt: Attempt, sweepId: string, index: number, error: string) {
    const points = unpackPointSet(await this.documents.read(sweepId, 'points'));
    const packed = new PointPacker();
    packed.add({ index, parameters: pointAt(points, index), state: 'failed', error });
    if (!(await this.complete(attempt, { packed: packed.build(), pointsPerBatch: 1 }))) return 'stale';

    await this.db.$executeRaw`
      UPDATE sweeps SET state = 'failed', finished_at = now(),
        error = ${storable(`no point could be solved; point ${index}: ${error}`)}
      WHERE id = ${sweepId}::uuid AND state = 'running' AND failed = finished AND failed >= ${HOPELESS_FAILURES}::int
      RETURNING ${notify('ended')}, ${notify('cancelled')}`;
    return 'failed';
  }
}
