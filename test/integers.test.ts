import { verify } from '@coneyard/solver';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { knapsack, subsetOfRoots } from '../libs/solver/test/integer/random-problems.js';
import { type Stack, startStack, until } from './support/index.js';

let stack: Stack;
beforeAll(async () => {
  stack = await startStack({ workers: 1 });
});
afterAll(() => stack.stop());

const { problem, objective } = knapsack(1);

async function solved(body: unknown, query = '') {
  const path = `/v1/jobs/${(await stack.http.submit(`/v1/jobs${query}`, body)).id}`;
  await stack.http.ended(path);
  return stack.http.read(`${path}/solution`);
}

test('a job with integer variables has a bound and no duals, unless it is relaxed', async () => {
  const result = await solved({ problem }, '?integerGap=0');
  expect(result).toMatchObject({
    status: 'optimal',
    primalObjective: objective,
    bound: objective,
    duals: null,
    integerGap: 0,
  });
  expect(verify(problem, result).holds).toBe(true);
  expect((await solved({ problem, options: { relax: true } })).primalObjective).toBeGreaterThan(objective!);
});

test('a running search shows its incumbent, bound and gap', async () => {
  const path = `/v1/jobs/${(await stack.http.submit('/v1/jobs', { problem: subsetOfRoots(), options: { integerGap: 0, tolerance: 1e-12 } })).id}`;
  const latest = async () => (await stack.http.read(`${path}/iterations`)).search?.at(-1);
  await until('an incumbent', async () => (await latest())?.gap > 0);
  const { incumbent, bound } = await latest();
  expect(incumbent).toBeGreaterThan(bound);
  expect(await stack.http.read(`${path}/log`)).toMatch(/nodes +open +incumbent +bound +gap/);
  await stack.http.post(`${path}/cancel`);
  expect((await stack.http.ended(path)).state).toBe('cancelled');
});

test('a time limit stores the best point', async () => {
  const options = { timeLimitSeconds: 2, integerGap: 0, tolerance: 1e-12 };
  const result = await solved({ problem: subsetOfRoots(), options });
  expect(result).toMatchObject({ status: 'unknown', termination: 'time_limit', bound: expect.closeTo(1, 6) });
  expect(result.x).toHaveLength(62);
});

test("a sweep's points keep their bound and nodes", async () => {
  const constraints = { ...problem.constraints, lower: ['least'], upper: ['most'] };
  const points = [
    { least: 0, most: problem.constraints!.upper![0] },
    { least: 1, most: 9 },
  ];
  const path = `/v1/sweeps/${(await stack.http.submit('/v1/sweeps', { problem: { ...problem, constraints }, points })).id}`;
  await stack.http.ended(path);
  const [full, empty] = await Promise.all(
    [0, 1].map((index) => stack.http.read(`${path}/points/${index}/solution`)),
  );
  expect(full).toMatchObject({ status: 'optimal', bound: objective, nodes: expect.any(Number), duals: null });
  expect(empty).toMatchObject({ status: 'unknown', termination: 'integer_infeasible', x: null, bound: null });
});
