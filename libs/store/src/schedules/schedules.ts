import { handleSchema, type Page, type ScheduleInfo, type ScheduleSettings } from '@coneyard/models';
import { END_OF_TIME, Timetable } from '@coneyard/schedules';
import { v7 as timeOrderedId, validate as isId } from 'uuid';
import type { Packed } from '../codec/packed.js';
import { writeWithDocuments } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import type { Database, Queries } from '../postgres/database.js';
import { toPageBy, type PageRequest } from '../work/work.js';
import type { ScheduleRuns } from './schedule-runs.js';

const DUE_TIMES_SHOWN = 5;
const UNIQUE_VIOLATION = 'P2002';

/** A dataset that a schedule reads: one version of it, or else the newest. */
export interface ScheduleInput {
  name: string;
  version?: number;
}

type Choices = Pick<
  ScheduleInfo,
  'missedRuns' | 'overlap' | 'target' | 'onNewData' | 'startFrom' | 'staticDatasets' | 'notify'
>;

export type Schedule = Omit<Prisma.ScheduleModel, keyof Choices | 'datasets' | 'seenVersions'> &
  Choices & { datasets: ScheduleInput[]; seenVersions: Record<string, number> };

/** What is left out takes its column's default. */
export type NewSchedule = Partial<ScheduleSettings> &
  Pick<ScheduleSettings, 'name' | 'cron' | 'timeZone' | 'missedRuns' | 'overlap'>;

/** What a schedule submits. */
export interface Definition {
  target: ScheduleInfo['target'];
  /** Its prices or returns. */
  dataset?: ScheduleInput;
  /** All that it reads. */
  datasets?: ScheduleInput[];
  /** The body of the submission. */
  document: Packed;
}

/** Prisma knows the columns of choices only as text or JSON. */
export const toSchedule = (row: Prisma.ScheduleModel): Schedule => row as unknown as Schedule;

/** Every replica goes by this one clock. */
export async function databaseTime(db: Queries): Promise<Date> {
  const [{ now }] = await db.$queryRaw<{ now: Date }[]>`SELECT clock_timestamp() AS now`;
  return now;
}

/** Holds the schedule until the transaction ends. Whatever changes or fires it does this first. */
export async function lockSchedule(tx: Queries, id: string): Promise<Schedule | null> {
  await tx.$executeRaw`SELECT FROM schedules WHERE id = ${id}::uuid FOR UPDATE`;
  const row = await tx.schedule.findUnique({ where: { id } });
  return row && toSchedule(row);
}

/** Later than `now` only if the database's clock has been set back. */
async function firedUpTo(tx: Queries, scheduleId: string, now: Date): Promise<Date> {
  const where = { scheduleId, trigger: 'cron', dueAt: { gt: now } };
  return (await tx.scheduleRun.aggregate({ where, _max: { dueAt: true } }))._max.dueAt ?? now;
}

function columnsOf({ target, dataset, datasets = dataset ? [dataset] : [] }: Definition) {
  return {
    target,
    datasetName: dataset?.name ?? null,
    datasetVersion: dataset?.version ?? null,
    datasets: datasets.map(({ name, version }) => ({ name, version })),
  };
}

/** The newest version of each dataset that is not pinned. Only later ones count as new data. */
async function newestVersions(tx: Queries, projectId: string, inputs: ScheduleInput[]) {
  const names = inputs.filter(({ version }) => version === undefined).map(({ name }) => name);
  const where = { projectId, name: { in: names } };
  const newest = await tx.datasetVersion.groupBy({ by: 'name', where, _max: { version: true } });
  return Object.fromEntries(newest.map(({ name, _max }) => [name, _max.version ?? 0]));
}

async function storeDefinition(tx: Queries, id: string, { document }: Definition): Promise<void> {
  await tx.document.deleteMany({ where: { ownerId: id } });
  await writeWithDocuments(tx, Prisma.sql`SELECT ${id}::uuid AS id`, { definition: document });
}

function unlessNameTaken(error: unknown): 'name taken' {
  if ((error as { code?: string }).code === UNIQUE_VIOLATION) return 'name taken';
  throw error;
}

/** Schedules as their owners see them. A Schedule is had from `find`, which is confined to one project. */
export class Schedules {
  constructor(
    private readonly db: Database,
    private readonly runs: ScheduleRuns,
  ) {}

  create(
    projectId: string,
    { paused, notify, ...settings }: NewSchedule,
    definition: Definition,
  ): Promise<Schedule | 'name taken'> {
    const timetable = new Timetable(settings);
    return this.db
      .$transaction(async (tx) => {
        const nextDueAt = paused ? null : timetable.next(await databaseTime(tx));
        const columns = columnsOf(definition);
        const seenVersions = await newestVersions(tx, projectId, columns.datasets);
        const data = {
          id: timeOrderedId(),
          projectId,
          ...settings,
          ...columns,
          notify: notify ?? undefined,
          seenVersions,
          nextDueAt,
        };
        const schedule = await tx.schedule.create({ data });
        await storeDefinition(tx, schedule.id, definition);
        return toSchedule(schedule);
      })
      .catch(unlessNameTaken);
  }

  /** Due times and data that came while it was paused, or under other settings, are neither run nor listed. */
  change(
    id: string,
    { paused, notify, ...changes }: Partial<ScheduleSettings>,
    definition?: Definition,
  ): Promise<Schedule | 'name taken' | undefined> {
    return this.db
      .$transaction(async (tx) => {
        const old = await lockSchedule(tx, id);
        if (!old) return undefined;
        const { cron = old.cron, timeZone = old.timeZone } = changes;
        const timetable = new Timetable({ cron, timeZone });
        const now = await databaseTime(tx);
        const kept = cron === old.cron && timeZone === old.timeZone ? old.nextDueAt : null;
        const nextDueAt =
          (paused ?? old.nextDueAt === null) ? null : (kept ?? timetable.next(await firedUpTo(tx, id, now)));
        if (definition) await storeDefinition(tx, id, definition);
        const columns = definition && columnsOf(definition);
        const newest = await newestVersions(tx, old.projectId, columns?.datasets ?? old.datasets);
        const wasWatching = old.nextDueAt !== null && old.onNewData !== 'off';
        const seen = new Map(wasWatching ? Object.entries(old.seenVersions) : []);
        const seenVersions = Object.fromEntries(
          Object.entries(newest).map(([name, version]) => [name, seen.get(name) ?? version]),
        );
        const data = {
          ...changes,
          ...columns,
          notify: notify === null ? Prisma.DbNull : notify,
          seenVersions,
          nextDueAt,
          updatedAt: now,
        };
        return toSchedule(
          await tx.schedule.update({
            where: { id },
            data: { ...data, revision: old.revision + 1 },
          }),
        );
      })
      .catch(unlessNameTaken);
  }

  async find(projectId: string, idOrName: string): Promise<Schedule | undefined> {
    if (!handleSchema.safeParse(idOrName).success) return undefined;
    const key = isId(idOrName) ? { id: idOrName } : { name: idOrName };
    const row = await this.db.schedule.findFirst({ where: { projectId, ...key } });
    return row ? toSchedule(row) : undefined;
  }

  async list(projectId: string, { cursor, limit }: PageRequest): Promise<Page<ScheduleInfo>> {
    const where = { projectId, name: { gt: cursor } };
    const rows = await this.db.schedule.findMany({ where, orderBy: { name: 'asc' }, take: limit + 1 });
    return toPageBy(await this.describe(rows.map(toSchedule)), limit, ({ name }) => name);
  }

  async describe(schedules: Schedule[]): Promise<ScheduleInfo[]> {
    const ids = schedules.map(({ id }) => id);
    const [lastRuns, solvedRuns] = await Promise.all([
      this.runs.lastOfEach(ids),
      this.runs.lastOfEach(ids, 'solved'),
    ]);
    return schedules.map((schedule) => {
      const {
        projectId,
        datasetName,
        datasetVersion,
        nextDueAt,
        revision,
        seenVersions,
        createdAt,
        updatedAt,
        ...shown
      } = schedule;
      const dueTimes =
        nextDueAt && nextDueAt < END_OF_TIME
          ? [nextDueAt, ...new Timetable(schedule).take(DUE_TIMES_SHOWN - 1, nextDueAt)]
          : [];
      return {
        ...shown,
        paused: nextDueAt === null,
        dataset: datasetName,
        datasets: [...new Set(schedule.datasets.map(({ name }) => name))],
        nextDueTimes: dueTimes.map((time) => time.toISOString()),
        lastRun: lastRuns.get(schedule.id) ?? null,
        lastSolvedRun: solvedRuns.get(schedule.id) ?? null,
        createdAt: createdAt.toISOString(),
        updatedAt: updatedAt.toISOString(),
      };
    });
  }

  /** Its runs go with it, and their jobs and sweeps stay. */
  async delete(id: string): Promise<void> {
    await this.db.schedule.deleteMany({ where: { id } });
  }
}
