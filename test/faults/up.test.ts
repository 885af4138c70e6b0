import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findEmbeddedPostgres } from '../../apps/cli/src/embedded/embedded-postgres.js';
import { removeFolder, scratchFolder, startUp } from '../support/index.js';
import { audit, NOTHING_AMISS } from './audit.js';
import { openLedger } from './ledger.js';
import { POINTS_PER_SWEEP, QUICK_RECOVERY } from './scene.js';
import { Workload } from './workload.js';

test('every job and point gets one outcome when all of "coneyard up" is killed and started again', async () => {
  const dataDir = scratchFolder();
  const start = () => startUp(dataDir, ['--workers', '2'], { env: QUICK_RECOVERY });
  let running = await start();
  onTestFinished(async () => {
    await running.up.stop();
    removeFolder(dataDir);
  });
  await openLedger(findEmbeddedPostgres(dataDir)!);
  const workload = new Workload(() => running.http, POINTS_PER_SWEEP);
  onTestFinished(() => workload.stop());

  for (const postgresSurvives of [true, false]) {
    await workload.sweepAdvances();
    const postgresPid = parseInt(readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8'));
    await running.up.stop('SIGKILL');
    if (!postgresSurvives) process.kill(postgresPid, 'SIGKILL');
    running = await start();
  }
  await workload.sweepAdvances();
  expect(await audit(workload, findEmbeddedPostgres(dataDir)!)).toEqual(NOTHING_AMISS);
});
