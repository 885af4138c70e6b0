import { coalesced, type Coalescing } from '../postgres/coalescing.js';
import { areSmall, writeWithDocuments, type DocumentSet } from './documents.js';
import { Prisma } from '../generated/client.js';
import { queryDirectly, type Queries } from '../postgres/database.js';
import { json } from './work.js';

interface Write {
  /** A UUID that tells this write from the others in its group. */
  key: string;
  row: object;
  documents: DocumentSet;
}

export type Written<Row> = Row & { key: string; id: string };

/**
 * Writes rows, each with its documents or not at all, many to a statement. The statement takes the rows as a JSON
 * list, and returns the `key` and the `id` of those that it wrote.
 */
export function rowWriter<Row>(
  db: Queries,
  statement: (rows: Prisma.Sql) => Prisma.Sql,
  coalescing?: Coalescing,
): (write: Write) => Promise<Written<Row> | undefined> {
  const writeSmall = coalesced(async (writes: Write[]) => {
    const contents: Uint8Array[] = [];
    let end = 0;
    const places = writes.flatMap(({ key, documents }) =>
      Object.entries(documents).map(([kind, bytes]) => {
        contents.push(bytes);
        end += bytes.length;
        return { key, kind, start: end - bytes.length + 1, length: bytes.length };
      }),
    );
    const writeAll = Prisma.sql`
      WITH written AS (${statement(json(writes.map(({ row }) => row)))}),
      stored AS (
        INSERT INTO documents (owner_id, kind, part, bytes)
        SELECT written.id, places.kind, 0, substr(${Buffer.concat(contents)}::bytea, start, length)
        FROM written JOIN json_to_recordset(${json(places)}) AS places(key uuid, kind text, start int, length int)
          USING (key)
        ON CONFLICT (owner_id, kind, part) DO UPDATE SET bytes = excluded.bytes)
      SELECT * FROM written`;
    const written = await queryDirectly<Written<Row>>(db, writeAll);
    return writes.map(({ key }) => written.find((row) => row.key === key));
  }, coalescing);

  return (write) =>
    areSmall(write.documents)
      ? writeSmall(write)
      : writeWithDocuments<Written<Row>>(db, statement(json([write.row])), write.documents);
}
