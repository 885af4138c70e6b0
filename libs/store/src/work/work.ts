import type { Page, SolveOptions, State, WorkInfo } from '@coneyard/models';
import type { DocumentSet } from './documents.js';
import { Prisma } from '../generated/client.js';
import { CHANNELS } from '../postgres/notifications.js';

/** What submitting a job and submitting a sweep have in common. */
export interface NewWork {
  name: string | null;
  kind: WorkInfo['kind'];
  labels: Record<string, string>;
  priority: number;
  options: SolveOptions;
  dataset: WorkInfo['dataset'];
  datasets?: WorkInfo['datasets'];
  notify?: WorkInfo['notify'];
  documents: DocumentSet;
}

export interface Idempotency {
  key: string;
  requestHash: string;
}

export interface WorkFilter {
  state?: State;
  /** A part of the name, in any case. */
  name?: string;
  labels?: [key: string, value: string][];
  createdAfter?: Date;
  createdBefore?: Date;
  cursor?: string;
  limit: number;
}

export const UNFINISHED: State[] = ['queued', 'running'];

type WorkRow = Pick<Prisma.JobModel, keyof WorkInfo>;

export const WORK_COLUMNS = Prisma.sql`
  id, name, kind, state, error, priority, labels, options, notify, dataset, datasets,
  created_at AS "createdAt", started_at AS "startedAt", finished_at AS "finishedAt"`;

const NEW_WORK_COLUMNS = Prisma.sql`
  id, project_id, name, kind, labels, priority, options, notify, dataset, datasets, idempotency_key, request_hash`;

export function json(value: unknown): Prisma.Sql {
  return Prisma.sql`${JSON.stringify(value)}::json`;
}

export function jsonb(value: unknown): Prisma.Sql {
  return Prisma.sql`${value == null ? null : JSON.stringify(value)}::jsonb`;
}

/** An expression that notifies the listeners of the row's id when the transaction commits. */
export function notify(channel: keyof typeof CHANNELS): Prisma.Sql {
  return Prisma.raw(`pg_notify('${CHANNELS[channel]}', id::text)::text AS ${channel}`);
}

export function newWorkRow(id: string, project: string, work: NewWork, once?: Idempotency): object {
  const { name, kind, labels, priority, options, notify, dataset, datasets } = work;
  const [idempotency_key, request_hash] = [once?.key, once?.requestHash];
  return {
    id,
    project_id: project,
    name,
    kind,
    labels,
    priority,
    options,
    notify,
    dataset,
    datasets,
    idempotency_key,
    request_hash,
  };
}

/**
 * Inserts a JSON list of new rows, but for those whose idempotency key is taken. Keys are taken in order, so that
 * two groups cannot wait for each other.
 */
export function insertWork(table: 'jobs' | 'sweeps', moreColumns: Prisma.Sql, rows: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`
    INSERT INTO ${Prisma.raw(table)} (${NEW_WORK_COLUMNS}, ${moreColumns})
    SELECT ${NEW_WORK_COLUMNS}, ${moreColumns} FROM json_populate_recordset(NULL::${Prisma.raw(table)}, ${rows})
    ORDER BY project_id, idempotency_key
    ON CONFLICT (project_id, idempotency_key) WHERE idempotency_key IS NOT NULL DO NOTHING`;
}

export function toWorkInfo(row: WorkRow): WorkInfo {
  const dataset = row.dataset as WorkInfo['dataset'];
  // Release 0.1.0 read one dataset at most, and kept no list.
  const datasets = row.datasets ?? (dataset ? [{ name: dataset.name, version: dataset.version }] : []);
  return {
    id: row.id,
    name: row.name,
    kind: row.kind as WorkInfo['kind'],
    state: row.state,
    error: row.error,
    priority: row.priority,
    labels: row.labels as WorkInfo['labels'],
    options: row.options as SolveOptions,
    notify: row.notify as WorkInfo['notify'],
    dataset,
    datasets: datasets as WorkInfo['datasets'],
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
  };
}

/** The arguments that find a page of jobs or sweeps, newest first, and one more to tell if it is the last. */
export function pageQuery(
  projectId: string,
  { state, name, labels = [], createdAfter, createdBefore, cursor, limit }: WorkFilter,
): { where: Prisma.JobWhereInput & Prisma.SweepWhereInput; orderBy: { id: 'desc' }; take: number } {
  return {
    where: {
      projectId,
      state,
      id: { lt: cursor },
      // Prisma puts the text into a LIKE pattern as it is.
      name: name ? { contains: name.replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' } : undefined,
      createdAt: { gte: createdAfter, lt: createdBefore },
      AND: labels.map(([key, value]) => ({ labels: { path: [key], equals: value } })),
    },
    orderBy: { id: 'desc' },
    take: limit + 1,
  };
}

export interface PageRequest<Cursor = string> {
  cursor?: Cursor;
  limit: number;
}

export function toPage<Item extends { id: string }>(found: Item[], limit: number): Page<Item> {
  return toPageBy(found, limit, ({ id }) => id);
}

export function toPageBy<Item>(found: Item[], limit: number, cursorOf: (item: Item) => string): Page<Item> {
  return {
    items: found.slice(0, limit),
    nextCursor: found.length > limit ? cursorOf(found[limit - 1]) : null,
  };
}
