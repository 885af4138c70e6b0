import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MPS_PROBLEM, refusalOf } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { writeProblem } from '../src/write-problem.js';
import { arbitraryProblem } from './arbitrary-problem.js';
import { meaning } from './meaning.js';
import { edited, PTF } from './samples.js';

describe('reading PTF', () => {
  test('reads every section', () => {
    expect(readProblem(PTF)).toEqual({
      name: 'sample',
      objective: { sense: 'maximize', linear: [1.5, -0.25, 0], constant: 7 },
      variables: {
        count: 3,
        lower: [0, null, -1],
        upper: [null, null, 2.5],
        names: ['x', 'café', ''],
        integer: [0],
      },
      constraints: {
        count: 2,
        matrix: { rows: [0, 0, 1, 1], cols: [0, 1, 0, 2], values: [1, 2, 1, -1] },
        lower: [null, 2],
        upper: [4, 2],
        names: ['labour', ''],
      },
      conic: {
        matrix: { rows: [0, 2], cols: [0, 2], values: [2, -1] },
        offset: [1, 5, 0],
        cones: [{ type: 'power', dim: 3, alpha: [1, 4], name: 'risk' }],
      },
    });
  });

  test.each([
    ['no leading plus', PTF.replace('] + x', '] x')],
    ['a repeated variable', PTF.replace('+ 2 café', '+ 3 café - café')],
    ['a comment after a line', PTF.replace('+ 7', "+ 7 # it's fixed")],
    ['a row below its domain', PTF.replace('[-inf;4] ', '[-inf;4]\n        ')],
    ['rows between semicolons', PTF.replace(/\n +@ac0[^]*@ac2:/, ' 2 x + 1; 5;')],
    [
      'parameters and solutions',
      `${PTF}MOSEK\n    Parameters\n        MSK_IPAR_LOG = 1\nSolutions\n    Solution interior\n`,
    ],
  ])('gives the same problem with %s', (_, text) => {
    expect(readProblem(text)).toEqual(readProblem(PTF));
  });

  test('a cone among the variables holds those below it', () => {
    const { variables, conic } = readProblem('Task\nVariables\n a\n k [PPOW(3,0.25)]\n  b [0;1]\n  c\n  d\n');
    expect(variables).toMatchObject({ names: ['a', 'b', 'c', 'd'], upper: [null, 1, null, null] });
    expect(conic).toMatchObject({
      matrix: { cols: [1, 2, 3] },
      cones: [{ type: 'power', alpha: [0.25, 0.75], name: 'k' }],
    });
  });

  test.each([
    ['+ 2 café', '+ 2 tea', /variable "tea" is not declared/],
    ['+ 2 café', '2 café', /expected \+ or -, got "2"/],
    ['[-inf;4]', '[5;4]', /crossed bounds: constraint "labour"/],
    ['PPOW(3;1,4)', 'PPOW(4;1,4)', /has 3 rows but needs 4/],
    ['PPOW(3;1,4)', 'PPOW(3;1,0)', /weights must be positive/],
    ['PPOW(3;1,4)', 'ONENORM(3)', /domain "ONENORM" is not supported/],
    ['PPOW(3;1,4)', 'OR', /disjunctive/],
    ['@x2 [-1;2.5]', 'x', /variable "x" is declared twice/],
    ['Maximize', 'Maximise', /expected Minimize or Maximize/],
    ['Constraints', 'Constraint', /unknown PTF section "Constraint"/],
  ])('%j changed to %j is refused at its line', (passage, replacement, reason) => {
    const { text, line } = edited(PTF, passage, replacement);
    expect(refusalOf(() => readProblem(text))).toMatchObject({
      line,
      message: expect.stringMatching(reason),
    });
  });
});

describe('writing PTF', () => {
  test('gives text that people can read', () => {
    expect(writeProblem(readProblem(PTF), 'ptf')).toBe(`Task sample
Objective
    Maximize + 1.5 x - 0.25 'café' + 7
Constraints
    labour [-inf;4] + x + 2 'café'
    @c1 [2] + x - @x2
    risk [PPOW(3;1,4)]
        + 2 x + 1
        + 5
        - @x2
Variables
    x [0;+inf]
    'café'
    @x2 [-1;2.5]
Integers
    x
`);
  });

  test('keeps every digit, and each name where it is first used', () => {
    const property = fc.property(arbitraryProblem, (drawn) => {
      const problem = { ...drawn, objective: { ...drawn.objective, quadratic: undefined } };
      const copy = readProblem(writeProblem(problem, 'ptf'));
      expect(meaning(copy)).toEqual(meaning(problem));
      const keys = ['', ...drawn.variables.names!.map((name) => name.replace(/['\\]/g, ''))];
      const isFirst = (j: number) => keys.indexOf(keys[j + 1]) === j + 1;
      expect(copy.variables.names ?? ['']).toEqual(
        drawn.variables.names!.map((name, j) => (isFirst(j) ? name : '')),
      );
    });
    fc.assert(property, { seed: 20, numRuns: 200 });
  });

  test('refuses quadratic terms rather than drop them', () => {
    expect(() => writeProblem(MPS_PROBLEM, 'ptf')).toThrow('PTF cannot hold quadratic terms');
  });
});
