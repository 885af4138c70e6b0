import { chmodSync, cpSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { findEmbeddedPostgres, startEmbeddedPostgres } from '../apps/cli/src/embedded/embedded-postgres.js';
import { Child, query, removeFolder, ROOT, scratchFolder } from './support/index.js';

const parent = scratchFolder();
const dataDir = join(parent, 'my data');
const pidFile = join(dataDir, 'postgres/postmaster.pid');

async function start(folder = dataDir) {
  const server = await startEmbeddedPostgres({ dataDir: folder, durable: false });
  onTestFinished(() => server.stop());
  return server;
}
const notes = (url: string) => query(url, 'SELECT note FROM notes');

beforeAll(async () => {
  chmodSync(parent, 0o700);
  const server = await startEmbeddedPostgres({ dataDir, durable: false });
  await query(server.url, `CREATE TABLE notes AS SELECT 'Ünïcode' AS note`);
  await server.stop();
});
afterAll(() => removeFolder(parent));

test('keeps its data below a private folder from one start to the next', async () => {
  expect(findEmbeddedPostgres(dataDir)).toBeUndefined();
  const { url } = await start();
  expect(await query(url, 'SELECT lower(note) FROM notes')).toEqual([{ lower: 'ünïcode' }]);
  expect(findEmbeddedPostgres(dataDir)).toBe(url);
});

test('admits only those who can read its password, on loopback', async () => {
  const { url } = await start();
  const wrong = Object.assign(new URL(url), { password: 'wrong' }).href;
  await expect(notes(wrong)).rejects.toThrow('password authentication failed');
  expect(statSync(join(dataDir, 'postgres-password')).mode & 0o077).toBe(0);
  expect(await query(url, 'SHOW listen_addresses')).toEqual([{ listen_addresses: '127.0.0.1' }]);
});

test('refuses a folder that is in use, and leaves its server alone', async () => {
  const { url } = await start();
  await expect(start()).rejects.toThrow(`${dataDir} is in use by another "coneyard up"`);
  expect(await notes(url)).toHaveLength(1);
});

test('takes over from a server whose parent was killed', async () => {
  const script = `import { startEmbeddedPostgres } from './apps/cli/src/embedded/embedded-postgres.ts';
    console.log((await startEmbeddedPostgres({ dataDir: process.argv[1], durable: false })).url);`;
  const flags = ['--import', 'tsx', '--input-type=module', '--eval', script, dataDir];
  const owner = new Child(process.execPath, flags, { cwd: ROOT });
  const [, orphanUrl] = await owner.waitForOutput(/(postgresql:\S+)\n/);
  await owner.stop('SIGKILL');
  expect(await notes(orphanUrl)).toHaveLength(1);

  expect(await notes((await start()).url)).toHaveLength(1);
  await expect(notes(orphanUrl)).rejects.toThrow('ECONNREFUSED');
});

test('recovers after SIGKILL, and spares a process that now has the old number', async () => {
  const killed = await start();
  process.kill(killed.pid, 'SIGKILL');
  await killed.exited;
  const bystander = new Child(process.execPath, ['--eval', 'setInterval(() => {}, 1000)']);
  onTestFinished(async () => void (await bystander.stop()));
  writeFileSync(pidFile, readFileSync(pidFile, 'utf8').replace(/^\d+/, String(bystander.pid)));

  expect(await notes((await start()).url)).toHaveLength(1);
  expect(bystander.isRunning).toBe(true);
});

test('starts on a copy of a running folder without stopping the original', async () => {
  const original = await start();
  const copy = join(parent, 'copy');
  cpSync(dataDir, copy, { recursive: true });
  chmodSync(join(copy, 'postgres'), 0o700);

  expect(await notes((await start(copy)).url)).toHaveLength(1);
  expect(await notes(original.url)).toHaveLength(1);
});

test('names the cause when the data is of another major version', async () => {
  const versionFile = join(dataDir, 'postgres/PG_VERSION');
  const version = readFileSync(versionFile);
  onTestFinished(() => writeFileSync(versionFile, version));
  writeFileSync(versionFile, '12\n');
  await expect(start()).rejects.toThrow('was written by Postgres 12');
});
