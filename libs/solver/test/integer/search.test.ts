import type { Problem, SearchRecord } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { solve, Solver, verify } from '../../src/index.js';
import { NodeQueue } from '../../src/integer/search/node-queue.js';
import { times } from '../random.js';
import { INTEGER_FAMILIES, knapsack, plantedLattice, subsetOfRoots } from './random-problems.js';

/** Minimise c'x over free integers, with one row. */
function withRow(linear: number[], values: number[], lower: number | null, upper: number | null): Problem {
  const cols = [...linear.keys()];
  return {
    objective: { sense: 'minimize', linear },
    variables: { count: linear.length, integer: cols },
    constraints: {
      count: 1,
      matrix: { rows: cols.map(() => 0), cols, values },
      lower: [lower],
      upper: [upper],
    },
  };
}

describe('problems whose answer is known from enumeration, construction or dynamic programming', () => {
  it.each(Object.keys(INTEGER_FAMILIES))('%s', { timeout: 120_000 }, (family) => {
    for (let seed = 0; seed < 15; seed++) {
      const { problem, objective } = INTEGER_FAMILIES[family](seed);
      const result = solve(problem, { integerGap: 1e-7, timeLimitSeconds: 60 });
      if (objective === null)
        expect(result).toMatchObject({ status: 'unknown', termination: 'integer_infeasible', x: null });
      else {
        expect(result).toMatchObject({ status: 'optimal', duals: null });
        expect(Math.abs(result.primalObjective! / objective! - 1)).toBeLessThan(1e-5);
        expect(problem.variables.integer!.every((j) => Number.isInteger(result.x![j]))).toBe(true);
        expect(verify(problem, result).holds).toBe(true);
      }
    }
  });
});

describe('statuses', () => {
  it('an infeasible relaxation keeps its certificate', () => {
    const problem = withRow([1], [1], 2, null);
    problem.variables.upper = [1];
    const result = solve(problem);
    expect(result).toMatchObject({ status: 'prim_infeas_cer', bound: null, nodes: 0 });
    expect(verify(problem, result).holds).toBe(true);
  });

  it('a ray is claimed only if there is an integer point', () => {
    expect(solve(withRow([-1, 0], [1, -1], 0.5, 1.5))).toMatchObject({
      status: 'dual_infeas_cer',
      bound: null,
    });
    expect(solve(withRow([-1, 0], [0, 1], 0.2, 0.8))).toMatchObject({
      termination: 'integer_infeasible',
      x: null,
    });
  });

  it('an equation with no whole solution is seen although its variables have no bounds', () => {
    expect(solve(withRow([0, 0], [6, -4], 1, 1), { timeLimitSeconds: 60 }).termination).toBe(
      'integer_infeasible',
    );
  });

  it.each([11, 74, 97, 353, 463])('the search over free integers ends, on lattice %i', (seed) => {
    const { problem, objective } = plantedLattice(seed);
    const result = solve(problem, { integerGap: 1e-7, timeLimitSeconds: 10 });
    expect(result.status).toBe('optimal');
    expect(result.primalObjective).toBeCloseTo(objective!, 6);
  });

  it('an optimum of zero is proved', () => {
    expect(solve(withRow([1], [2], -1, null))).toMatchObject({ status: 'optimal', x: [0], bound: 0 });
  });

  it('a tiny objective is held to the relative gap, beside a coefficient of ordinary size', () => {
    const { problem, objective } = knapsack(2);
    const { linear } = problem.objective;
    const count = linear.length + 1;
    const { lower, upper, integer } = problem.variables;
    const result = solve({
      ...problem,
      objective: { sense: 'maximize', linear: [...linear.map((value) => value * 1e-10), -1] },
      variables: { count, lower: [...lower!, 0], upper: [...upper!, 1], integer },
    });
    expect(result.primalObjective! * 1e10).toBeCloseTo(objective!, 3);
    expect(result.residuals.gap).toBeLessThanOrEqual(1e-4);
  });

  it('relax solves the continuous problem', () => {
    const result = solve(withRow([1], [2], 1, null), { relax: true });
    expect(result.x![0]).toBeCloseTo(0.5, 7);
    expect(result).not.toHaveProperty('nodes');
  });

  it('a size that is switched off is exactly zero', () => {
    // Minimise (w - 1)^2 + 2 z with -t <= w <= t <= 100 z.
    const matrix = { rows: [0, 0, 1, 1, 2, 2], cols: [0, 1, 0, 1, 1, 2], values: [1, -1, -1, -1, 1, -100] };
    const { x } = solve({
      objective: {
        sense: 'minimize',
        linear: [-2, 0, 2],
        quadratic: { rows: [0], cols: [0], values: [2] },
        constant: 1,
      },
      variables: { count: 3, lower: [null, null, 0], upper: [null, null, 1], integer: [2] },
      constraints: { count: 3, matrix, upper: [0, 0, 0] },
    });
    expect(x).toEqual([0, 0, 0]);
  });

  it('a big M lets nothing through a switch that is off', () => {
    // Maximise x - 100 z with x <= 1e9 z and x <= 10: z = 1e-8 is integral to most tolerances.
    const problem = withRow([-1, 100], [1, -1e9], null, 0);
    problem.variables = { count: 2, lower: [0, 0], upper: [10, 1], integer: [1] };
    expect(solve(problem)).toMatchObject({ status: 'optimal', x: [0, 0] });
  });
});

describe('limits and progress', () => {
  it('a time limit returns the best point with its bound', () => {
    const problem = subsetOfRoots();
    const result = solve(problem, { timeLimitSeconds: 1, integerGap: 0, tolerance: 1e-12 });
    expect(result).toMatchObject({ status: 'unknown', termination: 'time_limit' });
    expect(result.bound).toBeCloseTo(1, 6);
    expect(result.primalObjective).toBeGreaterThan(result.bound!);
    expect(verify(problem, { ...result, status: 'optimal', integerGap: 1e9 }).holds).toBe(true);
  });

  it('a cancel ends the search at once, and keeps the incumbent', () => {
    let incumbent: number | null = null;
    const hooks = {
      onSearch: (record: SearchRecord) => (incumbent = record.incumbent),
      shouldCancel: () => incumbent !== null,
    };
    const result = solve(subsetOfRoots(), {}, hooks);
    expect(result).toMatchObject({ status: 'unknown', termination: 'cancelled', primalObjective: incumbent });
  });

  it('the incumbent and the bound close in on the optimum from both sides', () => {
    const { problem, objective } = knapsack(3);
    const records: SearchRecord[] = [];
    solve(problem, {}, { onSearch: (record) => records.push(record) });
    expect(records.at(-1)).toMatchObject({ incumbent: objective, bound: objective, gap: 0 });
    records.slice(1).forEach(({ incumbent, bound }, k) => {
      expect(incumbent ?? 0).toBeGreaterThanOrEqual(records[k].incumbent ?? 0);
      expect(bound).toBeLessThanOrEqual(records[k].bound!);
    });
  });

  it('a wide gap stops early, and the bound still holds', () => {
    const { problem, objective } = knapsack(3);
    const result = solve(problem, { integerGap: 0.2 });
    expect(result.status).toBe('optimal');
    expect(result.nodes).toBeLessThan(solve(problem).nodes!);
    expect(result.bound).toBeGreaterThanOrEqual(objective!);
    expect(verify(problem, result).holds).toBe(true);
  });

  it('a full queue turns depth-first, and loses no node', () => {
    const queue = new NodeQueue(3);
    for (const bound of [5, 1, 3, 9, 0]) queue.push({ bound, depth: 0, move: 0, parentValue: 0 });
    expect(queue.leastBound).toBe(0);
    expect(times(6, () => queue.pop()?.bound)).toEqual([0, 9, 1, 3, 5, undefined]);
  });
});

it('one Solver takes a series of problems, with and without integers', () => {
  const series = [knapsack(1), knapsack(2), plantedLattice(1)];
  const solver = new Solver(series[0].problem);
  for (const { problem, objective } of series) {
    solver.update(problem);
    expect(solver.solve().primalObjective! / objective!).toBeCloseTo(1, 3);
  }
  solver.update({ ...withRow([1], [2], 1, null), variables: { count: 1 } });
  expect(solver.solve().duals).not.toBeNull();
  solver.dispose();
});

describe('verify refuses', () => {
  const { problem } = knapsack(4);
  const result = solve(problem);
  it.each([
    ['integers', solve(problem, { relax: true })],
    ['primal', { ...result, x: result.x!.map(() => 1) }],
    ['gap', { ...result, bound: 1.1 * result.bound! }],
    ['gap', { ...result, bound: 0.9 * result.bound! }],
    ['reportedObjective', { ...result, primalObjective: result.primalObjective! + 1 }],
  ])('a result with an error in %s', (name, wrong) => {
    const { holds, errors } = verify(problem, wrong);
    expect(holds).toBe(false);
    expect(errors[name]).toBeGreaterThan(1e-5);
  });
});
