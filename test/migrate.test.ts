import { appendFileSync, cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '@coneyard/store';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../apps/cli/src/embedded/free-port.js';
import { createDatabase, query, removeFolder, ROOT, runCli, scratchFolder } from './support/index.js';

const MIGRATIONS = join(ROOT, 'prisma/migrations');
const names = readdirSync(MIGRATIONS).filter((name) => /^\d/.test(name));

function copyOfMigrations(): string {
  const folder = scratchFolder();
  onTestFinished(() => removeFolder(folder));
  cpSync(MIGRATIONS, folder, { recursive: true });
  return folder;
}

function addMigration(folder: string, sql: string): void {
  mkdirSync(join(folder, '9999_later'), { recursive: true });
  writeFileSync(join(folder, '9999_later/migration.sql'), sql);
}

test('runs that start together apply each migration once, and the command then finds nothing to do', async () => {
  const url = await createDatabase();
  const applied = await Promise.all(Array.from({ length: 8 }, () => migrate(url)));
  expect(applied.flat()).toEqual(names);
  expect(await query(url, 'SELECT FROM _prisma_migrations')).toHaveLength(names.length);
  expect(await runCli(['migrate', '--json'], { env: { DATABASE_URL: url } })).toMatchObject({
    code: 0,
    stdout: '{"applied":[]}\n',
  });
});

test('a migration that fails leaves nothing behind, and the release before it still migrates', async () => {
  const [url, folder] = [await createDatabase(), copyOfMigrations()];
  addMigration(folder, 'CREATE TABLE half (id int); SELECT 1 / 0');
  await expect(migrate(url, folder)).rejects.toThrow('9999_later failed and was rolled back');

  addMigration(folder, 'CREATE TABLE half (id int)');
  expect(await migrate(url, folder)).toEqual(['9999_later']);
  expect(await migrate(url)).toEqual([]);

  appendFileSync(join(folder, names[0], 'migration.sql'), '-- edited');
  await expect(migrate(url, folder)).rejects.toThrow(`${names[0]} has changed`);
});

test('the command says that the database is away, without its password', async () => {
  const env = { DATABASE_URL: `postgresql://user:secret-word@127.0.0.1:${await freePort()}/coneyard` };
  const { code, stderr } = await runCli(['migrate'], { env });
  expect(code).toBe(4);
  expect(stderr).toMatch(/^coneyard: .*\n$/);
  expect(stderr).not.toContain('secret-word');
});
