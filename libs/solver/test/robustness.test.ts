// Kinds of input that trouble interior-point solvers.
import { addEntry, emptyMatrix, type Cone, type Problem } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { solve } from '../src/index.js';
import { expectNear, expectOptimum, expectStatus, rowsOf, sparse } from './expectations.js';
import { plant } from './planted.js';
import { seeded, times } from './random.js';

const SEEDS = [1, 2, 3, 4, 5];
const sum = (v: number[]) => v.reduce((total, entry) => total + entry, 0);

/** Least variance at a target return, with returns in `unit`s and `wealth` to invest. */
function markowitz(seed: number, unit: number, wealth: number): Problem {
  const random = seeded(seed);
  const loadings = times(30, () => times(5, () => 0.1 * random.normal()));
  const returns = loadings.map(() => unit * random.between(0.02, 0.12));
  const covariance = loadings.map((row, i) =>
    times(
      i + 1,
      (j) => unit ** 2 * (sum(row.map((entry, k) => entry * loadings[j][k])) + (i === j ? 0.02 : 0)),
    ),
  );
  return {
    objective: { sense: 'minimize', linear: returns.map(() => 0), quadratic: sparse(covariance) },
    variables: { count: 30, lower: returns.map(() => 0) },
    constraints: rowsOf([returns.map(() => 1), wealth, wealth], [returns, 0.09 * unit * wealth, null]),
  };
}

const withCost = (problem: Problem, factor: number): Problem => ({
  ...problem,
  objective: { ...problem.objective, linear: problem.objective.linear.map((entry) => factor * entry) },
});

describe('units', () => {
  it.each([
    [1e3, 1],
    [1, 1e6],
    [1e3, 1e9],
    [1e-3, 1],
  ])('returns times %d, wealth of %d', (unit, wealth) => {
    for (const seed of SEEDS) {
      const plain = expectStatus(markowitz(seed, 1, 1), 'optimal');
      const { x } = expectOptimum(
        markowitz(seed, unit, wealth),
        plain.primalObjective! * (unit * wealth) ** 2,
        1e-6,
      );
      x!.forEach((amount, j) => expect(amount / wealth).toBeCloseTo(plain.x![j], 4));
    }
  });

  it.each([1e-6, 1e-10, 1e9])('an objective times %d keeps its digits', (factor) => {
    for (const seed of SEEDS) {
      const { problem, objective } = plant('mixed', seed);
      expectOptimum(withCost(problem, factor), factor * objective!, 1e-6);
    }
  });

  it('an objective near 1e-6 from data near 1 keeps its digits', () => {
    const problem: Problem = {
      objective: { sense: 'minimize', linear: [1, -1] },
      variables: { count: 2 },
      constraints: rowsOf([[0, 1], 1, 1]),
      conic: {
        matrix: sparse([
          [1, 0],
          [0, 1],
          [0, 0],
        ]),
        offset: [0, 0, 1 + 1e-6],
        cones: [{ type: 'power', dim: 3, alpha: [1, 1] }],
      },
    };
    expectOptimum(problem, (1 + 1e-6) ** 2 - 1, 1e-5);
  });

  it('a zero objective', () => {
    for (const seed of times(20, (k) => k)) expectOptimum(withCost(plant('mixed', seed).problem, 0), 0);
  });
});

describe('bounds standing in for infinity', () => {
  const boxed = (problem: Problem, bound: number): Problem => {
    const { count } = problem.variables;
    return {
      ...problem,
      variables: { count, lower: times(count, () => -bound), upper: times(count, () => bound) },
    };
  };

  it.each([1e8, 1e10, 1e15, 1e20])('%d changes no answer', (bound) => {
    for (const seed of SEEDS) {
      const { problem, objective } = plant('mixed', seed);
      expectOptimum(boxed(problem, bound), objective!, 1e-6);
      expectStatus(boxed(plant('infeasible', seed).problem, bound), 'prim_infeas_cer');
    }
  });

  const binding = (bound: number): Problem => ({
    objective: { sense: 'maximize', linear: [1, 1] },
    variables: { count: 2, lower: [0, 0], upper: [bound, 1] },
    constraints: rowsOf([[1, -1], -1, null]),
  });

  it.each([1e8, 1e12, 1e15])('%d still holds where it binds', (bound) => {
    expectOptimum(binding(bound), bound + 1);
  });

  it('1e20, where it binds beside a bound of 1, is not called unbounded', () => {
    const { status, primalObjective } = solve(binding(1e20));
    expect(['optimal', 'unknown']).toContain(status);
    expectNear(primalObjective, 1e20);
  });
});

describe('the edge of feasibility', () => {
  /** x0^0.3 x1^0.7 >= (1 + excess) times the most that x0 + x1 <= 1 allows. */
  const demand = (excess: number): Problem => ({
    objective: { sense: 'minimize', linear: [1, 0] },
    variables: { count: 2 },
    constraints: rowsOf([[1, 1], null, 1]),
    conic: {
      matrix: sparse([
        [1, 0],
        [0, 1],
      ]),
      offset: [0, 0, (1 + excess) * 0.3 ** 0.3 * 0.7 ** 0.7],
      cones: [{ type: 'power', dim: 3, alpha: [0.3, 0.7] }],
    },
  });

  it.each([1e-2, 1e-4, 1e-6])('tells a miss by %d from a fit', (excess) => {
    expect(solve(demand(excess)).status).toBe('prim_infeas_cer');
    expectStatus(demand(-excess), 'optimal');
    const problem = markowitz(1, 1, 1);
    const best = Math.max(...problem.constraints!.matrix.values.slice(30));
    problem.constraints!.lower![1] = best * (1 + excess);
    expect(solve(problem).status).toBe('prim_infeas_cer');
    problem.constraints!.lower![1] = best * (1 - excess);
    expectStatus(problem, 'optimal');
  });

  it.each([1e6, 1e9, 1e12])('a solution as large as %d is not called infeasible', (size) => {
    const hyperbola: Problem = {
      objective: { sense: 'minimize', linear: [1, 0] },
      variables: { count: 2, upper: [null, 1 / size] },
      conic: {
        matrix: sparse([
          [1, 0],
          [0, 1],
        ]),
        offset: [0, 0, 1],
        cones: [{ type: 'power', dim: 3, alpha: [1, 1] }],
      },
    };
    expectOptimum(hyperbola, size, 1e-6);

    const links = Math.round(Math.log10(size));
    const chain = times(links, (i): [number[], number, null] => [
      times(links + 1, (j) => (j === i ? -10 : Number(j === i + 1))),
      0,
      null,
    ]);
    const growth: Problem = {
      objective: { sense: 'minimize', linear: times(links + 1, (j) => Number(j === links)) },
      variables: { count: links + 1, lower: times(links + 1, (j) => Number(j === 0)) },
      constraints: rowsOf(...chain),
    };
    expectOptimum(growth, size, 1e-6);
  });

  it.each([1e3, 1e6, 1e9])('t >= x^2 with x >= %d is not called infeasible', (least) => {
    const problem: Problem = {
      objective: { sense: 'minimize', linear: [1, 0] },
      variables: { count: 2, lower: [null, least] },
      conic: {
        matrix: sparse([[1], [], [0, 1]]),
        offset: [0, 0.5, 0],
        cones: [{ type: 'rotated_quadratic', dim: 3 }],
      },
    };
    expectOptimum(problem, least ** 2, 1e-6);
  });

  it.each([1e-6, 1e-10, 1e-12])(
    'planes at an angle of %d, which meet far away, are not called infeasible',
    (angle) => {
      const constraints = rowsOf([[1, -1], 1, null], [[-1, 1 + angle], 0, null]);
      const result = solve({
        objective: { sense: 'minimize', linear: [1, 0] },
        variables: { count: 2 },
        constraints,
      });
      expect(['optimal', 'unknown']).toContain(result.status);
    },
  );

  it.each([10, 20, 30])('exp(%d) is not called infeasible', (exponent) => {
    const problem: Problem = {
      objective: { sense: 'minimize', linear: [1] },
      variables: { count: 1 },
      conic: { matrix: sparse([[1]]), offset: [0, 1, exponent], cones: [{ type: 'exponential', dim: 3 }] },
    };
    expectOptimum(problem, Math.exp(exponent), 1e-6);
  });
});

describe('many cones and rows', () => {
  it.each([1.01, 1.1, 1.5, 3, 10, 100])('the least %d-norm on a plane, through 300 power cones', (p) => {
    const random = seeded(7);
    const normal = times(300, () => random.normal());
    // Variables x, r and t: r[i]^(1/p) t^(1-1/p) >= |x[i]| and sum r = t.
    const matrix = emptyMatrix();
    normal.forEach((_, i) => [300 + i, 600, i].forEach((col, k) => addEntry(matrix, 3 * i + k, col, 1)));
    const problem: Problem = {
      objective: { sense: 'minimize', linear: times(601, (j) => Number(j === 600)) },
      variables: { count: 601 },
      constraints: rowsOf([normal, 1, 1], [times(601, (j) => (j < 300 ? 0 : j < 600 ? 1 : -1)), 0, 0]),
      conic: { matrix, cones: normal.map((): Cone => ({ type: 'power', dim: 3, alpha: [1, p - 1] })) },
    };
    // By Hoelder's inequality the least norm is 1 over the dual norm of the normal.
    const q = p / (p - 1);
    expectOptimum(problem, sum(normal.map((entry) => Math.abs(entry) ** q)) ** (-1 / q), 1e-6);
  });

  it('CVaR over 10,000 scenarios is the mean of the worst losses', () => {
    const random = seeded(3);
    const scenarios = times(10_000, () => times(10, (j) => 0.001 * j + 0.01 * (1 + j / 5) * random.normal()));
    const matrix = emptyMatrix();
    scenarios.forEach((returns, i) => {
      [...returns, 1].forEach((value, j) => addEntry(matrix, i, j, value));
      addEntry(matrix, i, 11 + i, 1);
    });
    for (let j = 0; j < 10; j++) addEntry(matrix, 10_000, j, 1);
    const { x, primalObjective } = expectStatus(
      {
        objective: { sense: 'minimize', linear: times(10_011, (j) => (j < 10 ? 0 : j === 10 ? 1 : 1 / 500)) },
        variables: { count: 10_011, lower: times(10_011, (j) => (j === 10 ? null : 0)) },
        constraints: {
          count: 10_001,
          matrix,
          lower: [...scenarios.map(() => 0), 1],
          upper: [...scenarios.map(() => null), 1],
        },
      },
      'optimal',
    );
    const losses = scenarios
      .map((returns) => -sum(returns.map((value, j) => value * x![j])))
      .sort((a, b) => b - a);
    expectNear(primalObjective, sum(losses.slice(0, 500)) / 500, 1e-6);
  });
});
