// Infeasibility that the rows' implied bounds prove before any iteration.
import type { Problem } from '@coneyard/models';
import { expect, it } from 'vitest';
import { solve, Solver } from '../src/index.js';
import { expectNear, expectOptimum, expectStatus, rowsOf } from './expectations.js';
import { seeded, times } from './random.js';

function takesIterations(problem: Problem): boolean {
  let hasIterated = false;
  solve(problem, {}, { onIteration: () => (hasIterated = true) });
  return hasIterated;
}

/** x0 >= 1, each later variable is at least twice the one before, and the last is at most `cap`. */
function chain(count: number, cap: number, order = times(count - 1, (i) => i)): Problem {
  const link = (i: number) => times(count + 1, (j) => (j === i ? -2 : Number(j === i + 1)));
  return {
    objective: { sense: 'minimize', linear: times(count + 1, () => 1) },
    variables: {
      count: count + 1,
      lower: times(count + 1, (j) => (j === 0 ? 1 : j === count ? 0 : null)),
      upper: times(count + 1, (j) => (j === count - 1 ? cap : null)),
    },
    constraints: rowsOf(...order.map((i): [number[], number, null] => [link(i), 0, null])),
  };
}

it.each([
  ['forward', [0, 1, 2, 3, 4]],
  ['backward', [4, 3, 2, 1, 0]],
])('a chain of rows that runs %s is blamed with its two ends and nothing else', (_, order) => {
  const problem = chain(6, 31, order);
  const { conflicts } = expectStatus(problem, 'prim_infeas_cer');
  expect(conflicts!.map(({ name }) => name).sort()).toEqual([
    ...times(5, (i) => `constraint ${i}`),
    'variable 0',
    'variable 5',
  ]);
  expect(takesIterations(problem)).toBe(false);
});

it('a chain that just fits is feasible, and one that misses by rounding is solved too', () => {
  expectOptimum(chain(6, 32), 63);
  const { status, primalObjective } = solve(chain(6, 32 - 1e-11));
  expect(status).toBe('optimal');
  expectNear(primalObjective, 63);
});

it('a solver goes from an infeasible problem to a feasible one and back', () => {
  const solver = new Solver(chain(6, 20));
  const statuses = [20, 40, 25, 33].map((cap) => {
    solver.update(chain(6, cap));
    return solver.solve().status;
  });
  solver.dispose();
  expect(statuses).toEqual(['prim_infeas_cer', 'optimal', 'prim_infeas_cer', 'optimal']);
});

it('one row in a box is infeasible exactly when its side lies beyond its range', () => {
  const random = seeded(4);
  for (let round = 0; round < 200; round++) {
    const entries = times(5, () => random.normal() * 10 ** random.index(4));
    const lower = entries.map(() => random.normal());
    const upper = lower.map((bound) => bound + 0.1 + Math.abs(random.normal()));
    const most = entries.reduce((sum, entry, j) => sum + entry * (entry > 0 ? upper[j] : lower[j]), 0);
    const beyond = random.pick([0.01, -0.01]) * Math.max(...entries.map(Math.abs));
    const problem: Problem = {
      objective: { sense: 'minimize', linear: entries.map(() => random.normal()) },
      variables: { count: 5, lower, upper },
      constraints: rowsOf([entries, most + beyond, random.pick([null, most + beyond])]),
    };
    expectStatus(problem, beyond > 0 ? 'prim_infeas_cer' : 'optimal');
    expect(takesIterations(problem)).toBe(beyond < 0);
  }
});
