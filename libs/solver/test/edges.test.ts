import { emptyMatrix, InputError, type Cone, type Problem } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { assertConvex, solve } from '../src/index.js';
import { diagonal, expectNear, expectOptimum, expectStatus, rowsOf, sparse } from './expectations.js';
import { seeded, times } from './random.js';

/** Optimises the first free entry of a cone whose other entries are given. */
function extremeEntry(cone: Cone, entries: (number | 'x')[], sense: 'minimize' | 'maximize'): Problem {
  return {
    objective: { sense, linear: [1] },
    variables: { count: 1 },
    conic: {
      matrix: { rows: [entries.indexOf('x')], cols: [0], values: [1] },
      offset: entries.map((entry) => (entry === 'x' ? 0 : entry)),
      cones: [cone],
    },
  };
}

describe('each cone, at the value that its definition gives', () => {
  it.each<[Cone, (number | 'x')[], 'minimize' | 'maximize', number]>([
    [{ type: 'power', dim: 3, alpha: [1, 3] }, [16, 81, 'x'], 'maximize', 54],
    [{ type: 'power', dim: 3, alpha: [7] }, ['x', 3, 4], 'minimize', 5],
    [{ type: 'power', dim: 1, alpha: [2] }, ['x'], 'minimize', 0],
    [{ type: 'power', dim: 3, alpha: [1, 2, 3] }, [5, 'x', 1], 'minimize', 0],
    [{ type: 'power', dim: 4, alpha: [1, 1] }, ['x', 5, 6, 8], 'minimize', 20],
    [{ type: 'dual_power', dim: 3, alpha: [1, 3] }, [4, 60.75, 'x'], 'minimize', -54],
    [{ type: 'dual_power', dim: 2, alpha: [3] }, ['x', -2], 'minimize', 2],
    [{ type: 'geometric_mean', dim: 4 }, [1, 8, 27, 'x'], 'maximize', 6],
    [{ type: 'dual_geometric_mean', dim: 4 }, [1, 8, 27, 'x'], 'maximize', 18],
    [{ type: 'quadratic', dim: 4 }, ['x', 1, 2, 2], 'minimize', 3],
    [{ type: 'rotated_quadratic', dim: 4 }, ['x', 2, 2, 4], 'minimize', 5],
    [{ type: 'rotated_quadratic', dim: 2 }, ['x', 2], 'minimize', 0],
    [{ type: 'exponential', dim: 3 }, ['x', 2, 3], 'minimize', 2 * Math.exp(1.5)],
    [{ type: 'dual_exponential', dim: 3 }, ['x', 3, -2], 'minimize', 2 * Math.exp(-2.5)],
    [{ type: 'zero', dim: 2 }, [0, 'x'], 'maximize', 0],
    [{ type: 'nonnegative', dim: 2 }, [1, 'x'], 'minimize', 0],
    [{ type: 'nonpositive', dim: 2 }, [-1, 'x'], 'maximize', 0],
  ])('%j with %j', (cone, entries, sense, expected) => {
    expectOptimum(extremeEntry(cone, entries, sense), expected);
  });

  it('a free cone holds nothing back', () => {
    expectStatus(extremeEntry({ type: 'free', dim: 1 }, ['x'], 'minimize'), 'dual_infeas_cer');
  });

  it.each([1e-6, 1e-3, 1 - 1e-6])('a weight of %d', (weight) => {
    const cone: Cone = { type: 'power', dim: 3, alpha: [weight, 1 - weight] };
    expectOptimum(extremeEntry(cone, [1e3, 0.01, 'x'], 'maximize'), 1e3 ** weight * 0.01 ** (1 - weight));
  });

  it.each(['power', 'dual_power'] as const)('%s with 1,000 weights', (type) => {
    const random = seeded(1);
    const alpha = times(1000, () => random.magnitude(0.01, 10));
    const shares = alpha.map((weight) => weight / alpha.reduce((sum, each) => sum + each));
    // On the simplex the mean is greatest at the shares.
    const mean = Math.exp(shares.reduce((sum, share) => sum + share * Math.log(share), 0));
    const problem: Problem = {
      objective: { sense: 'maximize', linear: [...alpha.map(() => 0), 1] },
      variables: { count: 1001 },
      constraints: rowsOf([alpha.map(() => 1), 1, 1]),
      conic: { matrix: diagonal(times(1001, () => 1)), cones: [{ type, dim: 1001, alpha }] },
    };
    expectOptimum(problem, type === 'power' ? mean : 1, 1e-6);
  });

  it('a quadratic cone of dimension 10,000', () => {
    const random = seeded(2);
    const linear = times(9999, () => random.normal());
    const { rows, cols, values } = diagonal(linear.map(() => 1));
    const problem: Problem = {
      objective: { sense: 'minimize', linear },
      variables: { count: 9999 },
      conic: {
        matrix: { rows: rows.map((row) => row + 1), cols, values },
        offset: times(10_000, (i) => Number(i === 0)),
        cones: [{ type: 'quadratic', dim: 10_000 }],
      },
    };
    expectOptimum(problem, -Math.hypot(...linear));
  });
});

describe('degenerate shapes', () => {
  const lp = (linear: number[], constraints?: Problem['constraints']): Problem => ({
    objective: { sense: 'minimize', linear },
    variables: { count: linear.length, lower: linear.map(() => 0) },
    constraints,
  });
  const free = (objective: Problem['objective']): Problem => ({ objective, variables: { count: 2 } });

  it('no constraints', () => {
    expectOptimum(free({ sense: 'minimize', linear: [0, 0], constant: 3 }), 3);
    expectOptimum(free({ sense: 'maximize', linear: [2, 4], quadratic: diagonal([-2, -2]), constant: 1 }), 6);
    expectStatus(free({ sense: 'minimize', linear: [0, 1] }), 'dual_infeas_cer');
    expectStatus(
      free({ sense: 'minimize', linear: [1, -1], quadratic: sparse([[1], [1, 1]]) }),
      'dual_infeas_cer',
    );
  });

  it('every variable fixed', () => {
    const problem = { ...lp([2, 3]), variables: { count: 2, lower: [0.1, 7], upper: [0.1, 7] } };
    expect(expectOptimum(problem, 21.2).x).toEqual([0.1, 7]);
    expectStatus({ ...problem, constraints: rowsOf([[1, 1], 8, null]) }, 'prim_infeas_cer');
  });

  it('empty rows', () => {
    expectOptimum(lp([1], { count: 2, matrix: emptyMatrix(), lower: [-1, 0], upper: [null, 0] }), 0);
    expectStatus(lp([1], { count: 1, matrix: emptyMatrix(), lower: [1] }), 'prim_infeas_cer');
  });

  it('duplicate and dependent rows', () => {
    const withThird = (third: number) =>
      lp(
        [1, 2, 3, 4],
        rowsOf(
          [[1, 1, 1, 1], 4, 4],
          [[1, 1, 1, 1], 4, 4],
          [[1, -1, 2, 1], 0, 0],
          [[2, 0, 3, 2], third, third],
        ),
      );
    expectOptimum(withThird(4), 6);
    expectStatus(withThird(5), 'prim_infeas_cer');
  });

  it('equations alone that contradict each other', () => {
    const constraints = rowsOf([[1, 1], 1, 1], [[2, 2], 3, 3]);
    expectStatus({ ...free({ sense: 'minimize', linear: [0, 0] }), constraints }, 'prim_infeas_cer');
  });

  it('repeated entries add up', () => {
    const matrix = { rows: [0, 0, 0], cols: [0, 0, 0], values: [1, 5, -2] };
    expectNear(expectOptimum(lp([1], { count: 1, matrix, lower: [2] }), 0.5).duals?.constraints[0], 0.25);
  });

  it('calls a problem infeasible even if it has an improving ray', () => {
    const problem = lp([-1e6, 0, 0], rowsOf([[0, 1, 1], 2.001, null], [[0, 1, 2], null, 2]));
    expectStatus(problem, 'prim_infeas_cer');
  });

  it.each<['minimize' | 'maximize', number[][], RegExp]>([
    ['minimize', [[1], [2, 1]], /not convex.*negative eigenvalue/],
    ['minimize', [[1], [0, -1e-6]], /diagonal entry 1/],
    ['minimize', [[0], [1, 0]], /not convex/],
    ['maximize', [[1], [0, 1]], /negative semidefinite when maximising/],
  ])('refuses to %s with Q = %j', (sense, lower, message) => {
    const problem = free({ sense, linear: [0, 0], quadratic: sparse(lower) });
    expect(() => solve(problem)).toThrow(InputError);
    expect(() => assertConvex(problem)).toThrow(message);
  });
});
