import { type Config, succeedsWithin, type Logger } from '@coneyard/runtime';
import { Datasets } from './datasets/datasets.js';
import { deleteDiscardedTables } from './datasets/shared-tables.js';
import { Deliveries } from './webhooks/deliveries.js';
import { WebhookSecrets } from './webhooks/secrets.js';
import { Documents } from './work/documents.js';
import { JobAttempts } from './jobs/job-attempts.js';
import { Jobs } from './jobs/jobs.js';
import { Keys } from './projects/keys.js';
import { waitingLanes, type Lane } from './work/lanes.js';
import { Leases, type WorkKind } from './work/leases.js';
import { openDatabase, type Database } from './postgres/database.js';
import { migrationNames } from './postgres/migrate.js';
import { storageOf } from './projects/storage.js';
import { Queue } from './queue/queue.js';
import { Firing } from './schedules/firing.js';
import { ScheduleRuns } from './schedules/schedule-runs.js';
import { Schedules } from './schedules/schedules.js';
import { Statistics } from './monitoring/statistics.js';
import { BatchAttempts } from './sweeps/batch-attempts.js';
import { SweepPoints } from './sweeps/sweep-points.js';
import { Sweeps } from './sweeps/sweeps.js';
import { Chore, type ChorePlan } from './upkeep/chore.js';
import { reconcile } from './upkeep/reconciler.js';
import { deleteDiscardedPoints, deleteExpired } from './upkeep/retention.js';
import { Workers } from './monitoring/workers.js';

const PROBE_MS = 2000;
const CLOSE_MS = 3000;
/** Deleting is less urgent than finding lost work. */
const RECONCILES_PER_CLEANUP = 6;

/** One process's access to Postgres and the queue. It can be made while either is away. */
export class Store {
  readonly db: Database;
  readonly queue: Queue;
  readonly documents: Documents;
  readonly leases: Leases;
  readonly jobs: Jobs;
  readonly jobAttempts: JobAttempts;
  readonly sweeps: Sweeps;
  readonly batchAttempts: BatchAttempts;
  readonly points: SweepPoints;
  readonly datasets: Datasets;
  readonly schedules: Schedules;
  readonly scheduleRuns: ScheduleRuns;
  readonly firing: Firing;
  readonly deliveries: Deliveries;
  readonly webhookSecrets: WebhookSecrets;
  readonly keys: Keys;
  readonly workers: Workers;
  readonly statistics: Statistics;
  private readonly chores: Chore[] = [];
  private readonly migrations = migrationNames();

  constructor(
    private readonly config: Config,
    private readonly logger: Logger,
  ) {
    const db = (this.db = openDatabase(config));
    const queue = (this.queue = new Queue(config, db, logger));
    this.documents = new Documents(db);
    this.leases = new Leases(db, config);
    this.jobs = new Jobs(db, queue);
    this.jobAttempts = new JobAttempts(db, queue, this.leases, config);
    this.sweeps = new Sweeps(db, queue);
    this.batchAttempts = new BatchAttempts(db, queue, this.leases, this.documents, config);
    this.points = new SweepPoints(db);
    this.datasets = new Datasets(db, this.documents);
    this.scheduleRuns = new ScheduleRuns(db);
    this.schedules = new Schedules(db, this.scheduleRuns);
    this.firing = new Firing(db, queue);
    this.deliveries = new Deliveries(db);
    this.webhookSecrets = new WebhookSecrets(db);
    this.keys = new Keys(db);
    this.workers = new Workers(db);
    this.statistics = new Statistics(db);
  }

  attemptsAt(kind: WorkKind): JobAttempts | BatchAttempts {
    return kind === 'job' ? this.jobAttempts : this.batchAttempts;
  }

  storageOf(project: string): ReturnType<typeof storageOf> {
    return storageOf(this.db, project);
  }

  waitingLanes(workerId: string): Promise<Lane[]> {
    return waitingLanes(this.db, workerId);
  }

  /** Whether Postgres takes writes and has every migration that this version needs, and whether the queue takes them. */
  async probe(): Promise<{ database: boolean; queue: boolean }> {
    const [database, queue] = await Promise.all([
      succeedsWithin(PROBE_MS, this.requireMigrations()),
      succeedsWithin(PROBE_MS, this.queue.probe()),
    ]);
    return { database, queue };
  }

  /** Runs the plan until the store is closed. */
  startChore(plan: ChorePlan): void {
    this.chores.push(new Chore(this.db, this.logger, plan));
  }

  /** Takes turns with the other processes at reconciling and cleaning up. */
  startUpkeep(): void {
    const { db, logger } = this;
    const { reconcileSeconds, retentionDays } = this.config;
    const everySeconds = RECONCILES_PER_CLEANUP * reconcileSeconds;
    this.startChore({
      name: 'reconciling',
      everySeconds: reconcileSeconds,
      run: () => reconcile(this, logger),
    });
    this.startChore({
      name: 'cleanup',
      everySeconds,
      run: async (stopping) => {
        await deleteDiscardedTables(db);
        await deleteDiscardedPoints(db, stopping);
      },
    });
    if (retentionDays === undefined) return;
    this.startChore({
      name: 'retention',
      everySeconds,
      run: async (stopping) => {
        const deleted = await deleteExpired(db, retentionDays, stopping);
        await this.scheduleRuns.deleteExpired(retentionDays, stopping);
        if (deleted > 0) logger.info({ deleted, retentionDays }, 'deleted old jobs and sweeps');
      },
    });
  }

  async close(): Promise<void> {
    await succeedsWithin(CLOSE_MS, Promise.all(this.chores.map((chore) => chore.stop())));
    await Promise.all([this.queue.close(), succeedsWithin(CLOSE_MS, this.db.$disconnect())]);
  }

  private async requireMigrations(): Promise<void> {
    const [{ count }] = await this.db.$queryRaw<{ count: number }[]>`
      SELECT count(DISTINCT migration_name)::int FROM _prisma_migrations
      WHERE finished_at IS NOT NULL AND migration_name = ANY(${this.migrations}::text[])
        AND current_setting('transaction_read_only') = 'off'`;
    if (count < this.migrations.length) throw new Error('the database is read-only or lacks a migration');
  }
}
