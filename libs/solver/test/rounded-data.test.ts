import { InputError, parseProblem, type Problem } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { assertConvex, solve, verify } from '../src/index.js';
import { OTHER_FORMS } from './closed-forms.js';
import { expectNear, expectStatus, rowsOf, sparse } from './expectations.js';
import { seeded, times } from './random.js';

function expectRepaired(problem: Problem, note: RegExp) {
  const result = solve(problem);
  expect([result.status, verify(problem, result).holds]).toEqual(['optimal', true]);
  expect(result.notes?.join(' ')).toMatch(note);
  return result;
}

describe('bounds that cross', () => {
  const between = (lower: number, upper: number): Problem =>
    parseProblem({
      objective: { sense: 'minimize', linear: [1] },
      variables: { count: 1, lower: [lower], upper: [upper], names: ['load'] },
    });

  it.each([
    [0.1 + 0.2, 0.3, 0.3],
    [1e9, 1e9 - 1e-3, 1e9],
    [0.1 + 0.2 - 0.3, 0, 0],
    [0, -1e-10, 0],
  ])('%d above %d by rounding are made equal', (lower, upper, meant) => {
    expect(expectRepaired(between(lower, upper), /variable "load" cross by up to \d/).x).toEqual([meant]);
  });

  it.each([
    [0.300001, 0.3],
    [2e-9, 1e-9],
  ])('%d above %d are refused', (lower, upper) => {
    expect(() => between(lower, upper)).toThrow(/crossed bounds/);
  });
});

describe('balances that contradict', () => {
  /** Two depots supply three shops, which want `excess` more than there is. */
  const transport = (unit: number, excess: number): Problem => {
    const row = (entries: number[], amount: number): [number[], number, number] => [
      entries,
      unit * amount,
      unit * amount,
    ];
    return {
      objective: { sense: 'minimize', linear: [1, 2, 4, 3, 2, 1] },
      variables: { count: 6, lower: times(6, () => 0) },
      constraints: rowsOf(
        row([1, 1, 1], 0.5),
        row([0, 0, 0, 1, 1, 1], 0.5),
        row([1, 0, 0, 1], 0.3),
        row([0, 1, 0, 0, 1], 0.3),
        row([0, 0, 1, 0, 0, 1], 0.4 + excess),
      ),
    };
  };

  it.each([1e-6, 1, 1e9])('by less than the tolerance are solved, in units of %d', (unit) => {
    for (const excess of [1e-15, 1e-12, -1e-10, 1e-9, 5e-9]) {
      const { primalObjective, x } = expectStatus(transport(unit, excess), 'optimal');
      expectNear(primalObjective, 1.3 * unit);
      expect([x![2], x![3]]).toEqual([0, 0]);
    }
    expectRepaired(
      transport(unit, 1e-9),
      /contradict each other by less than the tolerance.*eased by up to \d/,
    );
  });

  it.each([1e-6, 1, 1e9])('by more are infeasible, in units of %d', (unit) => {
    expect(solve(transport(unit, 1e-6)).status).toBe('prim_infeas_cer');
  });

  it('are eased by no more than their rounding, even where the other bound is huge', () => {
    const problem = transport(1, 1e-8);
    problem.constraints!.upper = [0.5, 0.5, 1e12, 1e12, 1e12];
    const [note] = expectRepaired(problem, /eased by up to/).notes!;
    expect(Number(/up to (\S+)\.$/.exec(note)![1])).toBeLessThan(1e-8);
  });

  it('by more are infeasible in small units, however large the bounds beside them', () => {
    const problem = transport(1e-6, 1e-3);
    problem.variables.upper = times(6, () => 1e9);
    expect(solve(problem).status).toBe('prim_infeas_cer');
  });

  it.each([1e-12, 1e-10, 3e-9])('caps that add up to %d less than the budget are solved', (lack) => {
    const problem: Problem = {
      objective: { sense: 'maximize', linear: [1, 2, 3] },
      variables: { count: 3, lower: [0, 0, 0], upper: times(3, () => (1 - lack) / 3) },
      constraints: rowsOf([[1, 1, 1], 1, 1]),
    };
    expectNear(expectStatus(problem, 'optimal').primalObjective, 2);
  });

  it.each([1e-12, 1e-10, 1e-9])('a cap on risk that is %d below the least risk is solved', (lack) => {
    const { problem, objective } = OTHER_FORMS['a cap at exactly the least volatility'].at(1);
    problem.conic!.offset![0] *= 1 - lack;
    expectNear(expectRepaired(problem, /rounding/).primalObjective, objective!, 2e-4);
  });
});

describe('a singular covariance matrix', () => {
  /** Long-only mean and variance, with the covariance of `count` assets over half as many periods. */
  function meanVariance(
    seed: number,
    count: number,
    aversion: number,
    print: (entry: number) => number,
    gain = 1,
  ): Problem {
    const random = seeded(seed);
    const returns = times(count, () => times(count / 2, () => 0.2 * random.normal()));
    const covariance = returns.map((a, i) =>
      returns
        .slice(0, i + 1)
        .map((b) => aversion * print(a.reduce((sum, entry, t) => sum + entry * b[t], 0) / a.length)),
    );
    return {
      objective: {
        sense: 'minimize',
        linear: times(count, () => -gain * random.between(0.02, 0.1)),
        quadratic: sparse(covariance),
      },
      variables: { count, lower: times(count, () => 0) },
      constraints: rowsOf([times(count, () => 1), 1, 1]),
    };
  }

  it.each<[string, (entry: number) => number, number]>([
    ['4 decimals', (entry) => Number(entry.toFixed(4)), 1e-4],
    ['6 decimals', (entry) => Number(entry.toFixed(6)), 1e-6],
    ['5 digits', (entry) => Number(entry.toPrecision(5)), 1e-5],
    ['single precision', Math.fround, 1e-7],
  ])('printed to %s is solved, with a note', (_, print, error) => {
    for (const [count, aversion, gain] of [
      [6, 1, 1],
      [20, 2, 1],
      [60, 7.3, 1],
      [40, 2, 0],
    ]) {
      const { primalObjective } = expectRepaired(
        meanVariance(count, count, aversion, print, gain),
        /up to \d.* was added to its diagonal/,
      );
      const exact = expectStatus(
        meanVariance(count, count, aversion, (entry) => entry, gain),
        'optimal',
      );
      expect(exact.notes).toBeUndefined();
      expect(Math.abs(primalObjective! - exact.primalObjective!)).toBeLessThan(aversion * error);
    }
  });

  it.each([
    [[[1], [1.001, 1]]],
    [[[1e-6], [2e-6, 1e-6]]],
    [[[0.04], [0.0361, 0.04], [-0.0361, 0.0361, 0.04]]],
    [[[4], [1, 4], [4, 1, 4], [1, 4, 3, 4]]],
  ])('%j is not convex, and is refused', (lower) => {
    const problem: Problem = {
      objective: { sense: 'minimize', linear: lower.map(() => 0), quadratic: sparse(lower) },
      variables: { count: lower.length },
    };
    expect(() => assertConvex(problem)).toThrow(InputError);
    expect(() => solve(problem)).toThrow(/not convex/);
  });
});

describe('the first point of a frontier, with its cap taken from a solve for the least variance', () => {
  it.each([0, 1e-12, -1e-12])('is solved when the cap is off by %d', (miss) => {
    for (const [count, wealth] of [
      [8, 1e6],
      [20, 1],
    ]) {
      const random = seeded(count);
      const factors = times(count + 5, () => times(count, () => random.between(-0.05, 0.1)));
      const returns = times(count, () => random.between(0.02, 0.12));
      const covariance = times(count, (i) =>
        times(i + 1, (j) => factors.reduce((sum, row) => sum + row[i] * row[j], 0)),
      );
      const budget = {
        variables: { count, lower: times(count, () => 0) },
        constraints: rowsOf([times(count, () => 1), wealth, wealth]),
      };
      const least = solve({
        ...budget,
        objective: { sense: 'minimize', linear: times(count, () => 0), quadratic: sparse(covariance) },
      });
      const cap = Math.sqrt(2 * least.primalObjective!) * (1 + miss);
      const problem: Problem = {
        ...budget,
        objective: { sense: 'maximize', linear: returns },
        conic: {
          matrix: sparse([[], ...factors]),
          offset: [cap, ...factors.map(() => 0)],
          cones: [{ type: 'quadratic', dim: count + 6 }],
        },
      };
      const result = solve(problem);
      expect([result.status, verify(problem, result).holds]).toEqual(['optimal', true]);
      expectNear(
        result.primalObjective,
        least.x!.reduce((sum, amount, j) => sum + amount * returns[j], 0),
        1e-5,
      );
    }
  });
});
