import {
  addEntry,
  emptyMatrix,
  filled,
  forEachPacked,
  packedIndex,
  packedSize,
  packedValue,
  type Problem,
} from '@coneyard/models';
import { describe, expect, test } from 'vitest';
import { semidefiniteError, truncateEigenvalues } from '../src/check/semidefinite.js';
import { Solver, solve, verify } from '../src/index.js';
import { expectNear, expectOptimum, expectStatus } from './expectations.js';
import { metamorphicCase } from './metamorphic.js';
import { PLANTED_FAMILIES } from './planted.js';
import { seeded, times } from './random.js';

/** An entry of a matrix: a constant, and pairs of a column and its coefficient. */
type Entry = [constant: number, ...terms: [number, number][]];
type Inequality = [order: number, entry: (i: number, j: number) => Entry];
type Row = [terms: [number, number][], lower: number | null, upper: number | null];

function pack(order: number, entry: (i: number, j: number) => number): Float64Array {
  const packed = new Float64Array(packedSize(order));
  forEachPacked(order, (k, i, j) => (packed[k] = packedValue(i, j, entry(i, j))));
  return packed;
}

function minimise(linear: number[], inequalities: Inequality[], rows: Row[] = []): Problem {
  const [F, A, offset] = [emptyMatrix(), emptyMatrix(), [] as number[]];
  for (const [order, entry] of inequalities) {
    forEachPacked(order, (_, i, j) => {
      const [constant, ...terms] = entry(i, j);
      for (const [column, value] of terms) addEntry(F, offset.length, column, packedValue(i, j, value));
      offset.push(packedValue(i, j, constant));
    });
  }
  rows.forEach(([terms], i) => terms.forEach(([column, value]) => addEntry(A, i, column, value)));
  return {
    objective: { sense: 'minimize', linear },
    variables: { count: linear.length },
    constraints: {
      count: rows.length,
      matrix: A,
      lower: rows.map((row) => row[1]),
      upper: rows.map((row) => row[2]),
    },
    conic: {
      matrix: F,
      offset,
      cones: inequalities.map(([order]) => ({ type: 'semidefinite', dim: packedSize(order) })),
    },
  };
}

/** The adjacency matrix of a cycle. Of odd order n, its least eigenvalue is -2 cos(pi / n). */
const cycle = (order: number) => (i: number, j: number) => Number([1, order - 1].includes(Math.abs(i - j)));
const leastOfCycle = (order: number) => -2 * Math.cos(Math.PI / order);
const variable = (order: number): Inequality => [order, (i, j) => [0, [packedIndex(order, i, j), 1]]];
const unitDiagonal = (order: number, columnOf = (i: number) => packedIndex(order, i, i)) =>
  times(order, (i): Row => [[[columnOf(i), 1]], 1, 1]);
/** The costs of trace(C X), for X as `variable` has it. */
const traceWith = (order: number, c: (i: number, j: number) => number) => [
  ...pack(order, (i, j) => packedValue(i, j, c(i, j))),
];

/** Ways to state the least trace(C X) over correlation matrices, for a cycle's C: n times its least eigenvalue. */
const CUT: Record<string, (n: number) => Problem> = {
  'a matrix inequality': (n) => {
    const problem = minimise(filled(n, 1), [[n, (i, j) => (i === j ? [0, [i, -1]] : [cycle(n)(i, j)])]]);
    return { ...problem, objective: { ...problem.objective, sense: 'maximize' } };
  },
  'a matrix variable': (n) => minimise(traceWith(n, cycle(n)), [variable(n)], unitDiagonal(n)),
  'a variable with bounds on its diagonal': (n) =>
    minimise(
      traceWith(n, cycle(n)),
      [variable(n)],
      unitDiagonal(n).map(([terms]) => [terms, 0, 1]),
    ),
  'a variable that is not declared symmetric': (n) =>
    minimise(
      times(n * n, (k) => cycle(n)(k % n, Math.floor(k / n))),
      [[n, (i, j) => [0, [i * n + j, 0.5], [j * n + i, 0.5]]]],
      unitDiagonal(n, (i) => i * n + i),
    ),
  'a Hermitian variable': (n) => {
    const imaginary = (i: number, j: number): Entry =>
      i === j
        ? [0]
        : [0, [packedSize(n) + packedIndex(n - 1, Math.max(i, j) - 1, Math.min(i, j)), Math.sign(i - j)]];
    const entry = (i: number, j: number) =>
      i >= n && j < n ? imaginary(i - n, j) : variable(n)[1](i % n, j % n);
    return minimise(
      [...traceWith(n, cycle(n)), ...filled(packedSize(n - 1), 0)],
      [[2 * n, entry]],
      unitDiagonal(n),
    );
  },
};

describe('eigenvalues', () => {
  test.each([3, 5, 9, 33, 131])('the least of a cycle of order %i', (order) => {
    for (const unit of [1e-100, 1, 1e100])
      expectNear(
        semidefiniteError(pack(order, (i, j) => unit * cycle(order)(i, j))),
        -unit * leastOfCycle(order),
        1e-13,
      );
  });

  test.each([1, 4, 7, 50])('a matrix of order %i is its positive part less its negative part', (order) => {
    const random = seeded(order);
    const whole = pack(order, () => random.normal());
    const [positive, negative] = [whole.slice(), whole.map((entry) => -entry)];
    [positive, negative].forEach((part) => truncateEigenvalues(part));
    whole.forEach((entry, k) => expect(positive[k] - negative[k]).toBeCloseTo(entry, 12));
    expect(positive.reduce((sum, entry, k) => sum + entry * negative[k], 0)).toBeCloseTo(0, 10);
  });

  test('a large row does not hide a small one', () => {
    const matrix = pack(2, (i, j) => [1e12, 1e6, 0.5][i + j]);
    expect(
      semidefiniteError(
        matrix,
        matrix.map((entry) => 1 + entry),
      ),
    ).toBeGreaterThan(0.1);
  });
});

describe.each(Object.keys(CUT))('%s', (form) => {
  test.each([3, 7, 71])('of order %i is solved, with a complement of about that order', (order) => {
    const problem = CUT[form](order);
    expectOptimum(problem, order * leastOfCycle(order));
    const solver = new Solver(problem);
    expect(solver.factorSize.operations).toBeLessThan((4 * order) ** 3);
    solver.dispose();
  });
});

describe('semidefinite cones', () => {
  test('many bounded columns in a small cone make a dense block, not a complement on the columns', () => {
    // The largest least eigenvalue of a mixture of vv', for unit vectors v among which are the axes, is 1 / order.
    const [order, count, random] = [4, 1500, seeded(1)];
    const vectors = times(count, (k) => times(order, (i) => (k < order ? Number(i === k) : random.normal())));
    const entry = (i: number, j: number): Entry => [
      0,
      [count, -Number(i === j)],
      ...vectors.map((v, k): [number, number] => [k, (v[i] * v[j]) / Math.hypot(...v) ** 2]),
    ];
    const problem = minimise(
      [...filled(count, 0), -1],
      [[order, entry]],
      [[times(count, (k) => [k, 1]), 1, 1]],
    );
    problem.variables.lower = filled(count + 1, 0);
    expectOptimum(problem, -1 / order);
    expect(new Solver(problem).factorSize.operations).toBeLessThan(count ** 2);
  });

  test('with a quadratic objective: the nearest semidefinite matrix keeps the positive eigenvalues', () => {
    const order = 9;
    const target = pack(order, cycle(order));
    const problem = minimise(
      [...target].map((entry) => -entry),
      [variable(order)],
    );
    const all = [...target.keys()];
    problem.conic!.matrix.values.fill(1);
    // The last two variables are tied by Q, and to nothing else.
    const [a, b] = [all.length, all.length + 1];
    problem.objective.linear.push(-3, -3);
    problem.variables.count += 2;
    problem.objective.quadratic = {
      rows: [...all, a, b, b],
      cols: [...all, a, b, a],
      values: [...all.map(() => 1), 2, 2, 1],
    };
    const kept = times(order, (k) => Math.max(0, 2 * Math.cos((2 * Math.PI * k) / order)) ** 2);
    expectOptimum(problem, -3 - kept.reduce((sum, square) => sum + square) / 2);
  });

  test('entries of Q add to those of the complement', () => {
    // x0 + x1 >= 1 from the cone, with the least x0^2 + x0 x1 + x1^2 at (1/2, 1/2).
    const problem = minimise([0, 0], [[3, (i, j) => (i === j ? [0, [0, 1], [1, 1]] : [-0.5])]]);
    problem.objective.quadratic = { rows: [0, 1, 1], cols: [0, 0, 1], values: [2, 1, 2] };
    expectOptimum(problem, 0.75);
  });

  test('a problem without an interior reaches full accuracy', () => {
    // An even cycle cut into equal halves: the sum of all entries of X is 0, so X is singular.
    const order = 12;
    const balanced: Row = [traceWith(order, () => 1).map((value, k) => [k, value]), 0, 0];
    const costs = traceWith(order, (i, j) => -cycle(order)(i, j));
    const problem = minimise(costs, [variable(order)], [...unitDiagonal(order), balanced]);
    expectOptimum(problem, -2 * order * Math.cos((2 * Math.PI) / order));
  });

  test.each([1e-8, 1e8])('rows in units up to %d apart give the same answer', (spread) => {
    const order = 7;
    const unit = (i: number) => spread ** (i / (order - 1) / 2);
    const entry = (i: number, j: number): Entry =>
      i === j ? [0, [0, unit(i) ** 2]] : [unit(i) * unit(j) * cycle(order)(i, j)];
    expectOptimum(minimise([1], [[order, entry]]), -leastOfCycle(order));
  });

  test('with an integer variable', () => {
    const problem = minimise([1], [[5, (i, j) => (i === j ? [0, [0, 1]] : [10 * cycle(5)(i, j)])]]);
    problem.variables.integer = [0];
    expect(solve(problem)).toMatchObject({ status: 'optimal', x: [Math.ceil(-10 * leastOfCycle(5))] });
  });

  test('new numbers start warm', () => {
    const [cold, next] = [CUT['a matrix variable'](15), CUT['a matrix variable'](15)];
    next.objective.linear[1] *= 1.0001;
    const solver = new Solver(cold);
    solver.solve();
    solver.update(next);
    const [warm, fresh] = [solver.solve(), solve(next)];
    expectNear(warm.primalObjective, fresh.primalObjective!);
    expect(warm.iterations).toBeLessThan(fresh.iterations);
  });

  test('verify rejects a point, or a multiplier, outside the cone', () => {
    const problem = minimise([1], [[5, (i, j) => (i === j ? [0, [0, 1]] : [cycle(5)(i, j)])]]);
    const result = expectStatus(problem, 'optimal');
    const relaxed = { ...problem, conic: { ...problem.conic!, offset: problem.conic!.offset!.with(2, 0.5) } };
    expect(verify(relaxed, result).errors.primal).toBeGreaterThan(1e-3);
    // Entry 2 has neither a coefficient nor a constant, so only the dual cone restricts its multiplier.
    const duals = { ...result.duals!, conic: result.duals!.conic.with(2, 1) };
    expect(verify(problem, { ...result, duals }).holds).toBe(false);
  });

  test('a cone that cannot fit is refused with its size', () => {
    const matrix = { rows: [0], cols: [0], values: [1] };
    const conic = { matrix, cones: [{ type: 'semidefinite' as const, dim: packedSize(4400) }] };
    expect(() => solve({ ...minimise([1], []), conic })).toThrow(/too large.*4\.\d GiB/);
  });

  test('a complement that cannot fit is refused with its size', () => {
    const order = 250;
    const problem = minimise(filled(packedSize(order), 1), [variable(order)]);
    problem.variables.lower = filled(packedSize(order), 0);
    expect(() => solve(problem)).toThrow(/too large.*1\d\.\d GiB/);
  });
});

test.each(['rescaled variables', 'rescaled rows', 'restated cones'] as const)(
  '%s change no semidefinite answer',
  (change) => {
    const families = PLANTED_FAMILIES.filter((family) => /matrix|semidefinite/.test(family));
    // A ray cannot meet an equation in units of 1e9 to within 1e-6, so now and then nothing can be claimed.
    let unknown = 0;
    for (let seed = 0; seed < 24; seed++) {
      const { problem, fault } = metamorphicCase(change, seed, families);
      const result = solve(problem);
      if (result.status === 'unknown') unknown++;
      else expect(fault(result), `seed ${seed}`).toBeUndefined();
    }
    expect(unknown).toBeLessThanOrEqual(1);
  },
);

describe('semidefinite certificates', () => {
  test('correlations that contradict each other are the conflict', () => {
    const order = 6;
    const fixed = (i: number, j: number, value: number): Row => [
      [[packedIndex(order, i, j), 1]],
      value,
      value,
    ];
    const rows = [
      ...unitDiagonal(order),
      fixed(0, 1, 0.9),
      fixed(1, 2, 0.9),
      fixed(0, 2, -0.9),
      fixed(4, 5, 0.3),
    ];
    const { conflicts } = expectStatus(
      minimise(
        traceWith(order, () => 0),
        [variable(order)],
        rows,
      ),
      'prim_infeas_cer',
    );
    const named = conflicts!.map(({ name }) => name).sort();
    expect(named).toEqual(['cone 0', ...[0, 1, 2, 6, 7, 8].map((i) => `constraint ${i}`)]);
  });

  test.each([5, 9])('a system of order %i has a Lyapunov function only if it is stable', (order) => {
    const lyapunov = (rate: number) => {
      // The largest eigenvalue of the cycle is 2.
      const a = (i: number, j: number) => cycle(order)(i, j) + (i === j ? rate - 2 : 0);
      const terms = (i: number, j: number) =>
        times(order, (k): [number, number] => [packedIndex(order, k, j), -a(k, i)]);
      const inequalities: Inequality[] = [
        [order, (i, j) => [-Number(i === j), [packedIndex(order, i, j), 1]]],
        [order, (i, j) => [0, ...terms(i, j), ...terms(j, i)]],
      ];
      return minimise(
        traceWith(order, (i, j) => Number(i === j)),
        inequalities,
      );
    };
    expectOptimum(lyapunov(-0.01), order);
    expectStatus(lyapunov(0.01), 'prim_infeas_cer');
  });

  test('a ray of rank one', () => {
    const order = 5;
    const spread: Row = [
      traceWith(order, (i, j) => Number(i === j) - 1 / order).map((value, k) => [k, value]),
      null,
      1,
    ];
    const costs = traceWith(order, (i, j) => -Number(i === j));
    const { x } = expectStatus(minimise(costs, [variable(order)], [spread]), 'dual_infeas_cer');
    for (const entry of x!) expectNear(entry, 1 / order, 1e-4);
  });

  test('a huge solution is not taken for infeasibility', () => {
    const entries: Entry[][] = [[[0, [0, 1]]], [[1], [1e-9]], [[0], [0], [1]]];
    expectOptimum(minimise([1], [[3, (i, j) => entries[i][j]]]), 1e9, 1e-6);
  });
});
