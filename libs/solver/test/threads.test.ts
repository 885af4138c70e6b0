// A factorisation that is shared among threads, and the kernels of a runtime without relaxed SIMD.
import type { Problem } from '@coneyard/models';
import { afterEach, expect, it, vi } from 'vitest';
import { gram, pivotedCholesky } from '../src/dense.js';
import { Solver, solve, useSpareCores, verify } from '../src/index.js';
import { Workspace } from '../src/memory/workspace.js';
import { plant, PLANTED_FAMILIES } from './planted.js';
import { seeded, times } from './random.js';

afterEach(() => {
  useSpareCores(() => 0);
  vi.restoreAllMocks();
});

/** Random rows, whose factor fills in. The point of all ones is feasible. */
function fillingProgram(rowCount: number): Problem {
  const random = seeded(rowCount);
  const count = 2 * rowCount;
  const rows = times(12 * rowCount, (k) => k % rowCount);
  const values = rows.map(() => random.normal());
  const sides = times(rowCount, () => 0);
  rows.forEach((row, k) => (sides[row] += values[k]));
  return {
    objective: { sense: 'minimize', linear: times(count, () => 1 + Math.abs(random.normal())) },
    variables: { count, lower: times(count, () => 0) },
    constraints: {
      count: rowCount,
      matrix: { rows, cols: rows.map(() => random.index(count)), values },
      lower: sides,
      upper: sides,
    },
  };
}

it.each([
  ['one helper', () => 1],
  ['three helpers', () => 3],
  [
    'helpers that come and go',
    (
      (k) => () =>
        k++ % 3
    )(0),
  ],
])('with %s, every digit of the result is that of one thread', (_, spareCores) => {
  const problem = fillingProgram(701);
  const alone = { ...solve(problem), solveSeconds: 0 };
  expect(alone.status).toBe('optimal');

  const acquire = vi.spyOn(Workspace, 'acquire');
  useSpareCores(spareCores);
  const solver = new Solver(problem, { warmStart: false });
  const { kernels } = acquire.mock.results[0].value as Workspace;
  const before = kernels.helpedTasks();
  // A helper that starts late misses the first solves.
  for (let round = 0; round < 200 && kernels.helpedTasks() - before < 100; round++)
    expect({ ...solver.solve(), solveSeconds: 0 }).toEqual(alone);
  expect(kernels.helpedTasks() - before).toBeGreaterThanOrEqual(100);
  solver.dispose();
});

it('with helpers, every digit of a Gram matrix and of its root is that of one thread', () => {
  const random = seeded(1);
  const [rows, columns] = [563, 1661];
  const x = { rows, columns, values: Float64Array.from({ length: rows * columns }, () => random.normal()) };
  const digits = () => {
    const matrix = gram(x);
    const { root } = pivotedCholesky(matrix)!;
    expect(root.rows).toBe(rows);
    return Buffer.concat([matrix, root].map(({ values }) => new Uint8Array(values.slice().buffer)));
  };
  const alone = digits();

  const { lend } = Workspace;
  let helped = 0;
  vi.spyOn(Workspace, 'lend').mockImplementation((work) =>
    lend((workspace) => {
      const before = workspace.kernels.helpedTasks();
      const outcome = work(workspace);
      helped += workspace.kernels.helpedTasks() - before;
      return outcome;
    }),
  );
  useSpareCores(() => 2);
  for (let round = 0; round < 50 && helped === 0; round++) expect(digits().equals(alone)).toBe(true);
  expect(helped).toBeGreaterThan(0);
});

it('a small factor starts no thread', () => {
  const spareCores = vi.fn(() => 1);
  useSpareCores(spareCores);
  expect(solve(fillingProgram(50)).status).toBe('optimal');
  expect(spareCores).not.toHaveBeenCalled();
});

it('where relaxed SIMD does not compile, the plain kernels find the planted answers', async () => {
  const { Module } = WebAssembly;
  const compile = vi.spyOn(WebAssembly, 'Module');
  compile.mockImplementation(function (bytes) {
    if (compile.mock.calls.length === 1) throw new WebAssembly.CompileError('invalid simd opcode');
    return new Module(bytes);
  });
  vi.resetModules();
  const plain = await import('../src/index.js');
  vi.resetModules();

  for (const family of PLANTED_FAMILIES)
    for (let seed = 0; seed < 10; seed++) {
      const { problem, status } = plant(family, seed);
      const result = plain.solve(problem);
      expect(result.status).toBe(status);
      expect(verify(problem, result, 1e-8).holds).toBe(true);
    }
  const problem = fillingProgram(301);
  expect(plain.solve(problem).primalObjective).toBeCloseTo(solve(problem).primalObjective!, 7);
  expect(compile.mock.calls.length).toBeGreaterThanOrEqual(2);
});
