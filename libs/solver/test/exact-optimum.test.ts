import type { Problem } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { diagonal, expectNear, expectStatus, rowsOf, sparse } from './expectations.js';
import { plantProgram } from './planted-linear.js';
import { seeded, times } from './random.js';

describe('at default options', () => {
  it('a degenerate quadratic program gives x to 1e-9, and each variable at a bound lies on it', () => {
    for (let seed = 0; seed < 100; seed++) {
      const { problem, x: planted } = plantProgram(seeded(seed), 2, 0.5);
      const { lower, upper } = problem.variables;
      expectStatus(problem, 'optimal').x!.forEach((value, j) => {
        if (planted[j] === lower![j] || planted[j] === upper![j])
          expect([seed, value]).toEqual([seed, planted[j]]);
        else expect(Math.abs(value - planted[j])).toBeLessThan(1e-9);
      });
    }
  });

  it('a degenerate linear program gives its vertex', () => {
    const problem: Problem = {
      objective: { sense: 'maximize', linear: [2, 1, -1] },
      variables: { count: 3, lower: [0, 0, 0] },
      constraints: rowsOf([[1, 1], null, 3], [[1, -1], null, 3], [[1, 0, 1], null, 3], [[3, 2, 1], null, 9]),
    };
    const { x } = expectStatus(problem, 'optimal');
    expect(x![0]).toBeCloseTo(3, 12);
    expect(x!.slice(1)).toEqual([0, 0]);
  });

  it.each(['variables', 'constraints'])(
    'under a cap on risk, weights of zero are 0, with bounds on %s',
    (place) => {
      const random = seeded(4);
      const count = 40;
      const risks = diagonal(times(count, () => random.between(0.1, 0.4)));
      const unit = (j: number) => times(count, (k) => Number(j === k));
      const signs =
        place === 'constraints' ? times(count, (j): [number[], number, null] => [unit(j), 0, null]) : [];
      const { x } = expectStatus(
        {
          objective: { sense: 'maximize', linear: times(count, () => random.between(-0.05, 0.1)) },
          variables: { count, lower: place === 'variables' ? times(count, () => 0) : undefined },
          constraints: rowsOf([times(count, () => 1), 1, 1], ...signs),
          conic: {
            matrix: { ...risks, rows: risks.rows.map((row) => row + 1) },
            offset: times(count + 1, (i) => (i === 0 ? 0.08 : 0)),
            cones: [{ type: 'quadratic', dim: count + 1 }],
          },
        },
        'optimal',
      );
      expect(x!.filter((weight) => weight === 0).length).toBeGreaterThan(20);
      expect(x!.filter((weight) => weight !== 0 && weight < 1e-5)).toEqual([]);
    },
  );

  it('a singular Q whose entries differ by 1e12 is solved', () => {
    // (u / 1000 - 1000 v)^2 / 2 - v, with v at most 1.
    const problem: Problem = {
      objective: { sense: 'minimize', linear: [0, -1], quadratic: sparse([[1e-6], [-1, 1e6]]) },
      variables: { count: 2, upper: [null, 1] },
    };
    const { x } = expectStatus(problem, 'optimal');
    expect([x![0] / 1e6, x![1]]).toEqual([expect.closeTo(1, 9), 1]);
  });
});

it('a quadratic program with only equations takes no iteration, unless it is unbounded', () => {
  // The point nearest to the origin on a plane: x = a b / |a|^2.
  const nearest: Problem = {
    objective: { sense: 'minimize', linear: [0, 0, 0], quadratic: diagonal([1, 1, 1]) },
    variables: { count: 3 },
    constraints: rowsOf([[1, 2, 2], 9000, 9000]),
  };
  const { x, iterations } = expectStatus(nearest, 'optimal');
  expect(iterations).toBe(0);
  [1000, 2000, 2000].forEach((expected, j) => expectNear(x![j], expected, 1e-12));

  const sloping = { sense: 'minimize' as const, linear: [0, 1e-3, 0], quadratic: diagonal([1, 0, 0]) };
  expectStatus({ ...nearest, objective: sloping }, 'dual_infeas_cer');
});

it('a quadratic program with only equations takes no iteration, though most of its costs and sides are zero', () => {
  // The least sum of squares with x0 + x1 + x2 = 6 and x0 = 2 x1 is at (18, 9, 15) / 7.
  const problem: Problem = {
    objective: { sense: 'minimize', linear: [0, 0, 0], quadratic: diagonal([2, 2, 2]) },
    variables: { count: 3 },
    constraints: rowsOf([[1, 1, 1], 6, 6], [[1, -2, 0], 0, 0]),
  };
  const { x, iterations } = expectStatus(problem, 'optimal');
  [18, 9, 15].forEach((seventh, j) => expectNear(x![j], seventh / 7, 1e-11));
  expect(iterations).toBe(0);
});
