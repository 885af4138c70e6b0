import {
  addEntry,
  emptyMatrix,
  type IterationRecord,
  type Problem,
  type SparseMatrix,
} from '@coneyard/models';
import { describe, expect, it, vi } from 'vitest';
import { limitMemory, memoryBytes, solve, Solver, verify } from '../src/index.js';
import { expectNear, expectOptimum, expectStatus, pow1, rowsOf, sparse } from './expectations.js';
import { plant, PLANTED_FAMILIES } from './planted.js';
import { seeded, times } from './random.js';

describe('POW1', () => {
  it('has the known optimum and multiplier', () => {
    expect(expectOptimum(pow1(), 1.8073407).duals?.constraints[0]).toBeCloseTo(0.48466, 4);
  });

  it('has x to four decimals', () => {
    const { x } = expectStatus(pow1(), 'optimal');
    expect(x?.slice(0, 3).map((value) => value.toFixed(4))).toEqual(['0.0639', '0.7834', '2.3054']);
  });

  it('with polish, has x to 1e-6', () => {
    const { x } = expectStatus(pow1(), 'optimal', { polish: true });
    [0.06393141, 0.78336086, 2.30541547].forEach((value, j) =>
      expect(Math.abs(x![j] - value)).toBeLessThan(1e-6),
    );
  });

  it('logs each iteration as it goes', () => {
    const [lines, records]: [string[], IterationRecord[]] = [[], []];
    const result = solve(
      pow1(),
      {},
      { log: (line) => lines.push(line), onIteration: (record) => records.push(record) },
    );
    expect(records.map(({ iteration }) => iteration)).toEqual(times(result.iterations + 1, (k) => k));
    expectNear(records.at(-1)?.primalObjective, 1.8073407);
    expect(lines.at(-1)).toMatch(/^optimal \(converged\)/);
  });
});

describe('stopping early', () => {
  it.each([
    ['iteration_limit', { maxIterations: 2 }, {}],
    ['time_limit', { timeLimitSeconds: 1e-9 }, {}],
    ['cancelled', {}, { shouldCancel: () => true }],
  ])('%s claims nothing and gives the best iterate', (termination, options, hooks) => {
    const result = solve(pow1(), options, hooks);
    expect(result).toMatchObject({ status: 'unknown', termination });
    expect(result.x?.filter(Number.isFinite)).toHaveLength(5);
    expect(result.iterations).toBeLessThanOrEqual(2);
  });

  it('holds a warm start to the iteration limit too', () => {
    const solver = new Solver(pow1(), { maxIterations: 12 });
    expect(solver.solve().status).toBe('optimal');
    for (const budget of [1e-6, 1e6, -1, 3]) {
      solver.update(pow1(budget));
      const cold = solve(pow1(budget), { maxIterations: 12 });
      if (cold.status !== 'unknown') expect(solver.solve().status).toBe(cold.status);
    }
  });

  it('says reduced_accuracy when the tolerance is beyond reach', () => {
    const { problem } = plant('wide', 1);
    const result = solve(problem, { tolerance: 1e-17 });
    expect([result.status, result.termination]).toEqual(['optimal', 'reduced_accuracy']);
    expect(verify(problem, result, 1e-8).holds).toBe(true);
  });

  it.each([1e-3, 1e-5])('claims no wrong status at a tolerance of %d', (tolerance) => {
    for (const family of PLANTED_FAMILIES) {
      const { problem, status } = plant(family, 1);
      const result = solve(problem, { tolerance });
      expect(result.status).toBe(status);
      expect(verify(problem, result, tolerance).holds).toBe(true);
    }
  });
});

describe('conflicts', () => {
  const names = (problem: Problem) =>
    expectStatus(problem, 'prim_infeas_cer')
      .conflicts?.map(({ name, side }) => [name, side].join(' ').trim())
      .sort();

  it.each([10, 7.00001])(
    'name the constraints and bounds at fault and no others, with a demand of %d',
    (demand) => {
      const rows = rowsOf([[1, 1, 0, 0], demand, null], [[0, 0, 1, 1], null, 5], [[1, 0, 1, 0], null, 100]);
      const problem: Problem = {
        objective: { sense: 'maximize', linear: [1, 2, 3, 4] },
        variables: { count: 4, lower: [0, 0, 0, 0], upper: [3, 4, 9, null], names: ['a', 'b', 'c', 'd'] },
        constraints: { ...rows!, names: ['demand', 'storage', 'labour'] },
      };
      expect(names(problem)).toEqual(['a upper', 'b upper', 'demand lower']);
    },
  );

  it('name a cone', () => {
    const problem: Problem = {
      objective: { sense: 'minimize', linear: [0, 0, 1] },
      variables: { count: 3, lower: [3, 4, 0], upper: [null, null, 1], names: ['x', 'y', 'z'] },
      conic: {
        matrix: sparse([[], [1], [0, 1], [], [0, 0, 1], [1]]),
        offset: [4, 0, 0, 50, 0, 0],
        cones: ['near', 'far'].map((name) => ({ type: 'quadratic', dim: 3, name })),
      },
    };
    expect(names(problem)).toEqual(['near', 'x lower', 'y lower']);
  });
});

describe('one solver, many problems', () => {
  it('starts warm from a neighbour, to the same answer in fewer iterations', () => {
    const solver = new Solver(pow1());
    let [warm, cold] = [0, 0];
    for (const budget of times(50, (k) => 2 + k / 100)) {
      solver.update(pow1(budget));
      const [result, alone] = [solver.solve(), solve(pow1(budget))];
      expectNear(result.primalObjective, alone.primalObjective!);
      [warm, cold] = [warm + result.iterations, cold + alone.iterations];
    }
    expect(warm).toBeLessThan(0.7 * cold);
  });

  it('loses nothing when the numbers jump, or the structure changes', () => {
    const solver = new Solver(pow1());
    for (const family of PLANTED_FAMILIES) {
      const { problem, status } = plant(family, 3);
      for (const factor of [1, 1e3, 1e-3, 1]) {
        const scaled = {
          ...problem,
          conic: problem.conic && { ...problem.conic, offset: problem.conic.offset?.map((g) => factor * g) },
        };
        solver.update(scaled);
        const result = solver.solve();
        expect([family, result.status, verify(scaled, result).holds]).toEqual([family, status, true]);
      }
    }
  });

  it('sees a problem that was changed in place', () => {
    const problem = pow1();
    const solver = new Solver(problem);
    solver.solve();
    problem.constraints!.matrix.values[2] = 0.25;
    solver.update(problem);
    expectNear(solver.solve().primalObjective, solve(problem).primalObjective!);
  });

  it('refuses to be used once disposed', () => {
    const solver = new Solver(pow1());
    solver.dispose();
    expect(() => solver.solve()).toThrow(/disposed/);
  });
});

describe('memory', () => {
  it('stays the same from solve to solve', () => {
    const solveMany = () => times(100, (k) => solve(pow1(k % 2 ? 2 : -1))) && memoryBytes();
    expect(solveMany()).toBe(solveMany());
  });

  it('a problem that needs more than the limit is refused with both sizes', () => {
    const count = 50_000;
    const problem: Problem = {
      objective: { sense: 'minimize', linear: times(count, () => 1) },
      variables: { count, lower: times(count, () => 1) },
    };
    limitMemory(2 ** 21);
    try {
      expect(() => solve(problem)).toThrow(/needs at least \d+ MiB .* at most 2 MiB/);
    } finally {
      limitMemory(Infinity);
    }
    expectOptimum(problem, count);
  });

  it('a factor that cannot fit is refused with its size, and the next solve works', () => {
    const [random, count, matrix] = [seeded(1), 45_000, emptyMatrix()];
    for (let k = 0; k < 16 * count; k++) addEntry(matrix, k % count, random.index(count), 1);
    const problem: Problem = {
      objective: { sense: 'minimize', linear: times(count, () => 1) },
      variables: { count, lower: times(count, () => 0) },
      constraints: { count, matrix, lower: times(count, () => 1) },
    };
    expect(() => solve(problem)).toThrow(/needs at least \d+\.\d GiB/);
    expectOptimum(pow1(), 1.8073407);
  });
});

describe('verify', () => {
  it('rejects a result whose numbers do not bear it out', () => {
    const result = solve(pow1());
    const duals = { ...result.duals!, constraints: [0.5] };
    for (const change of [{ x: [1, 1, 1, 1, 1] }, { x: [1] }, { duals }, { primalObjective: 2 }]) {
      expect(verify(pow1(), { ...result, ...change }).holds).toBe(false);
    }
    expect(verify(pow1(), { ...result, status: 'prim_infeas_cer' }).holds).toBe(false);
    expect(verify(pow1(), { ...result, status: 'dual_infeas_cer' }).holds).toBe(false);
  });
});

const coupled = (coupling: number) => ({ rows: [0, 1, 1], cols: [0, 0, 1], values: [2, coupling, 2] });

it('an update to a Q that is not convex is refused, though it has the pattern of the last one', () => {
  const withCoupling = (coupling: number): Problem => ({
    objective: { sense: 'minimize', linear: [-1, -1], quadratic: coupled(coupling) },
    variables: { count: 2, lower: [0, 0], upper: [1, 1] },
  });
  const solver = new Solver(withCoupling(1));
  expectNear(solver.solve().primalObjective, -1 / 3);
  expect(() => solver.update(withCoupling(3))).toThrow('not convex');
  solver.update(withCoupling(0.5));
  expectNear(solver.solve().primalObjective, -0.4);
  solver.dispose();
});

describe('the Q of an update', () => {
  /** Its optimum is -slope^2 / (2 + coupling). Further variables are fixed at zero. */
  const bowl = (quadratic: SparseMatrix, slope = 1, count = 2): Problem => ({
    objective: { sense: 'minimize', linear: times(count, () => -slope), quadratic },
    variables: { count, lower: times(count, () => 0), upper: times(count, (j) => (j < 2 ? 10 : 0)) },
  });
  const optimumOf = (solver: Solver, problem: Problem) => {
    solver.update(problem);
    return solver.solve().primalObjective;
  };

  it('is read again after an edit in place', () => {
    const quadratic = coupled(1);
    const solver = new Solver(bowl(quadratic));
    quadratic.values[1] = 0.5;
    expectNear(optimumOf(solver, bowl(quadratic)), -0.4);
  });

  it('is not read again if problems are immutable, however the rest grows', () => {
    const [quadratic, read] = [coupled(1), vi.fn(() => [0, 1, 1])];
    Object.defineProperty(quadratic, 'rows', { get: read });
    const solver = new Solver(bowl(quadratic), { immutableProblems: true });
    read.mockClear();
    for (const count of [1, 3000, 2]) {
      const constraints = rowsOf(
        ...times(count, (i): Parameters<typeof rowsOf>[0] => [[1, 2 + i], -1, null]),
      );
      expectNear(optimumOf(solver, { ...bowl(quadratic, 3), constraints }), -3);
    }
    expect(read).not.toHaveBeenCalled();
  });

  it('is not kept for another matrix, size or sense', () => {
    const [first, second] = [coupled(1), coupled(0.5)];
    const solver = new Solver(bowl(first), { immutableProblems: true });
    expectNear(optimumOf(solver, bowl(second)), -0.4);
    expectNear(optimumOf(solver, bowl(first)), -1 / 3);
    expectNear(optimumOf(solver, bowl(first, 1, 500)), -1 / 3);
    const upturned = bowl(first, 1, 500);
    upturned.objective.sense = 'maximize';
    for (let again = 0; again < 2; again++) expect(() => solver.update(upturned)).toThrow('not convex');
    expectNear(optimumOf(solver, bowl(first, 3)), -3);
  });

  it('keeps the repair of its rounding', () => {
    const quadratic = coupled(2.0001);
    const solver = new Solver(bowl(quadratic), { immutableProblems: true });
    const problem = bowl(quadratic, 2);
    solver.update(problem);
    const [result, alone] = [solver.solve(), solve(problem)];
    expect(alone.notes).toHaveLength(1);
    expect(result.notes).toEqual(alone.notes);
    expectNear(result.primalObjective, alone.primalObjective!);
  });
});
