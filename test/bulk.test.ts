import { afterAll, beforeAll, expect, test } from 'vitest';
import { subsetOfRoots } from '../libs/solver/test/integer/random-problems.js';
import { type Stack, startStack } from './support/index.js';
import { pow1, pow1Optimum, pow1WithBudget } from './support/pow1.js';
import { twoAssets } from './support/problems.js';

const PATH = '/v1/jobs/bulk';
let stack: Stack;
beforeAll(async () => void (stack = await startStack()));
afterAll(() => stack?.stop());

const countJobs = async () => (await stack.sql('SELECT FROM jobs')).length;
const idsOf = ({ items }: any) => items.map(({ id }: any) => id);

test('many jobs, small and large, are accepted in order and each gets its own answer', async () => {
  const { http } = stack;
  const budgets = Array.from({ length: 100 }, (_, place) => 2 + place);
  const longNames = (place: number) =>
    Array.from({ length: 5 }, (_, k) => `${k}`.padEnd(place % 40 ? 1 : 5000, 'x'));
  const problems = budgets.map((budget, place) => ({
    problem: { ...pow1WithBudget(budget), variables: { ...pow1.variables, names: longNames(place) } },
  }));
  const { items } = await http.submit(`${PATH}?label=desk=a`, {
    jobs: [...problems, { portfolio: twoAssets(), name: 'last' }],
  });
  expect(items.at(-1)).toMatchObject({ name: 'last', kind: 'portfolio', labels: { desk: 'a' } });
  for (const [place, budget] of budgets.entries()) {
    const job = await http.ended(`/v1/jobs/${items[place].id}`);
    expect(job.primalObjective / pow1Optimum(budget)).toBeCloseTo(1, 6);
  }
  expect(await http.ended(`/v1/jobs/${items.at(-1).id}`)).toMatchObject({ status: 'optimal' });
});

test.each([
  [{ problem: { ...pow1, variables: { count: 'five' } } }, 'jobs[1].problem.variables.count'],
  [{ problem: pow1, options: { timeLimitSeconds: 1e9 } }, 'jobs[1].options.timeLimitSeconds'],
  [{ portfolio: { ...twoAssets(), data: { dataset: 'absent' } } }, 'jobs[1].portfolio.data.dataset'],
  [7, 'jobs[1]'],
])('a fault in one job refuses them all, and names it (%#)', async (bad, field) => {
  const before = await countJobs();
  const { status, body } = await stack.http.post(PATH, { jobs: [{ problem: pow1 }, bad] });
  expect([status, body.field, body.detail.split(':')[0]]).toEqual([400, field, field]);
  expect(await countJobs()).toBe(before);
});

test('a request that is repeated, even at the same time, makes its jobs once', async () => {
  const before = await countJobs();
  const headers = { 'idempotency-key': 'twice' };
  const request = { jobs: Array(150).fill({ problem: pow1 }) };
  const replies = await Promise.all([1, 2, 3].map(() => stack.http.submit(PATH, request, headers)));
  for (const reply of replies) expect(idsOf(reply)).toEqual(idsOf(replies[0]));
  expect(await countJobs()).toBe(before + 150);
  expect((await stack.http.post(PATH, { jobs: [{ problem: pow1 }] }, headers)).status).toBe(422);
  for (const jobs of [[], Array(1001).fill({})]) {
    expect((await stack.http.post(PATH, { jobs })).body).toMatchObject({ status: 400, field: 'jobs' });
  }
});

test('in a stream of tiny jobs, one that is refused or slow leaves the others their own answers', async () => {
  const { http } = stack;
  const concave = {
    objective: { sense: 'minimize', linear: [0], quadratic: { rows: [0], cols: [0], values: [-1] } },
    variables: { count: 1 },
  };
  const slow = {
    problem: subsetOfRoots(),
    options: { timeLimitSeconds: 0.2, integerGap: 0, tolerance: 1e-12 },
  };
  const jobs = Array.from({ length: 700 }, (_, place): object => ({ problem: pow1WithBudget(2 + place) }));
  [jobs[500], jobs[600]] = [slow, { problem: concave }];
  const { items } = await http.submit(PATH, { jobs });
  await http.ended(`/v1/jobs/${items.at(-1).id}`);
  for (let place = 480; place < 620; place++) {
    const job = await http.ended(`/v1/jobs/${items[place].id}`);
    expect(job.attempts).toBe(1);
    if (place === 600) expect(job).toMatchObject({ state: 'failed', error: expect.stringMatching(/convex/) });
    else if (place === 500) expect(job.termination).toBe('time_limit');
    else expect(job.primalObjective / pow1Optimum(2 + place)).toBeCloseTo(1, 6);
  }
});
