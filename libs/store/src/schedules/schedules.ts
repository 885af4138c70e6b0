import { handleSchema, type Page, type ScheduleInfo, type ScheduleSettings } from '@coneyard/models';
import { Timetable } from '@coneyard/schedules';
import { v7 as timeOrderedId, validate as isId } from 'uuid';
import type { Packed } from '../codec/packed.js';
import { writeWithDocuments } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import type { Database, Queries } from '../postgres/database.js';
import { toPageBy, type PageRequest } from '../work/work.js';
import type { ScheduleRuns } from './schedule-runs.js';

const DUE_TIMES_SHOWN = 5;
const UNIQUE_VIOLATION = 'P2002';

export type Schedule = Prisma.ScheduleModel & Pick<ScheduleInfo, 'missedRuns' | 'overlap' | 'target'>;

/** What a schedule submits. */
export interface Definition {
  target: ScheduleInfo['target'];
  dataset?: { name: string; version?: number };
  /** The body of the submission. */
  document: Packed;
}

/** Every replica goes by this one clock. */
export async function databaseTime(db: Queries): Promise<Date> {
  const [{ now }] = await db.$queryRaw<{ now: Date }[]>`SELECT clock_timestamp() AS now`;
  return now;
}

/** Holds the schedule until the transaction ends. Whatever changes or fires it does this first. */
export async function lockSchedule(tx: Queries, id: string): Promise<Schedule | null> {
  await tx.$executeRaw`SELECT FROM schedules WHERE id = ${id}::uuid FOR UPDATE`;
  return (await tx.schedule.findUnique({ where: { id } })) as Schedule | null;
}

/** Later than `now` only if the database's clock has been set back. */
async function firedUpTo(tx: Queries, scheduleId: string, now: Date): Promise<Date> {
  const where = { scheduleId, trigger: 'cron', dueAt: { gt: now } };
  return (await tx.scheduleRun.aggregate({ where, _max: { dueAt: true } }))._max.dueAt ?? now;
}

function columnsOf({ target, dataset }: Definition) {
  return { target, datasetName: dataset?.name ?? null, datasetVersion: dataset?.version ?? null };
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
    { paused, ...settings }: ScheduleSettings,
    definition: Definition,
  ): Promise<Schedule | 'name taken'> {
    const timetable = new Timetable(settings);
    return this.db
      .$transaction(async (tx) => {
        const nextDueAt = paused ? null : timetable.next(await databaseTime(tx));
        const data = { id: timeOrderedId(), projectId, ...settings, ...columnsOf(definition), nextDueAt };
        const schedule = await tx.schedule.create({ data });
        await storeDefinition(tx, schedule.id, definition);
        return schedule as Schedule;
      })
      .catch(unlessNameTaken);
  }

  /** Due times that passed while it was paused, or under another timetable, are neither run nor listed. */
  change(
    id: string,
    { paused, ...changes }: Partial<ScheduleSettings>,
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
        const data = { ...changes, ...(definition && columnsOf(definition)), nextDueAt, updatedAt: now };
        return (await tx.schedule.update({
          where: { id },
          data: { ...data, revision: old.revision + 1 },
        })) as Schedule;
      })
      .catch(unlessNameTaken);
  }

  async find(projectId: string, idOrName: string): Promise<Schedule | undefined> {
    if (!handleSchema.safeParse(idOrName).success) return undefined;
    const key = isId(idOrName) ? { id: idOrName } : { name: idOrName };
    return (
      ((await this.db.schedule.findFirst({ where: { projectId, ...key } })) as Schedule | null) ?? undefined
    );
  }

  async list(projectId: string, { cursor, limit }: PageRequest): Promise<Page<ScheduleInfo>> {
    const where = { projectId, name: { gt: cursor } };
    const rows = await this.db.schedule.findMany({ where, orderBy: { name: 'asc' }, take: limit + 1 });
    return toPageBy(await this.describe(rows as Schedule[]), limit, ({ name }) => name);
  }

  async describe(schedules: Schedule[]): Promise<ScheduleInfo[]> {
    const lastRuns = await this.runs.lastOfEach(schedules.map(({ id }) => id));
    return schedules.map((schedule) => {
      const { projectId, datasetName, datasetVersion, nextDueAt, revision, createdAt, updatedAt, ...shown } =
        schedule;
      const dueTimes = nextDueAt
        ? [nextDueAt, ...new Timetable(schedule).take(DUE_TIMES_SHOWN - 1, nextDueAt)]
        : [];
      return {
        ...shown,
        paused: nextDueAt === null,
        dataset: datasetName,
        nextDueTimes: dueTimes.map((time) => time.toISOString()),
        lastRun: lastRuns.get(schedule.id) ?? null,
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
