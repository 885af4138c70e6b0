import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { migrate } from '@coneyard/store';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startEmbeddedPostgres } from '../apps/cli/src/embedded/embedded-postgres.js';
// Every row of a data folder that `coneyard up` 0.1.0 filled, and what that release answered. Never regenerate it.
import release from './fixtures/release-0.1.0.json' with { type: 'json' };
import {
  type Child,
  createDatabase,
  type Http,
  query,
  removeFolder,
  ROOT,
  scratchFolder,
  startUp,
} from './support/index.js';
import { pow1, POW1_OPTIMUM, pow1Optimum } from './support/pow1.js';

const { _prisma_migrations: ledger, ...tables } = release.tables;
const folder = scratchFolder();
const [dataDir, migrations] = [join(folder, 'data'), join(folder, 'migrations')];
let up: Child;
let http: Http;

async function fillAsReleased(url: string): Promise<void> {
  await migrate(url, migrations);
  // With the release's own checksums, so that an edit to a released migration fails here as it would for a user.
  await query(url, 'DELETE FROM _prisma_migrations');
  for (const [table, rows] of Object.entries({ _prisma_migrations: ledger, ...tables })) {
    const insert = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`;
    await query(url, insert, [JSON.stringify(rows)]);
  }
}

beforeAll(async () => {
  for (const { migration_name: name } of ledger) {
    cpSync(join(ROOT, 'prisma/migrations', name), join(migrations, name), { recursive: true });
  }
  const postgres = await startEmbeddedPostgres({ dataDir, durable: false });
  await fillAsReleased(postgres.url).finally(() => postgres.stop());
  ({ up, http } = await startUp(dataDir, ['--workers', '1']));
});
afterAll(async () => {
  await up?.stop();
  removeFolder(folder);
});

const jsonLines = (text: string) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** A later release may add columns. */
function csvRows(text: string): object[] {
  const [names, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(row.map((cell, column) => [names[column], cell])));
}

test('every answer of the release is given again, with nothing changed and nothing left out', async () => {
  for (const [path, released] of Object.entries<any>(release.answers)) {
    const answer = await http.read(path);
    if (typeof released !== 'string') expect(answer, path).toMatchObject(released);
    else if (path.includes('format=csv')) expect(csvRows(answer), path).toMatchObject(csvRows(released));
    else if (path.includes('/results')) expect(jsonLines(answer), path).toMatchObject(jsonLines(released));
    else expect(answer, path).toBe(released);
  }
});

test('the work that it left waiting is finished, and what it cancelled can be retried', async () => {
  const [job, portfolio, sweep, frontier] = release.unfinished;
  expect((await http.ended(job)).primalObjective).toBeCloseTo(POW1_OPTIMUM, 6);
  expect(await http.ended(portfolio)).toMatchObject({ status: 'optimal' });
  expect(await http.ended(frontier)).toMatchObject({ statuses: { optimal: 2 } });
  await http.submit(`${release.cancelledSweep}/retry`, undefined);
  for (const path of [sweep, release.cancelledSweep]) {
    await http.ended(path);
    const objectives = (await http.ndjson(`${path}/results`)).map((row) => row.primalObjective);
    expect(objectives).toEqual([2, 3, 12].map((budget) => expect.closeTo(pow1Optimum(budget), 6)));
  }
});

test('its schedules fire, and its idempotency keys are still taken', async () => {
  const { body: run } = await http.post('/v1/schedules/nightly/runs');
  expect(await http.ended(`/v1/sweeps/${run.sweepId}`)).toMatchObject({ statuses: { optimal: 2 } });
  expect((await http.post('/v1/jobs', { problem: pow1 }, { 'idempotency-key': 'once' })).status).toBe(422);
});

test('a schema in the URL, which the release ignored, does not hide its data behind empty tables', async () => {
  const url = await createDatabase();
  await fillAsReleased(url);
  await expect(migrate(`${url}?schema=desk`)).rejects.toThrow('kept its data in the schema public');
  expect(await migrate(url)).not.toEqual([]);
});
