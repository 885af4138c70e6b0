import {
  constraintValues,
  emptyMatrix,
  addEntry,
  summed,
  type Problem,
  type SparseMatrix,
} from '@coneyard/models';
import { describe, expect, test } from 'vitest';
import { solve, Solver, verify } from '../src/index.js';
import { semidefiniteCholesky } from '../src/quadratic-constraints/cholesky.js';
import { seeded, times, type Random } from './random.js';

const near = (values: number[], digits = 6) => values.map((value) => expect.closeTo(value, digits));
const diagonal = (...values: number[]) => ({ rows: [...values.keys()], cols: [...values.keys()], values });

/** The lower triangle of the sum of vv', over sparse vectors. */
function gram(vectors: { indices: number[]; values: number[] }[]): SparseMatrix {
  const Q = emptyMatrix();
  for (const { indices, values } of vectors) {
    indices.forEach((i, a) => indices.forEach((j, b) => j <= i && addEntry(Q, i, j, values[a] * values[b])));
  }
  return summed(Q);
}

function randomGram(random: Random, size: number, rank: number, width: number): SparseMatrix {
  return gram(
    times(rank, () => {
      const indices = [...new Set(times(width, () => random.index(size)))];
      return { indices, values: indices.map(() => random.normal()) };
    }),
  );
}

/** Maximise 3x + 4y on the disc x^2 + y^2 <= r^2, stated with an upper or a lower bound. */
function disc(radius: number, side: 1 | -1 = 1, changes: Partial<Problem> = {}): Problem {
  return {
    objective: { sense: 'maximize', linear: [3, 4] },
    variables: { count: 2 },
    constraints: {
      count: 1,
      matrix: emptyMatrix(),
      quadratic: [{ constraint: 0, matrix: diagonal(2 * side, 2 * side) }],
      [side > 0 ? 'upper' : 'lower']: [side * radius ** 2],
      names: ['disc'],
    },
    ...changes,
  };
}

/** A problem around a known optimum: some constraints are tight there, and c makes their multipliers right. */
function planted(seed: number): { problem: Problem; objective: number } {
  const random = seeded(seed);
  const [size, count] = [2 + random.index(14), 1 + random.index(6)];
  const x = times(size, () => random.normal());
  const sense = random.pick([1, -1]);
  const linear = times(size, () => 0);
  const constraints = {
    count,
    matrix: emptyMatrix(),
    quadratic: [] as any[],
    lower: [] as any[],
    upper: [] as any[],
  };
  const rows = times(count, (i) => {
    const [side, unit] = [random.pick([1, -1]), random.magnitude(1e-3, 1e3)];
    const Q = randomGram(random, size, 1 + random.index(size + 2), 1 + random.index(2 * size));
    Q.values = Q.values.map((value) => side * unit * value);
    constraints.quadratic.push({ constraint: i, matrix: Q });
    const y = i === 0 || random.index(2) ? (-sense * side * random.between(0.2, 2)) / unit : 0;
    for (let j = random.index(2) * size; j < size; j++) {
      addEntry(constraints.matrix, i, j, unit * random.normal());
      linear[j] += y * constraints.matrix.values.at(-1)!;
    }
    Q.values.forEach((value, k) => {
      linear[Q.rows[k]] += y * value * x[Q.cols[k]];
      if (Q.rows[k] !== Q.cols[k]) linear[Q.cols[k]] += y * value * x[Q.rows[k]];
    });
    return { side, slack: y === 0 ? unit * random.between(0.1, 2) : 0 };
  });
  constraintValues(constraints, x).forEach((value, i) => {
    constraints.upper.push(rows[i].side > 0 ? value + rows[i].slack : null);
    constraints.lower.push(rows[i].side < 0 ? value - rows[i].slack : null);
  });
  const variables = { count: size, lower: times(size, () => -10), upper: times(size, () => 10) };
  return {
    problem: { objective: { sense: sense > 0 ? 'minimize' : 'maximize', linear }, variables, constraints },
    objective: linear.reduce((sum, cost, j) => sum + cost * x[j], 0),
  };
}

describe('quadratic constraints', () => {
  test.each([1e-3, 2, 1e4].flatMap((radius) => [[radius, 1] as const, [radius, -1] as const]))(
    'a disc of radius %d, on side %d, has its closed form',
    (radius, side) => {
      const { status, x, duals } = solve(disc(radius, side));
      expect(status).toBe('optimal');
      expect(x!.map((value) => value / radius)).toEqual(near([0.6, 0.8]));
      expect([duals!.constraints[0] * radius, duals!.conic]).toEqual([expect.closeTo(2.5 * side, 6), []]);
    },
  );

  test("planted optima are found, with multipliers that make the Lagrangian's gradient vanish", () => {
    for (let seed = 0; seed < Number(process.env.SEEDS ?? 60); seed++) {
      const { problem, objective } = planted(seed);
      const { status, x, duals, primalObjective } = solve(problem);
      expect(status, `seed ${seed}`).toBe('optimal');
      expect(Math.abs(primalObjective! - objective) / (1 + Math.abs(objective)), `seed ${seed}`).toBeLessThan(
        1e-6,
      );
      // Central differences are exact for a quadratic.
      const weighted = (j: number, step: number) =>
        constraintValues(problem.constraints, x!.with(j, x![j] + step)).reduce(
          (sum, value, i) => sum + duals!.constraints[i] * value,
          0,
        );
      const pull = x!.map((_, j) => weighted(j, 0.5) - weighted(j, -0.5) + duals!.variables[j]);
      expect(pull, `seed ${seed}`).toEqual(near(problem.objective.linear, 4));
    }
  });

  test('an infeasible one is named, and its certificate holds from the multipliers alone', () => {
    const problem = disc(2, 1, { variables: { count: 2, lower: [1.5, 1.5] } });
    const result = solve(problem);
    expect(result.status).toBe('prim_infeas_cer');
    expect(result.conflicts).toContainEqual(
      expect.objectContaining({ kind: 'constraint', index: 0, name: 'disc', side: 'upper' }),
    );
    expect(verify(problem, result).holds).toBe(true);
    expect(verify({ ...disc(3), variables: problem.variables }, result).holds).toBe(false);
  });

  test('a ray must be flat in Q', () => {
    const strip = disc(2);
    strip.constraints!.quadratic![0].matrix = diagonal(2);
    const result = solve(strip);
    expect(result.status).toBe('dual_infeas_cer');
    expect([verify(strip, result).holds, verify(disc(2), result).holds]).toEqual([true, false]);
  });

  test('verify rejects a point outside the disc, and a wrong multiplier', () => {
    const result = solve(disc(2));
    const wrong = { ...result, duals: { ...result.duals!, constraints: [1.2] } };
    expect(
      [verify(disc(2), result), verify(disc(1.99), result), verify(disc(2), wrong)].map(({ holds }) => holds),
    ).toEqual([true, false, false]);
  });

  test('with integer variables the best lattice point is found', () => {
    const problem = disc(2.9, 1, { variables: { count: 2, integer: [0, 1] } });
    const result = solve(problem);
    expect([result.status, result.x, verify(problem, result).holds]).toEqual(['optimal', near([2, 2]), true]);
  });

  test('a Solver follows its updates, and gives no old answer after one that is refused', () => {
    const solver = new Solver(disc(1));
    solver.update(disc(3));
    expect(solver.solve().primalObjective).toBeCloseTo(15, 6);
    const outside = disc(1, -1);
    outside.constraints!.quadratic = disc(1).constraints!.quadratic;
    expect(() => solver.update(outside)).toThrow('not convex');
    expect(() => solver.solve()).toThrow('its last update failed');
    solver.dispose();
  });

  test.each([
    [
      /positive semidefinite under an upper bound/,
      { quadratic: [{ constraint: 0, matrix: diagonal(2, -1e-3) }] },
    ],
    [
      /positive semidefinite/,
      { quadratic: [{ constraint: 0, matrix: { rows: [1], cols: [0], values: [1] } }] },
    ],
    [
      /positive semidefinite/,
      { quadratic: [{ constraint: 0, matrix: { rows: [0, 1, 1], cols: [0, 0, 1], values: [1, 1.001, 1] } }] },
    ],
    [/negative semidefinite over a lower bound/, { lower: [1], upper: [null] }],
    [/not both/, { lower: [4] }],
  ])('one that is not convex is refused by name: %s', (reason, changes) => {
    const problem = disc(2);
    Object.assign(problem.constraints!, changes);
    expect(() => solve(problem)).toThrow(reason);
    expect(() => solve(problem)).toThrow('constraints.quadratic[0]: constraint "disc" is not convex');
  });
});

describe('the semidefinite Cholesky factor', () => {
  test.each([
    ['dense', 70, 90, 400],
    ['dense and singular', 70, 5, 400],
    ['sparse', 300, 400, 2],
    ['sparse and singular', 300, 150, 4],
  ])('of a %s matrix gives it back, with no more columns than its rank', (_, size, rank, width) => {
    const Q = randomGram(seeded(size + rank), size, rank, width);
    const columns = semidefiniteCholesky(Q)!;
    const product = gram(columns);
    const difference = summed({
      rows: [...Q.rows, ...product.rows],
      cols: [...Q.cols, ...product.cols],
      values: [...Q.values, ...product.values.map((value) => -value)],
    });
    expect(Math.max(0, ...difference.values.map(Math.abs))).toBeLessThan(1e-8);
    expect(columns.length).toBeLessThanOrEqual(rank + 2);
  });

  test('of a singular matrix that was rounded to eight digits exists', () => {
    const Q = randomGram(seeded(1), 60, 6, 400);
    expect(
      semidefiniteCholesky({ ...Q, values: Q.values.map((value) => Number(value.toPrecision(8))) }),
    ).toBeDefined();
  });

  test('of an arrow matrix has no fill', () => {
    const Q = gram(times(5000, (k) => ({ indices: [0, k + 1], values: [1, 2] })));
    expect(semidefiniteCholesky(Q)!.flatMap(({ values }) => values).length).toBeLessThanOrEqual(10_001);
  });
});
