import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startStack, until } from '../support/index.js';
import { pow1 } from '../support/pow1.js';
import { ENDLESS } from './slow-problem.js';

test('quick jobs do not wait behind a slow one while another worker is free', async () => {
  const stack = await startStack({ workers: 0 });
  onTestFinished(() => stack.stop());
  const submit = async (body: unknown) => `/v1/jobs/${(await stack.http.submit('/v1/jobs', body)).id}`;
  const submitQuick = (length: number) =>
    Promise.all(Array.from({ length }, () => submit({ problem: pow1 })));
  await submitQuick(200);
  const slow = await submit(ENDLESS);
  const behind = await submitQuick(20);

  await stack.startWorker();
  await until('the slow job to start', async () => (await stack.http.read(`${slow}/log`)).length > 0);
  await stack.startWorker();
  for (const path of behind)
    expect(await stack.http.ended(path)).toMatchObject({ status: 'optimal', attempts: 1 });
  expect(await stack.http.read(slow)).toMatchObject({ state: 'running', attempts: 1 });
});

test('a batch that outlasts its forecast makes its worker hand back one job, once', async () => {
  const stack = await startStack({ env: { CONEYARD_RUN_SECONDS: '100' } });
  onTestFinished(() => stack.stop());
  // The first points fail at once, so the worker expects the last to be as quick.
  const problem = { ...ENDLESS.problem, objective: { ...ENDLESS.problem.objective, constant: '1 / d' } };
  await stack.http.submit('/v1/sweeps', { problem, grid: { d: [0, 0, 0, 0, 0, 1] } });
  const lastBatch = `SELECT FROM sweep_runs WHERE state = 'running' AND 5 = ANY(indices)`;
  await until('the last batch', async () => (await stack.sql(lastBatch)).length);

  await stack.http.submit('/v1/jobs', { problem: pow1 });
  const jobs = () => stack.sql('SELECT state, attempts, delivery FROM jobs');
  await until('the job to be handed back', async () => (await jobs())[0].delivery > 0);
  await sleep(1500);
  expect(await jobs()).toEqual([{ state: 'queued', attempts: 0, delivery: 1 }]);
});
