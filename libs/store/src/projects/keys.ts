import { hash, randomBytes } from 'node:crypto';
import { InputError, nameSchema, parseWith, quote } from '@coneyard/models';
import type { Prisma } from '../generated/client.js';
import type { Database } from '../postgres/database.js';
import { notify } from '../work/work.js';

/** The project of every request when the API batches without keys. */
export const DEFAULT_PROJECT = 'default';

const PROJECT_NAME = /^[\w][\w.-]{0,99}$/;
const ID_BYTES = 6;
const SECRET_BYTES = 32;

export interface KeyInfo {
  id: string;
  project: string;
  name: string | null;
  readOnly: boolean;
  createdAt: string;
  revokedAt: string | null;
}

/** A key is 256 random bits, so a fast hash is as safe as a slow one. */
export function hashKey(key: string): string {
  return hash('sha256', key);
}

function toKeyInfo({ id, projectId, name, readOnly, createdAt, revokedAt }: Prisma.ApiKeyModel): KeyInfo {
  const times = { createdAt: createdAt.toISOString(), revokedAt: revokedAt?.toISOString() ?? null };
  return { id, project: projectId, name, readOnly, ...times };
}

export class Keys {
  constructor(private readonly db: Database) {}

  /** Makes the project too, if it is new. The key itself cannot be had again. */
  async create(
    project: string,
    { name, readOnly = false }: { name?: string; readOnly?: boolean } = {},
  ): Promise<KeyInfo & { key: string }> {
    if (!PROJECT_NAME.test(project)) {
      const reason = `${quote(project)} is not up to 100 letters, digits, dots, dashes and underscores`;
      throw new InputError(reason, { field: 'project' });
    }
    parseWith(nameSchema.optional(), name, 'name');
    const id = randomBytes(ID_BYTES).toString('hex');
    const key = `cy_${id}_${randomBytes(SECRET_BYTES).toString('hex')}`;
    await this.db.project.createMany({ data: { id: project }, skipDuplicates: true });
    const row = await this.db.apiKey.create({
      data: { id, projectId: project, name, readOnly, hash: hashKey(key) },
    });
    return { ...toKeyInfo(row), key };
  }

  async list(projectId?: string): Promise<KeyInfo[]> {
    return (await this.db.apiKey.findMany({ where: { projectId }, orderBy: { createdAt: 'asc' } })).map(
      toKeyInfo,
    );
  }

  async findValid(hash: string): Promise<KeyInfo | undefined> {
    const row = await this.db.apiKey.findFirst({ where: { hash, revokedAt: null } });
    return row ? toKeyInfo(row) : undefined;
  }

  /** Says whether there is such a key. */
  async revoke(id: string): Promise<boolean> {
    const changed = await this.db.$executeRaw`
      UPDATE api_keys SET revoked_at = coalesce(revoked_at, now()) WHERE id = ${id}
      RETURNING ${notify('keyRevoked')}`;
    return changed > 0;
  }
}
