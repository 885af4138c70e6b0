import { expect, onTestFinished, test } from 'vitest';
import { type Http, startStack, until } from '../support/index.js';
import { pow1Sweep } from '../support/pow1.js';
import { slowProblem } from './slow-problem.js';

/** Some tens of milliseconds each, so that a hundred take far longer than a small sweep. */
const JOB = { problem: slowProblem(1000) };

async function startWithProjects(...projects: string[]) {
  const stack = await startStack({ workers: 0, env: { CONEYARD_AUTH: 'keys' } });
  onTestFinished(() => stack.stop());
  const clients: Http[] = [];
  for (const project of projects) {
    const { stdout } = await stack.cli(['key', 'create', project, '--json']);
    clients.push(stack.http.withKey(JSON.parse(stdout).key));
  }
  return { stack, clients };
}

test("one project's jobs do not hold up another's sweep or job, and keep their own order", async () => {
  const { stack, clients } = await startWithProjects('busy', 'modest');
  const [busy, modest] = clients;
  const sweep = await modest.submit('/v1/sweeps', pow1Sweep(200));
  for (let k = 0; k < 100; k++) await busy.submit('/v1/jobs', { ...JOB, priority: k % 2 ? 100 : -100 });
  const job = await modest.submit('/v1/jobs', { ...JOB, priority: -100 });
  await stack.startWorker();

  const ends = [await modest.ended(`/v1/sweeps/${sweep.id}`), await modest.ended(`/v1/jobs/${job.id}`)];
  const started = `SELECT priority FROM jobs WHERE project_id = 'busy' AND started_at < $1 ORDER BY started_at`;
  for (const { finishedAt } of ends) expect((await stack.sql(started, [finishedAt])).length).toBeLessThan(50);

  const priorities = async () => (await stack.sql(started, ['infinity'])).map(({ priority }) => priority);
  await until('most jobs to start', async () => (await priorities()).length > 55, 200_000);
  expect((await priorities()).slice(0, 55)).toEqual([...Array(50).fill(100), ...Array(5).fill(-100)]);
});

test("a sweep of the lowest priority ends, though its own project's jobs and a more urgent sweep never run out", async () => {
  const { stack, clients } = await startWithProjects('desk');
  const [desk] = clients;
  await desk.submit('/v1/sweeps', { ...pow1Sweep(1e6), priority: 100 });
  const { id } = await desk.submit('/v1/sweeps', { ...pow1Sweep(20), priority: -100 });
  const topUp = async () => {
    const { queued } = (await desk.read('/v1/overview')).jobs;
    for (let k = queued; k < 60; k++) await desk.submit('/v1/jobs', JOB);
  };
  await topUp();
  await stack.startWorker({ CONEYARD_RUN_SECONDS: '0.1' });
  const hasEnded = async () => (await topUp(), (await desk.read(`/v1/sweeps/${id}`)).state === 'completed');
  await until('the sweep to end', hasEnded, 200_000);
  expect(await desk.read(`/v1/sweeps/${id}`)).toMatchObject({ statuses: { optimal: 20 } });
});
