import { afterAll, beforeAll, expect, test } from 'vitest';
import { runCli, type Stack, startStack } from './support/index.js';
import { pow1, pow1Sweep } from './support/pow1.js';
import { twoAssets } from './support/problems.js';

const QUOTA = 3_000_000;
const VARIABLES = 1000;
let stack: Stack;

beforeAll(async () => {
  stack = await startStack({ env: { CONEYARD_MAX_STORED_BYTES: String(QUOTA) } });
});
afterAll(() => stack?.stop());

/** Minimise the sum of x with x >= floor, entry by entry. */
function wideSweep(count: number, keep?: string) {
  const indices = Array.from({ length: VARIABLES }, (_, index) => index);
  const ones = indices.map(() => 1);
  const problem = {
    objective: { sense: 'minimize', linear: ones },
    variables: { count: VARIABLES },
    constraints: {
      count: VARIABLES,
      matrix: { rows: indices, cols: indices, values: ones },
      lower: ones.map(() => 'floor'),
    },
    // A slack cone. A linear program is solved exactly, and its residuals of 0 print shorter than is usual.
    conic: {
      matrix: { rows: [0, 1, 2], cols: [0, 1, 2], values: [3, 1, 1] },
      cones: [{ type: 'quadratic', dim: 3 }],
    },
  };
  return { problem, grid: { floor: { from: 1, to: 2, count } }, keep };
}

async function solved(sweep: object) {
  const accepted = await stack.http.submit('/v1/sweeps', sweep);
  const path = `/v1/sweeps/${accepted.id}`;
  return { accepted, path, ended: await stack.http.ended(path) };
}

test.each([
  ['summary', { x: false, duals: false }],
  ['x', { x: true, duals: false }],
  [undefined, { x: true, duals: true }],
])('a sweep with keep=%s stores and serves that much, and its size is foreseen', async (keep, has) => {
  const { http } = stack;
  const { accepted, path, ended } = await solved(wideSweep(20, keep));
  expect(ended).toMatchObject({ keep: keep ?? 'duals', statuses: { optimal: 20 } });
  const solution = await http.read(`${path}/points/19/solution`);
  expect(solution.primalObjective).toBeCloseTo(2 * VARIABLES, 3);
  for (const [part, isKept] of Object.entries(has)) {
    expect(solution[part] !== null).toBe(isKept);
    const { status, text } = await http.get(`${path}/results?include=${part}`);
    expect([status, text.includes(`keep=${keep}`)]).toEqual(isKept ? [200, false] : [409, true]);
  }

  const [{ bytes }] = await stack.sql(
    `SELECT sum(octet_length(summary) + octet_length(solution) + 100)::int AS bytes FROM sweep_points WHERE sweep_id = $1`,
    [ended.id],
  );
  const foreseen = accepted.storage.expectedBytes - accepted.storage.bytes;
  const counted = ended.storage.bytes - accepted.storage.bytes;
  for (const figure of [foreseen, counted]) expect(Math.abs(figure / bytes - 1)).toBeLessThan(0.35);
  expect(ended.storage.expectedBytes).toBe(ended.storage.bytes);
  await http.delete(path);
});

test("a portfolio's weights are part of the summary", async () => {
  const portfolio = twoAssets({ type: 'utility', riskAversion: 'a' });
  const { accepted, path, ended } = await solved({ portfolio, grid: { a: [1e6, 2e6] }, keep: 'summary' });
  const [row] = await stack.http.ndjson(`${path}/results`);
  expect(row.portfolio.weights.BOND).toBeCloseTo(0.8, 3);
  expect(Math.abs(accepted.storage.expectedBytes / ended.storage.bytes - 1)).toBeLessThan(0.35);
});

test('the quota refuses what would not fit, says why, and admits it once there is room', async () => {
  const { http } = stack;
  const limit = 'CONEYARD_MAX_STORED_BYTES';
  const tooLarge = await http.post('/v1/sweeps', wideSweep(1000));
  expect(tooLarge).toMatchObject({ status: 413, body: { limit } });
  expect(tooLarge.body.detail).toMatch(/about 24.\d MB.* of its 3 MB.*keep=summary/);

  const { path } = await solved(wideSweep(100));
  expect(await http.post('/v1/sweeps', wideSweep(100))).toMatchObject({ status: 413, body: { limit } });
  const { usedBytes, limitBytes } = await http.read('/v1/storage');
  expect([usedBytes > 2.4e6, limitBytes]).toEqual([true, QUOTA]);

  const jobs = Array(200).fill({ problem: pow1 });
  expect(await http.post('/v1/jobs/bulk', { jobs })).toMatchObject({ status: 413, body: { limit } });
  await http.post('/v1/schedules', { name: 'large', cron: '@yearly', sweep: pow1Sweep(10_000) });
  const { body: run } = await http.post('/v1/schedules/large/runs');
  expect(run).toMatchObject({ outcome: 'failed', reason: expect.stringContaining(limit) });

  await http.delete(path);
  await http.delete((await solved(wideSweep(100))).path);
});

test('the command line sets what a sweep keeps, and shows the storage', async () => {
  const cli = (args: string[], input?: object) =>
    runCli([...args, '--url', stack.http.url], { input: JSON.stringify(input) });
  const { stdout } = await cli(['sweep', '-', '--keep', 'x', '--json'], pow1Sweep(2));
  expect(JSON.parse(stdout)).toMatchObject({ keep: 'x' });
  expect((await cli(['storage'])).stdout).toMatch(/^sweeps +[\d.]+ kB$.*^quota +3 MB$/ms);
});
