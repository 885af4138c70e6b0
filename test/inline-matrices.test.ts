// A request this large is read and kept as an outline and a matrix. It must behave as a small one does.
import { gzipSync } from 'node:zlib';
import type { Portfolio } from '@coneyard/models';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { solvePortfolio, solveSweep } from '../libs/sdk/src/index.js';
import { seeded, times } from '../libs/solver/test/random.js';
import { startStack, type Stack } from './support/index.js';

const SIZE = 260;
const random = seeded(7);
const assets = times(SIZE, (j) => `A${j}`);
const expectedReturns = times(SIZE, () => random.between(0.02, 0.12));
const returns = times(80, () => times(SIZE, () => 0.2 * random.normal()));
const singular = times(SIZE, (i) =>
  times(SIZE, (j) => returns.reduce((sum, row) => sum + row[i] * row[j], 0) / returns.length),
);
const definite = singular.map((row, i) => row.with(i, row[i] + 0.01));
const rounded = (matrix: number[][]) => matrix.map((row) => row.map((entry) => Number(entry.toFixed(5)) + 0));
const withEntry = (i: number, j: number, entry: unknown) =>
  definite.with(i, definite[i].with(j, entry as number));

const portfolioOf = (data: object) =>
  ({
    data: { assets, expectedReturns, ...data },
    objective: { type: 'utility', riskAversion: 5 },
    limits: { maxWeight: 0.1 },
  }) as Portfolio;

let stack: Stack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

test.each([
  ['a covariance', { covariance: definite }, JSON.stringify],
  [
    'a rounded covariance',
    { covariance: rounded(definite) },
    (body: object) => JSON.stringify(body, null, 1),
  ],
  ['a singular covariance', { covariance: singular }, (body: object) => gzipSync(JSON.stringify(body))],
  ['a covariance that needs repair', { covariance: rounded(singular) }, JSON.stringify],
  ['a nearly symmetric covariance', { covariance: withEntry(3, 9, definite[3][9] + 1e-12) }, JSON.stringify],
  ['returns', { returns }, JSON.stringify],
])('a job with %s is solved as in a program, and its request comes back', async (_, data, encode) => {
  const { http } = stack;
  const portfolio = portfolioOf(data);
  const { id } = await http.submit('/v1/jobs?priority=2', encode({ name: 'desk', portfolio }));
  await http.ended(`/v1/jobs/${id}`);
  const [solution, expected] = [await http.read(`/v1/jobs/${id}/solution`), solvePortfolio(portfolio)];
  expect(solution.status).toBe('optimal');
  expect([solution.portfolio.weights, solution.notes]).toEqual([expected.portfolio?.weights, expected.notes]);

  const { portfolio: kept, ...particulars } = await http.read(`/v1/jobs/${id}/request`);
  expect(particulars).toEqual({ name: 'desk', priority: 2, labels: {}, options: {} });
  expect(JSON.stringify(kept) === JSON.stringify(portfolio)).toBe(true);
  const outlines = await stack.sql(`SELECT 1 FROM documents WHERE owner_id = $1 AND kind = 'outline'`, [id]);
  expect(outlines).toHaveLength(1);
});

test.each([
  ['a covariance', { covariance: definite }, 1],
  ['a covariance that needs repair', { covariance: rounded(singular) }, 1],
  ['returns', { returns }, 1],
  ['a parameter in its covariance', { covariance: withEntry(7, 7, `${definite[7][7]} + a / 100`) }, 0],
])('a sweep with %s is solved as in a program, and its request comes back', async (_, data, outlineCount) => {
  const { http } = stack;
  const portfolio = { ...portfolioOf(data), objective: { type: 'utility', riskAversion: 'a' } };
  const sweep = { portfolio, grid: { a: [2, 9] } };
  const { id } = await http.submit('/v1/sweeps', gzipSync(JSON.stringify(sweep)));
  await http.ended(`/v1/sweeps/${id}`);
  for (const { index, result } of solveSweep(sweep)) {
    const solution = await http.read(`/v1/sweeps/${id}/points/${index}/solution`);
    expect([solution.status, solution.notes]).toEqual(['optimal', result.notes]);
    expect(solution.primalObjective).toBeCloseTo(result.primalObjective, 7);
  }

  const { portfolio: kept, grid } = await http.read(`/v1/sweeps/${id}/request`);
  expect(JSON.stringify({ portfolio: kept, grid }) === JSON.stringify(sweep)).toBe(true);
  const outlines = await stack.sql(`SELECT 1 FROM documents WHERE owner_id = $1 AND kind = 'outline'`, [id]);
  expect(outlines).toHaveLength(outlineCount);
});

test.each([
  [{ covariance: definite.slice(1) }, 'covariance: has 259 rows, but needs 260'],
  [{ covariance: definite.map((row) => row.slice(1)) }, 'covariance[0]: has 259 entries, but needs 260'],
  [{ covariance: definite.with(5, [1]) }, 'covariance[5]: has 1 entries, but needs 260'],
  [
    { covariance: withEntry(4, 2, null) },
    'covariance[4][2]: expected a finite number',
    'covariance[4][2]: expected a number or',
  ],
  [{ covariance: withEntry(4, 2, 1) }, 'it must be symmetric'],
  [{ covariance: withEntry(4, 4, -1) }, 'covariance[4][4]: a variance cannot be negative'],
  [{ covariance: withEntry(4, 4, 1e-6) }, 'is not positive semidefinite'],
  [{ covariance: definite, returns: [] }, 'has returns and covariance'],
])('a faulty matrix is refused by its cause (%#)', async (data, cause, sweepCause) => {
  const portfolio = portfolioOf(data);
  const job = await stack.http.post('/v1/jobs', { portfolio });
  const sweep = await stack.http.post('/v1/sweeps', { portfolio, grid: { a: [1] } });
  expect([job.status, job.body.detail]).toEqual([400, expect.stringContaining(cause)]);
  expect([sweep.status, sweep.body.detail]).toEqual([400, expect.stringContaining(sweepCause ?? cause)]);
});
