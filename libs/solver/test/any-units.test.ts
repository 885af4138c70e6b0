// The answer does not depend on the units of a problem, nor on how it is written.
import type { Problem } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { solve, Solver, verify } from '../src/index.js';
import { Monitor } from '../src/ipm/monitor.js';
import { modelOf } from '../src/model/model.js';
import { solveInOwnCache } from '../src/solve/fallbacks.js';
import { solveWithoutSlackLinks } from '../src/solve/slack-links.js';
import { OTHER_FORMS, PRODUCT_FORMS, squareForms, type ClosedForm } from './closed-forms.js';
import { expectNear, rowsOf } from './expectations.js';
import { FALSE_RAYS_OF_SQUARES, HIDDEN_FAULTS } from './hidden-faults.js';
import { METAMORPHIC_CHANGES, metamorphicCase } from './metamorphic.js';
import { withBindingHugeBlock } from './metamorphoses.js';
import { plant } from './planted.js';
import { seeded, times } from './random.js';

function expectFormula(form: ClosedForm) {
  const [low, high] = form.exponents;
  for (const exponent of times(7, (k) => low + (k * (high - low)) / 6)) {
    const { problem, objective } = form.at(10 ** exponent);
    const result = solve(problem);
    expect([exponent, result.status]).toEqual([
      exponent,
      objective === undefined ? 'prim_infeas_cer' : 'optimal',
    ]);
    expect(verify(problem, result).holds).toBe(true);
    if (objective !== undefined) expectNear(result.primalObjective, objective, form.tolerance ?? 1e-6);
  }
}

describe('against a formula, at every size', () => {
  describe.each(Object.entries(PRODUCT_FORMS))('%s', (_, product) => {
    it.each(Object.entries(squareForms(product)))('%s', (_name, form) => expectFormula(form));
  });
  it.each(Object.entries(OTHER_FORMS))('%s', (_, form) => expectFormula(form));
});

describe('a planted problem keeps its answer', () => {
  it.each(METAMORPHIC_CHANGES)('%s', (change) => {
    for (let seed = 0; seed < 30; seed++) {
      const { problem, fault } = metamorphicCase(change, seed);
      const result = solve(problem);
      expect([seed, fault(result), verify(problem, result).holds]).toEqual([seed, undefined, true]);
    }
  });
});

describe('verify rejects, and the solver does not claim,', () => {
  it.each([...HIDDEN_FAULTS, ...FALSE_RAYS_OF_SQUARES])('$name', ({ problem, claim }) => {
    expect(verify(problem, claim).holds).toBe(false);
    const result = solve(problem);
    expect(verify(problem, result).holds).toBe(true);
    if (claim.status !== 'optimal') expect(result.status).toBe('optimal');
  });
});

it('an objective that grows without end, but along no ray, is unknown', () => {
  const { problem } = OTHER_FORMS['logarithms with a given sum'].at(1);
  expect(solve({ ...problem, constraints: undefined }).status).toBe('unknown');
});

it.each([160, 2279, 2349, 5405, 6759, 7508])(
  'an unrelated huge block hides no fault of the rest, seed %d',
  (seed) => {
    const { problem, fault } = metamorphicCase('an unrelated huge block', seed);
    expect(fault(solve(problem))).toBeUndefined();
  },
);

describe.each([
  ['a loosely linked huge block', [1425, 1548, 7508, 13548, 19728, 22068]],
  ['a tightly linked huge block', [1528, 3568, 5568, 6768, 7508, 40796]],
  ['two of these', [2349, 5584, 5718, 5858, 7354, 7460, 7590, 7960]],
] as const)('%s hides no fault of the rest', (change, seeds) => {
  it.each(seeds)('seed %d', (seed) => {
    const { problem, fault } = metamorphicCase(change, seed);
    const result = solve(problem);
    expect([fault(result), verify(problem, result).holds]).toEqual([undefined, true]);
  });
});

it.each([5568, 7508, 19728])('a huge block hides no contradiction from a warm start, seed %d', (seed) => {
  const { problem, fault } = metamorphicCase('a tightly linked huge block', seed);
  const { lower, upper } = problem.constraints!;
  const widened = (bounds: typeof lower, by: number) =>
    bounds!.map((bound, i) => (bound === null || lower![i] === upper![i] ? bound : bound + by));
  const constraints = { ...problem.constraints!, lower: widened(lower, -10), upper: widened(upper, 10) };
  const solver = new Solver({ ...problem, constraints });
  expect(solver.solve().status).toBe('optimal');
  solver.update(problem);
  expect(fault(solver.solve())).toBeUndefined();
  solver.dispose();
});

it('what rounding leaves of a dependent equation does not close an improving ray', () => {
  const { problem } = withBindingHugeBlock(plant('unbounded', 6052).problem, seeded(~6052));
  expect(solve(problem).status).toBe('dual_infeas_cer');
});

it('a link that is slack at first, but that the parts break when apart, is kept', () => {
  // Apart, x would go to 5. The link stops it at 4, and y has no reason to leave its bound.
  const problem: Problem = {
    objective: { sense: 'minimize', linear: [-1, 1e12] },
    variables: { count: 2, lower: [0, 1], upper: [5, null] },
    constraints: rowsOf([[1, 1], null, 5]),
  };
  const model = modelOf(problem);
  const monitor = new Monitor({}, {}, 0);
  const unsolved = { x: Float64Array.of(1, 1), y: Float64Array.of(0, 1e12, 0) };
  expect(solveWithoutSlackLinks(model, unsolved, monitor, solveInOwnCache)).toBeUndefined();
  model.upper[2] = 7;
  expect(solveWithoutSlackLinks(model, unsolved, monitor, solveInOwnCache)?.answer.solution.x).toEqual(
    Float64Array.of(5, 1),
  );
});

it('verify does not trust a ray whose row is zero only in one order of adding', () => {
  // In exact arithmetic the row is 1, which is as much as the objective falls.
  const problem: Problem = {
    objective: { sense: 'minimize', linear: [-1, 0, 0, 0] },
    variables: { count: 4 },
    constraints: rowsOf([[0.5, 0.5, 1e17, -1e17], 0, 0]),
  };
  const claim = { ...solve(problem), status: 'dual_infeas_cer' as const, duals: null };
  expect(verify(problem, { ...claim, x: [1, 1, 1, 1] }).holds).toBe(false);
  expect(verify(problem, { ...claim, x: [1, -1, 0, 0] }).holds).toBe(true);
});
