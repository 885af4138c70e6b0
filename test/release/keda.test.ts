import { expect, onTestFinished, test } from 'vitest';
import { BACKLOG_SQL } from '@coneyard/store';
import { startStack } from '../support/index.js';
import { pow1, pow1Sweep } from '../support/pow1.js';
import { findResource, renderChart } from './manifests.js';

test("the chart's query wakes the first worker, counts all work, and returns to zero", async () => {
  const scaler = findResource(await renderChart({ keda: { enabled: true } }), 'ScaledObject', 'worker');
  const { query, activationTargetQueryValue, targetQueryValue } = scaler.spec.triggers[0].metadata;
  expect(query).toBe(BACKLOG_SQL);
  const stack = await startStack({ backend: 'redis', workers: 0 });
  onTestFinished(() => stack.stop());
  const { http } = stack;

  /** KEDA reads one number from one row. */
  async function backlog(): Promise<number> {
    const values = (await stack.sql(query)).flatMap((row) => Object.values(row));
    expect(values).toEqual([expect.stringMatching(/^\d+$/)]);
    return Number(values[0]);
  }

  expect(await backlog()).toBe(0);
  const jobs = [await http.submit('/v1/jobs', { problem: pow1 })];
  expect(await backlog()).toBeGreaterThan(Number(activationTargetQueryValue));
  for (const priority of [-5, 50]) jobs.push(await http.submit('/v1/jobs', { problem: pow1, priority }));
  expect(await backlog()).toBe(3);

  // Nothing is known yet of how long its points take.
  const small = await http.submit('/v1/sweeps', pow1Sweep(2000));
  expect(await backlog()).toBe(4);
  // None has been solved after a minute, so each is worth a thread.
  await stack.sql(`UPDATE sweeps SET started_at = now() - interval '1 minute'`);
  expect(await backlog()).toBe(2003);
  await http.delete(`/v1/sweeps/${small.id}`);

  await stack.redis!.stop();
  expect(await backlog()).toBe(3);
  await stack.redis!.start();
  await stack.startWorker();
  for (const { id } of jobs) await http.ended(`/v1/jobs/${id}`);
  expect(await backlog()).toBe(0);

  const sweep = await http.submit('/v1/sweeps', pow1Sweep(1_000_000));
  await expect.poll(backlog, { timeout: 30_000 }).toBeGreaterThan(10 * Number(targetQueryValue));
  await http.post(`/v1/sweeps/${sweep.id}/cancel`);
  await expect.poll(backlog, { timeout: 30_000 }).toBe(0);
});
