import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { migrate } from '@coneyard/store';
// Rows as release 0.1.0 wrote them. Never regenerate them: every later release has to read these bytes.
import tables from './fixtures/first-schema.json' with { type: 'json' };
import { createDatabase, query, removeFolder, ROOT, scratchFolder, startStack } from './support/index.js';
import { POW1_OPTIMUM, pow1Optimum, SWEPT_BUDGETS } from './support/pow1.js';

const FIRST_MIGRATION = '20261220000000_jobs';

async function filledFirstSchema(): Promise<string> {
  const [url, folder] = [await createDatabase(), scratchFolder()];
  onTestFinished(() => removeFolder(folder));
  cpSync(join(ROOT, 'prisma/migrations', FIRST_MIGRATION), join(folder, FIRST_MIGRATION), {
    recursive: true,
  });
  expect(await migrate(url, folder)).toEqual([FIRST_MIGRATION]);
  for (const [table, rows] of Object.entries(tables)) {
    const insert = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`;
    await query(url, insert, [JSON.stringify(rows)]);
  }
  return url;
}

test("the newest code serves the first schema's results, and finishes its queued work", async () => {
  const stack = await startStack({ databaseUrl: await filledFirstSchema() });
  onTestFinished(() => stack.stop());
  const { http } = stack;
  for (const work of [tables.jobs, tables.sweeps]) {
    expect(work.map(({ state }) => state).sort()).toEqual(['completed', 'queued']);
  }

  for (const { id } of tables.jobs) {
    await http.ended(`/v1/jobs/${id}`);
    expect((await http.read(`/v1/jobs/${id}/solution`)).primalObjective).toBeCloseTo(POW1_OPTIMUM, 6);
    expect((await http.read(`/v1/jobs/${id}/problem`)).objective.sense).toBe('maximize');
    expect(await http.read(`/v1/jobs/${id}/log`)).toContain('optimal');
  }
  for (const { id } of tables.sweeps) {
    expect(await http.ended(`/v1/sweeps/${id}`)).toMatchObject({ statuses: { optimal: 3 } });
    const { primalObjective } = await http.read(`/v1/sweeps/${id}/points/2/solution`);
    expect(primalObjective).toBeCloseTo(pow1Optimum(SWEPT_BUDGETS.to), 6);
  }
  expect((await http.read('/v1/schedules')).items).toEqual([]);
});
