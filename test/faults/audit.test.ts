import { expect, test } from 'vitest';
import { hasRedis } from '../support/index.js';
import { audit, NOTHING_AMISS } from './audit.js';
import { startScene } from './scene.js';

test.skipIf(!hasRedis)('the audit notices an outcome that is missing, rewritten or wrong', async () => {
  const { stack, workload, expectOneOutcomeEach } = await startScene({ workers: 1 });
  await expectOneOutcomeEach();

  const point = 'sweep_id = $1 AND index = $2';
  const sweep = workload.sweeps[0].id;
  await stack.sql(`UPDATE sweep_points SET primal_objective = primal_objective + 1e-3 WHERE ${point}`, [
    sweep,
    7,
  ]);
  expect(await audit(workload, stack.databaseUrl)).toEqual({ ...NOTHING_AMISS, doubled: 1, wrong: 1 });

  await stack.sql(`DELETE FROM sweep_points WHERE ${point}`, [sweep, 8]);
  expect(await audit(workload, stack.databaseUrl)).toMatchObject({ lost: 1 });
});
