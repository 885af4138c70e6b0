import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import pg from 'pg';
import { isCompressed, type Packed } from '../codec/packed.js';
import { Prisma } from '../generated/client.js';
import {
  copyBytes,
  queryDirectly,
  transactDirectly,
  type Database,
  type Statements,
} from '../postgres/database.js';

/**
 * A job has a `problem`, perhaps a `portfolio`, then a `trace` and a `result`. A sweep has a `template`, its
 * `points` and a `layout`. Sweeps and portfolio jobs also keep their `request`, or its `outline` if it is mostly one
 * matrix. A dataset's version has a `table`, and a schedule a `definition`.
 */
export type DocumentKind =
  | 'problem'
  | 'portfolio'
  | 'trace'
  | 'result'
  | 'template'
  | 'points'
  | 'layout'
  | 'table'
  | 'request'
  | 'outline'
  | 'definition';

export type DocumentSet = Partial<Record<DocumentKind, Packed>>;

/** Moving a part through the driver takes a few milliseconds. A shorter part is a document's last. */
const PART_BYTES = 2 ** 20;
/** Documents up to this size share their round trips. */
export const SMALL_BYTES = 2 ** 14;

type MemoryKind = new (bytes: number) => ArrayBufferLike;

export function areSmall(documents: DocumentSet): boolean {
  return Object.values(documents).every(({ length }) => length <= SMALL_BYTES);
}

export class DocumentGoneError extends Error {
  override readonly name = 'DocumentGoneError';
}

function partsOf(documents: DocumentSet): Prisma.Sql[] {
  return Object.entries(documents).flatMap(([kind, bytes]) =>
    Array.from({ length: Math.floor(bytes.length / PART_BYTES) + 1 }, (_, part) => {
      const slice = bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES);
      return Prisma.sql`(${kind}::text, ${part}::int, ${slice}::bytea)`;
    }),
  );
}

function insertParts(owner: Prisma.Sql, parts: Prisma.Sql[]): Prisma.Sql {
  return Prisma.sql`
    INSERT INTO documents (owner_id, kind, part, bytes)
    SELECT owner.id, parts.* FROM ${owner} AS owner, (VALUES ${Prisma.join(parts)}) AS parts
    ON CONFLICT (owner_id, kind, part) DO UPDATE SET bytes = excluded.bytes`;
}

/**
 * Runs a statement that returns at most one row, with an `id`, and if it does, stores the documents under that
 * id in the same transaction. Small documents cost no round trip of their own.
 */
export async function writeWithDocuments<Row extends { id: string }>(
  db: Statements,
  statement: Prisma.Sql,
  documents: DocumentSet,
): Promise<Row | undefined> {
  const parts = partsOf(documents);
  if (parts.length === Object.keys(documents).length) {
    const stored = insertParts(Prisma.sql`written`, parts);
    const both = Prisma.sql`WITH written AS (${statement}), stored AS (${stored}) SELECT * FROM written`;
    return (await queryDirectly<Row>(db, both))[0];
  }
  return transactDirectly(db, async (tx) => {
    const [row] = await queryDirectly<Row>(tx, statement);
    if (!row) return undefined;
    const owner = Prisma.sql`(SELECT ${row.id}::uuid AS id)`;
    for (const part of parts) await queryDirectly(tx, insertParts(owner, [part]));
    return row;
  });
}

/** Reads documents by their owner's id. Callers check first that the owner belongs to the project. */
export class Documents {
  constructor(private readonly db: Database) {}

  async firstPart(ownerId: string, kind: DocumentKind): Promise<Uint8Array | undefined> {
    return this.part(ownerId, kind, 0);
  }

  /** The whole document, in memory of its own if it is large, so that it can be moved to a thread. */
  async read(ownerId: string, kind: DocumentKind, first?: Uint8Array): Promise<Packed> {
    first ??= await this.requiredPart(ownerId, kind, 0);
    return first.length < PART_BYTES ? first : this.readAfter(ownerId, kind, first, ArrayBuffer);
  }

  /** For a document that is large as a rule. In shared memory, it can be lent to threads without a copy. */
  readLarge(ownerId: string, kind: DocumentKind, Memory: MemoryKind = ArrayBuffer): Promise<Packed> {
    return this.readAfter(ownerId, kind, new Uint8Array(), Memory);
  }

  /** `start` is the first part, or nothing. */
  private async readAfter(
    ownerId: string,
    kind: DocumentKind,
    start: Uint8Array,
    Memory: MemoryKind,
  ): Promise<Packed> {
    const measure = Prisma.sql`
      SELECT coalesce(sum(octet_length(bytes)), 0)::float8 AS length
      FROM documents WHERE owner_id = ${ownerId}::uuid AND kind = ${kind}`;
    const [{ length }] = await queryDirectly<{ length: number }>(this.db, measure);
    const whole = new Uint8Array(new Memory(Math.max(length, start.length)));
    whole.set(start);
    let end = start.length;
    const rest = `
      SELECT bytes FROM documents
      WHERE owner_id = ${pg.escapeLiteral(ownerId)} AND kind = ${pg.escapeLiteral(kind)} 
        AND part >= ${start.length / PART_BYTES} ORDER BY part`;
    await copyBytes(this.db, rest, (part) => {
      if (end + part.length <= whole.length) whole.set(part, end);
      end += part.length;
    });
    if (end !== length || length === 0) throw new DocumentGoneError(`the ${kind} was deleted`);
    return whole;
  }

  /** The document's JSON text: at once if it is small, else as a stream. */
  async text(ownerId: string, kind: DocumentKind, first?: Uint8Array): Promise<Uint8Array | Readable> {
    first ??= await this.requiredPart(ownerId, kind, 0);
    if (!isCompressed(first)) return first;
    return Readable.from(this.parts(ownerId, kind, first), { objectMode: false }).compose(createGunzip());
  }

  private async *parts(ownerId: string, kind: DocumentKind, first: Uint8Array): AsyncGenerator<Uint8Array> {
    yield first;
    for (let part = 1, last = first; last.length === PART_BYTES; part++) {
      yield (last = await this.requiredPart(ownerId, kind, part));
    }
  }

  private async requiredPart(ownerId: string, kind: DocumentKind, part: number): Promise<Uint8Array> {
    const bytes = await this.part(ownerId, kind, part);
    if (!bytes) throw new DocumentGoneError(`the ${kind} was deleted`);
    return bytes;
  }

  private async part(ownerId: string, kind: DocumentKind, part: number): Promise<Uint8Array | undefined> {
    const select = Prisma.sql`
      SELECT bytes FROM documents WHERE owner_id = ${ownerId}::uuid AND kind = ${kind} AND part = ${part}::int`;
    return (await queryDirectly<{ bytes: Uint8Array }>(this.db, select))[0]?.bytes;
  }
}
