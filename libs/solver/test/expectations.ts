import type { Problem, SolveOptions, Status } from '@coneyard/models';
import { expect } from 'vitest';
import { solve, verify } from '../src/index.js';
import { rowsOf } from './matrices.js';

export { diagonal, rowsOf, sparse } from './matrices.js';

export function expectStatus(problem: Problem, status: Status, options?: SolveOptions) {
  const result = solve(problem, options);
  expect([result.status, result.termination]).toEqual([status, 'converged']);
  expect(verify(problem, result, 1e-8)).toMatchObject({ holds: true });
  return result;
}

export function expectNear(value: number | null | undefined, expected: number, relative = 1e-7) {
  expect(Math.abs((value ?? NaN) - expected)).toBeLessThanOrEqual(relative * (Math.abs(expected) || 1));
}

export function expectOptimum(problem: Problem, objective: number, relative?: number) {
  const result = expectStatus(problem, 'optimal');
  expectNear(result.primalObjective, objective, relative);
  return result;
}

/** Maximise x0^0.2 x1^0.8 + x2^0.4 - x0 with x0 + x1 + x2/2 = budget. */
export function pow1(budget = 2): Problem {
  return {
    objective: { sense: 'maximize', linear: [-1, 0, 0, 1, 1] },
    variables: { count: 5 },
    constraints: rowsOf([[1, 1, 0.5], budget, budget]),
    conic: {
      matrix: { rows: [0, 1, 2, 3, 5], cols: [0, 1, 3, 2, 4], values: [1, 1, 1, 1, 1] },
      offset: [0, 0, 0, 0, 1, 0],
      cones: [
        { type: 'power', dim: 3, alpha: [0.2, 0.8] },
        { type: 'power', dim: 3, alpha: [0.4, 0.6] },
      ],
    },
  };
}
