import type { WorkerInfo } from '@coneyard/models';
import type { Database } from '../postgres/database.js';

export type WorkerReport = Omit<WorkerInfo, 'startedAt' | 'seenAt'>;

/** The workers that have reported lately. */
export class Workers {
  constructor(private readonly db: Database) {}

  async report(
    { id, host, threads, busy, memoryBytes, version }: WorkerReport,
    validSeconds: number,
  ): Promise<void> {
    await this.db.$executeRaw`
      INSERT INTO workers (id, host, threads, busy, memory_bytes, version, seen_at, expires_at)
      VALUES (${id}, ${host}, ${threads}::int, ${busy}::int, ${memoryBytes}::float8, ${version}, now(),
        now() + make_interval(secs => ${validSeconds}::float8))
      ON CONFLICT (id) DO UPDATE SET busy = excluded.busy, memory_bytes = excluded.memory_bytes,
        seen_at = excluded.seen_at, expires_at = excluded.expires_at`;
  }

  async listLive(): Promise<WorkerInfo[]> {
    const rows = await this.db.$queryRaw<(WorkerReport & { startedAt: Date; seenAt: Date })[]>`
      SELECT id, host, threads, busy, memory_bytes AS "memoryBytes", version, started_at AS "startedAt",
        seen_at AS "seenAt"
      FROM workers WHERE expires_at > now() ORDER BY started_at, id`;
    return rows.map((row) => ({
      ...row,
      startedAt: row.startedAt.toISOString(),
      seenAt: row.seenAt.toISOString(),
    }));
  }

  async remove(id: string): Promise<void> {
    await this.db.worker.deleteMany({ where: { id } });
  }

  async removeSilent(): Promise<void> {
    await this.db.$executeRaw`DELETE FROM workers WHERE expires_at < now()`;
  }
}
