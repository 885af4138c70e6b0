import { expect, test } from 'vitest';
import { parseProblem } from '../src/problem/parse-problem.js';
import { parseOptions } from '../src/problem/schemas.js';
import { MPS_PROBLEM, refusalOf } from './samples.js';

function sample(): any {
  const conic = {
    matrix: { rows: [2], cols: [1], values: [1] },
    cones: [{ type: 'power', dim: 3, alpha: [1, 2] }],
  };
  return { ...structuredClone(MPS_PROBLEM), conic };
}

test.each<[string, RegExp, (problem: any) => unknown]>([
  ['objective', /is required/, (p) => delete p.objective],
  ['variables.uper', /unknown key/, (p) => (p.variables.uper = [])],
  ['objective.sense', /one of minimize, maximize, got "min"/, (p) => (p.objective.sense = 'min')],
  ['objective.linear', /has 3 entries but needs 2/, (p) => p.objective.linear.push(0)],
  ['objective.linear[1]', /finite number, got NaN/, (p) => (p.objective.linear[1] = NaN)],
  ['objective.linear[0]', /finite number, got "1"/, (p) => (p.objective.linear[0] = '1')],
  ['objective.linear', /got a typed array/, (p) => (p.objective.linear = new Float64Array(2))],
  ['objective.quadratic.rows[0]', /above the diagonal/, (p) => (p.objective.quadratic.cols[0] = 1)],
  ['variables.lower[0]', /crossed bounds: variable "x"/, (p) => (p.variables.lower[0] = 5)],
  ['variables.lower[0]', /got Infinity/, (p) => (p.variables.lower[0] = Infinity)],
  ['variables.count', /maxVariables/, (p) => (p.variables.count = 1e9)],
  ['constraints.matrix.rows[2]', /no constraint 3/, (p) => (p.constraints.matrix.rows[2] = 3)],
  ['constraints.matrix.cols[0]', /whole number from 0/, (p) => (p.constraints.matrix.cols[0] = -1)],
  ['constraints.matrix.cols', /has 2 entries but needs 3/, (p) => p.constraints.matrix.cols.pop()],
  ['conic.offset', /has 1 entries but needs 3/, (p) => (p.conic.offset = [0])],
  ['conic.matrix.rows[0]', /no conic row 2/, (p) => (p.conic.cones[0].dim = 2)],
  ['conic.cones[0].type', /got "psd"/, (p) => (p.conic.cones[0].type = 'psd')],
  ['conic.cones[0].alpha', /from 1 to 3 weights, not 0/, (p) => delete p.conic.cones[0].alpha],
  ['conic.cones[0].alpha', /weight 1 is 0/, (p) => (p.conic.cones[0].alpha[1] = 0)],
  ['conic.cones[0].alpha', /too large/, (p) => (p.conic.cones[0].alpha = [1e308, 1e308])],
  ['conic.cones[0].alpha', /take no weights/, (p) => (p.conic.cones[0].type = 'quadratic')],
  [
    'conic.cones[0].dim',
    /3 for order 2 or 6 for order 3, not 4/,
    (p) => (p.conic.cones[0] = { type: 'semidefinite', dim: 4 }),
  ],
  ['conic.cones', /maxRows/, (p) => (p.conic.cones[0].dim = 1e10)],
])('a fault in %s is named: %s', (field, reason, damage) => {
  const problem = sample();
  damage(problem);
  expect(refusalOf(() => parseProblem(problem))).toMatchObject({
    field,
    message: expect.stringMatching(reason),
  });
});

test("an infinite bound means none, and the caller's list is left alone", () => {
  const problem = sample();
  problem.variables.upper = [Infinity, 1];
  expect(parseProblem(problem).variables.upper).toEqual([null, 1]);
  expect(problem.variables.upper).toEqual([Infinity, 1]);
});

test.each([
  { tolerance: 0 },
  { maxIterations: 1.5 },
  { timeLimitSeconds: -1 },
  { polish: 'yes' },
  { timeLimit: 1 },
])('the options %j are refused by name', (options) => {
  expect(refusalOf(() => parseOptions(options)).field).toBe(`options.${Object.keys(options)[0]}`);
});
