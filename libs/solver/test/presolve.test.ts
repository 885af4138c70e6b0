// Rows and variables that bounds alone settle, and the multipliers that they get back.
import type { Problem } from '@coneyard/models';
import { expect, it } from 'vitest';
import { solve } from '../src/index.js';
import { Workspace } from '../src/memory/workspace.js';
import { modelOf } from '../src/model/model.js';
import { lowerCones } from '../src/prepare/lower-cones.js';
import { presolve } from '../src/prepare/presolve.js';
import { diagonal, expectOptimum, expectStatus, rowsOf } from './expectations.js';
import { seeded, times, type Random } from './random.js';

type Row = [number[], number | null, number | null];

const workspace = Workspace.acquire();

function columnsLeft(problem: Problem): number {
  workspace.clear();
  const lowered = lowerCones(modelOf(problem), false, workspace);
  return (presolve(lowered.form, workspace).at(-1) ?? lowered).form.linear.length;
}

/** A fallback would hide a wrong reduction, so the first attempt must stand. */
function expectNoRestart(problem: Problem): void {
  const lines: string[] = [];
  solve(problem, {}, { log: (line) => lines.push(line) });
  expect(lines.filter((line) => line.includes('starting again'))).toEqual([]);
}

function inUnitBox(linear: number[], ...rows: Row[]): Problem {
  const count = linear.length;
  return {
    objective: { sense: 'minimize', linear },
    variables: { count, lower: times(count, () => 0), upper: times(count, () => 1) },
    constraints: rowsOf(...rows),
  };
}

it.each<[string, Row, number]>([
  ['upper', [[1, 2, -1], null, -1], -3],
  ['lower', [[-2, -4, 2], 2, null], 1.5],
])(
  'a row whose %s side forces its variables gets the least multiplier that holds them',
  (_, row, multiplier) => {
    const problem = inUnitBox([-1, -6, 2], row);
    const { x, duals } = expectOptimum(problem, 2);
    expect(columnsLeft(problem)).toBe(0);
    expect(x).toEqual([0, 0, 1]);
    expect(duals!.constraints[0]).toBeCloseTo(multiplier, 9);
    [2, 0, -1].forEach((expected, j) => expect(duals!.variables[j]).toBeCloseTo(expected, 9));
  },
);

it('a row that misses being forcing by a millionth leaves its variables that room', () => {
  expectOptimum(inUnitBox([-1, -6], [[1, 2], null, 1e-6]), -3e-6, 1e-6);
});

it('a row that always holds keeps no variable from its cheaper bound', () => {
  const problem = inUnitBox([-1, 3, -2], [[1, -1, 1], -1, 2]);
  const { x, duals } = expectOptimum(problem, -3);
  expect(columnsLeft(problem)).toBe(0);
  expect([x, duals!.constraints]).toEqual([[1, 0, 1], [0]]);
});

it('a variable with a square, or in a cone, is not moved to a bound', () => {
  const curved = inUnitBox([-1, -1], [[1, 1], null, 5]);
  curved.objective.quadratic = diagonal([2, 4]);
  expectOptimum(curved, -3 / 8);
  const conic = { matrix: { rows: [1, 2], cols: [0, 1], values: [1, 1] }, offset: [1, 0, 0] };
  const inDisc = inUnitBox([-1, -1], [[1, 1], null, 5]);
  expectOptimum({ ...inDisc, conic: { ...conic, cones: [{ type: 'quadratic', dim: 3 }] } }, -Math.SQRT2);
});

it('a certificate names the forcing row that it rests on', () => {
  // The last two rows contradict each other only once x0 = 0, and imply no bounds on the free variables.
  const problem: Problem = {
    objective: { sense: 'minimize', linear: [0, 0, 0, 0] },
    variables: { count: 4, lower: [0, 0, null, null] },
    constraints: rowsOf([[1, 1, 0, 0], null, 0], [[1, 0, 1, 1], 1, null], [[0, 0, 1, 1], null, 0]),
  };
  const { conflicts } = expectStatus(problem, 'prim_infeas_cer');
  expect(conflicts!.map(({ name }) => name)).toContain('constraint 0');
  expectNoRestart(problem);
});

/** Small whole numbers make forcing and idle rows common, and chains of them too. */
function degenerateProgram(random: Random): Problem {
  const count = 3 + random.index(6);
  const lower = times(count, () => random.pick([0, 0, -1, null]));
  const upper = times(count, () => random.pick([1, 2, null]));
  const corner = times(count, (j) => random.pick([lower[j], upper[j]]) ?? 0);
  const rows = times(2 + random.index(5), (): Row => {
    const entries = times(count, () => random.pick([0, 0, 0, 0, 1, -1, 2]));
    const side = entries.reduce((sum, entry, j) => sum + entry * corner[j], random.pick([0, 0, 0, 0, 0, 1]));
    return [entries, random.pick([null, side, side - 3]), random.pick([null, side, side + 3])];
  });
  return {
    objective: {
      sense: random.pick(['minimize', 'maximize']),
      linear: times(count, () => random.index(5) - 2),
    },
    variables: { count, lower, upper },
    constraints: rowsOf(...rows),
  };
}

it('degenerate programs end with an optimum or a certificate that holds on their own data', () => {
  const random = seeded(11);
  const statuses = times(1000, () => {
    const problem = degenerateProgram(random);
    const { status } = solve(problem);
    expectStatus(problem, status);
    expectNoRestart(problem);
    return status;
  });
  expect(new Set(statuses)).toEqual(new Set(['optimal', 'prim_infeas_cer', 'dual_infeas_cer']));
});
