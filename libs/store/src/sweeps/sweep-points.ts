import type { PointOutcome, Status } from '@coneyard/models';
import { unpackPoint, type StoredPoint } from '../codec/points.js';
import { Prisma } from '../generated/client.js';
import type { Database } from '../postgres/database.js';

export interface PointFilter {
  status?: Status;
  state?: PointOutcome['state'];
  /** Only points that are not optimal. */
  unsolved?: boolean;
  /** Read the vectors, the dual objective and the residuals too. */
  withSolution?: boolean;
}

/** A stream's pages grow from a few rows toward this many bytes, whatever the size of a row. */
const PAGE_BYTES = 2 ** 19;
const FIRST_PAGE_ROWS = 4;
const MAX_PAGE_ROWS = 1000;

function conditions({ status, state, unsolved }: PointFilter): Prisma.Sql {
  // Spelt as in the partial index, so that rare points are found without reading the optimal ones.
  const notOptimal = unsolved || state === 'failed' || (status && status !== 'optimal');
  return Prisma.sql`
    ${notOptimal ? Prisma.sql`AND status IS DISTINCT FROM 'optimal'` : Prisma.empty}
    ${status ? Prisma.sql`AND status = ${status}` : Prisma.empty}
    ${state ? Prisma.sql`AND state = ${state}::state` : Prisma.empty}`;
}

/** Reads the recorded points of a sweep, in index order. Callers check first that it belongs to the project. */
export class SweepPoints {
  constructor(private readonly db: Database) {}

  /** The row with its solution still packed, for a thread to read. */
  async stored(sweepId: string, index: number): Promise<StoredPoint | undefined> {
    return (await this.select(sweepId, Prisma.sql`index = ${index}::int`, { withSolution: true }, 1))[0];
  }

  async at(sweepId: string, indices: number[], filter: PointFilter = {}): Promise<PointOutcome[]> {
    const rows = await this.select(
      sweepId,
      Prisma.sql`index = ANY(${indices}::int[])`,
      filter,
      indices.length,
    );
    return rows.map(unpackPoint);
  }

  /** The first point that is not optimal in each of the ranges that begin at `starts` and are `length` long. */
  async firstUnsolved(sweepId: string, starts: number[], length: number): Promise<number[]> {
    const rows = await this.db.$queryRaw<{ index: number }[]>`
      SELECT index FROM unnest(${starts}::int[]) AS start, LATERAL (
        SELECT index FROM sweep_points
        WHERE sweep_id = ${sweepId}::uuid AND index >= start AND index < start + ${length}::int
          ${conditions({ unsolved: true })}
        ORDER BY index LIMIT 1) AS first`;
    return rows.map(({ index }) => index);
  }

  /** Up to `limit` points from index `from` on, a page of bounded size at a time. */
  async *pages(
    sweepId: string,
    filter: PointFilter,
    from = 0,
    limit = Infinity,
  ): AsyncGenerator<PointOutcome[]> {
    for (let pageRows = FIRST_PAGE_ROWS; limit > 0;) {
      const asked = Math.min(pageRows, limit);
      const rows = await this.select(sweepId, Prisma.sql`index >= ${from}::int`, filter, asked);
      if (rows.length > 0) yield rows.map(unpackPoint);
      if (rows.length < asked) return;

      const largest = Math.max(...rows.map((row) => row.summary.length + (row.solution?.length ?? 0)));
      pageRows = Math.min(Math.ceil(PAGE_BYTES / largest), FIRST_PAGE_ROWS * pageRows, MAX_PAGE_ROWS);
      from = rows[asked - 1].index + 1;
      limit -= asked;
    }
  }

  private select(sweepId: string, range: Prisma.Sql, filter: PointFilter, limit: number) {
    return this.db.$queryRaw<StoredPoint[]>`
      SELECT index, state, status, termination, primal_objective AS "primalObjective", iterations,
        solve_seconds AS "solveSeconds", error, summary ${filter.withSolution ? Prisma.sql`, solution` : Prisma.empty}
      FROM sweep_points WHERE sweep_id = ${sweepId}::uuid AND ${range} ${conditions(filter)}
      ORDER BY index LIMIT ${limit}::int`;
  }
}
