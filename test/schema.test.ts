import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '@coneyard/store';
import { expect, test } from 'vitest';
import { createDatabase, query, ROOT } from './support/index.js';
import { schemaSql } from './support/schema-sql.js';

const CATALOGUE = `
  SELECT concat_ws(' ', table_name, column_name, udt_name, datetime_precision, is_nullable, column_default) AS line
  FROM information_schema.columns WHERE table_schema = 'public'
  UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
  UNION ALL SELECT concat_ws(' ', conrelid::regclass, pg_get_constraintdef(oid)) FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace
  UNION ALL SELECT concat_ws(' ', typname, enumsortorder, enumlabel) FROM pg_enum JOIN pg_type ON pg_type.oid = enumtypid
    WHERE typnamespace = 'public'::regnamespace`;

async function catalogueOf(databaseUrl: string) {
  const lines = (await query(databaseUrl, CATALOGUE)).map(({ line }) => line);
  return lines.filter((line) => !line.includes('_prisma_migrations')).sort();
}

test('the migrations build exactly the tables, indexes and keys that the Prisma schema describes', async () => {
  const [migrated, described] = [await createDatabase(), await createDatabase()];
  await migrate(migrated);
  await query(
    described,
    await schemaSql(described, readFileSync(join(ROOT, 'prisma/schema.prisma'), 'utf8')),
  );

  const expected = await catalogueOf(described);
  expect(expected).toContain('jobs attempts int4 NO 0');
  expect(await catalogueOf(migrated)).toEqual(expected);
});
