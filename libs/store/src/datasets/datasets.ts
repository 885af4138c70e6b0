import { handleSchema, type DatasetInfo, type Page } from '@coneyard/models';
import { v7 as timeOrderedId } from 'uuid';
import type { Packed } from '../codec/packed.js';
import { writeWithDocuments, type Documents } from '../work/documents.js';
import { Prisma } from '../generated/client.js';
import type { Database, Queries } from '../postgres/database.js';
import { jsonb, toPageBy, type PageRequest } from '../work/work.js';
import { sharedTableOf } from './shared-tables.js';

export interface NewDatasetVersion {
  summary: Omit<DatasetInfo, 'name' | 'version' | 'createdAt'>;
  hash: string;
  table: Packed;
}

type VersionRow = Pick<Prisma.DatasetVersionModel, 'id' | 'name' | 'version' | 'summary' | 'createdAt'>;

const VERSION_COLUMNS = Prisma.sql`id, name, version, summary, created_at AS "createdAt"`;

function toDatasetInfo({ name, version, summary, createdAt }: VersionRow): DatasetInfo {
  const { kind, assets, columns, rows, from, to, emptyCells, unit, notes } =
    summary as NewDatasetVersion['summary'];
  return {
    name,
    version,
    kind,
    assets,
    columns,
    rows,
    from,
    to,
    emptyCells,
    unit,
    notes,
    createdAt: createdAt.toISOString(),
  };
}

function findVersion(db: Queries, projectId: string, name: string, version?: number) {
  // Postgres would refuse some of the text that cannot be a name.
  if (!handleSchema.safeParse(name).success) return null;
  return db.datasetVersion.findFirst({ where: { projectId, name, version }, orderBy: { version: 'desc' } });
}

/** Named tables and their versions. Every method is confined to one project; no `version` means the newest. */
export class Datasets {
  constructor(
    private readonly db: Database,
    private readonly documents: Documents,
  ) {}

  /**
   * Adds a version unless the newest holds the same table, so that a feed that has stalled looks its age.
   * Gives nothing if the table was made from version `basedOn`, and that is no longer the newest.
   */
  upload(
    project: string,
    name: string,
    upload: NewDatasetVersion,
    basedOn?: number,
  ): Promise<{ info: DatasetInfo; isNew: boolean } | undefined> {
    return this.db.$transaction(async (tx) => {
      // The update changes nothing, but makes uploads under one name take turns.
      await tx.$executeRaw`
        INSERT INTO datasets (project_id, name, last_version) VALUES (${project}, ${name}, 0)
        ON CONFLICT (project_id, name) DO UPDATE SET last_version = datasets.last_version`;
      const newest = await findVersion(tx, project, name);
      if (basedOn !== undefined && newest?.version !== basedOn) return undefined;
      if (newest?.hash === upload.hash) return { info: toDatasetInfo(newest), isNew: false };

      const { lastVersion } = await tx.dataset.update({
        where: { projectId_name: { projectId: project, name } },
        data: { lastVersion: { increment: 1 } },
      });
      const insert = Prisma.sql`
        INSERT INTO dataset_versions (id, project_id, name, version, hash, summary)
        VALUES (${timeOrderedId()}::uuid, ${project}, ${name}, ${lastVersion}::int, ${upload.hash},
          ${jsonb(upload.summary)})
        RETURNING ${VERSION_COLUMNS}`;
      const row = await writeWithDocuments<VersionRow>(tx, insert, { table: upload.table });
      return { info: toDatasetInfo(row as VersionRow), isNew: true };
    });
  }

  async find(project: string, name: string, version?: number): Promise<DatasetInfo | undefined> {
    const row = await findVersion(this.db, project, name, version);
    return row ? toDatasetInfo(row) : undefined;
  }

  async content(
    project: string,
    name: string,
    version?: number,
  ): Promise<{ name: string; version: number; table: Packed } | undefined> {
    const row = await findVersion(this.db, project, name, version);
    return row
      ? {
          name,
          version: row.version,
          table: await this.documents.readLarge(row.id, 'table', SharedArrayBuffer),
        }
      : undefined;
  }

  /** The table that a job shares, if it shares one. Callers check first that the job belongs to the project. */
  sharedWith(jobId: string): Promise<Packed | undefined> {
    return sharedTableOf(this.db, this.documents, jobId);
  }

  /** The newest version of each dataset, by name. */
  async list(project: string, { cursor = '', limit }: PageRequest): Promise<Page<DatasetInfo>> {
    const rows = await this.db.$queryRaw<VersionRow[]>`
      SELECT DISTINCT ON (name) ${VERSION_COLUMNS} FROM dataset_versions
      WHERE project_id = ${project} AND name > ${cursor} ORDER BY name, version DESC LIMIT ${limit + 1}::int`;
    return toPageBy(rows.map(toDatasetInfo), limit, ({ name }) => name);
  }

  async versions(
    projectId: string,
    name: string,
    { cursor, limit }: PageRequest<number>,
  ): Promise<Page<DatasetInfo>> {
    const rows = await this.db.datasetVersion.findMany({
      where: { projectId, name, version: { lt: cursor } },
      orderBy: { version: 'desc' },
      take: limit + 1,
    });
    return toPageBy(rows.map(toDatasetInfo), limit, ({ version }) => String(version));
  }

  /** Deletes one version or all, unless that leaves a schedule without its data: then gives that one's name. */
  delete(projectId: string, name: string, version?: number): Promise<{ neededBy: string } | undefined> {
    return this.db.$transaction(async (tx) => {
      await tx.$executeRaw`SELECT FROM datasets WHERE project_id = ${projectId} AND name = ${name} FOR UPDATE`;
      const keepsOthers =
        version !== undefined && (await tx.datasetVersion.count({ where: { projectId, name } })) > 1;
      const reader = [{ name, ...(keepsOthers && { version }) }];
      const schedule = await tx.schedule.findFirst({
        where: { projectId, datasets: { array_contains: reader } },
      });
      if (schedule) return { neededBy: schedule.name };
      await tx.datasetVersion.deleteMany({ where: { projectId, name, version } });
      return undefined;
    });
  }
}
