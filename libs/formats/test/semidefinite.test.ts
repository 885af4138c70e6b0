import type { Problem } from '@coneyard/models';
import { describe, expect, test } from 'vitest';
import { readProblem } from '../src/read-problem.js';
import { writeProblem } from '../src/write-problem.js';
import { meaning } from './meaning.js';

const ROOT2 = Math.SQRT2;

/** Minimise x + <[2 1; 1 0], X> with x + 3 X[1,0] = 1, X semidefinite, and [x 2x+5; . X[1,1]] semidefinite too. */
const TASK = {
  var: { bk: ['lo'], bl: [0], bu: [1e30] },
  con: { bk: ['fx'], bl: [1], bu: [1] },
  barvar: { name: ['X'], dim: [2] },
  objective: { c: { subj: [0], val: [1] }, barc: [[0, [2, 1], [0, 1]]] },
  A: { subi: [0], subj: [0], val: [1] },
  bara: [
    [0, 0, [9], [0]],
    [0, 0, [1.5], [1]],
  ],
  AFE: {
    numafe: 3,
    F: { subi: [0, 1], subj: [0, 0], val: [1, 2 * ROOT2] },
    g: { subi: [1], val: [5 * ROOT2] },
    barf: [[2, 0, [1], [2]]],
  },
  domains: { type: [['svecpsd', 3]] },
  ACC: { domain: [0], afeidx: [[0, 1, 2]] },
  MatrixStore: [
    [2, [0], [0], [1]],
    [2, [1], [0], [1]],
    [2, [1], [1], [1]],
  ],
};
const jtask = (change = {}) => JSON.stringify({ 'Task/data': { ...TASK, ...change } });

/** The same, but with x in the last place of the matrix inequality: PSDCON cannot hold a matrix variable. */
const CBF = `VER\n1\nOBJSENSE\nMIN\nPSDVAR\n1\n2\nVAR\n1 1\nL+ 1\nPSDCON\n1\n2\nCON\n1 1\nL= 1
OBJFCOORD\n2\n0 0 0 2\n0 1 0 1\nOBJACOORD\n1\n0 1\nFCOORD\n1\n0 0 0 1 1.5\nACOORD\n1\n0 0 1\nBCOORD\n1\n0 -1
HCOORD\n3\n0 0 0 0 1\n0 0 1 0 2\n0 0 1 1 1\nDCOORD\n1\n0 1 0 5\n`;

const expected = (lastPlace: number): Problem => ({
  objective: { sense: 'minimize', linear: [1, 2, 2, 0] },
  variables: { count: 4, lower: [0, null, null, null] },
  constraints: { count: 1, matrix: { rows: [0, 0], cols: [0, 2], values: [1, 3] }, lower: [1], upper: [1] },
  conic: {
    matrix: {
      rows: [0, 1, 2, 3, 4, 5],
      cols: [0, 0, lastPlace, 1, 2, 3],
      values: [1, 2 * ROOT2, 1, 1, ROOT2, 1],
    },
    offset: [0, 5 * ROOT2, 0, 0, 0, 0],
    cones: [
      { type: 'semidefinite', dim: 3 },
      { type: 'semidefinite', dim: 3 },
    ],
  },
});

describe("a MOSEK task's semidefinite parts", () => {
  test('a matrix variable follows the scalar ones, and the last term for a place counts', () => {
    const problem = readProblem(jtask());
    expect(meaning(problem)).toEqual(meaning(expected(3)));
    expect(problem.variables.names).toEqual(['', 'X[0,0]', 'X[1,0]', 'X[1,1]']);
    expect(problem.conic!.cones[1].name).toBe('X');
  });

  test('a task may have matrix variables alone', () => {
    expect(readProblem(JSON.stringify({ 'Task/data': { barvar: { dim: [3, 1] } } })).variables.count).toBe(7);
  });

  test('writing keeps every digit', () => {
    expect(meaning(readProblem(writeProblem(expected(3), 'jtask')))).toEqual(meaning(expected(3)));
  });

  test.each([
    [{ bara: [[1, 0, [1], [0]]] }, /bara\[0\].*no constraint 1/],
    [{ bara: [[0, 1, [1], [0]]] }, /no semidefinite variable 1/],
    [{ bara: [[0, 0, [1], [3]]] }, /no stored matrix 3/],
    [{ bara: [[0, 0, [1, 2], [0]]] }, /has 2 entries but needs 1/],
    [{ barvar: { dim: [3] } }, /a matrix of order 2 meets a variable of order 3/],
    [{ barvar: { dim: [1e5] } }, /maxVariables/],
    [{ MatrixStore: [[2, [2], [0], [1]]] }, /MatrixStore\[0\].*no row or column 2/],
  ])('%j is refused', (change, message) => {
    expect(() => readProblem(jtask(change))).toThrow(message);
  });
});

test('in PTF, two terms in one matrix variable add up', () => {
  const ptf = `Task
Objective
    Minimize + x + <2 M0;X> + <M1;X>
Constraints
    c [1] + x + <1.5 M1;X>
    k [SVECPSD(3)]
        a: + x
        b: + ${2 * ROOT2} x + ${5 * ROOT2}
        d: + <M2;X>
Variables
    x [0;+inf]
    X [PSD(2)]
SymmetricMatrixes
    M0 SYMMAT(2) (0,0,1)
    M1 SYMMAT(2) (1,0,1)
    M2 SYMMAT(2) (1,1,1)
`;
  expect(meaning(readProblem(ptf))).toEqual(meaning(expected(3)));
  expect(meaning(readProblem(writeProblem(expected(3), 'ptf')))).toEqual(meaning(expected(3)));
});

describe("CBF's semidefinite blocks", () => {
  test('are read from either triangle', () => {
    expect(meaning(readProblem(CBF))).toEqual(meaning(expected(0)));
  });

  test('are written as PSDCON, beside the rows of other cones', () => {
    const problem = expected(3);
    problem.conic!.cones[1] = { type: 'quadratic', dim: 3 };
    const text = writeProblem(problem, 'cbf');
    expect(text).toContain('PSDCON\n1\n2\n');
    expect(meaning(readProblem(text))).toEqual(meaning(problem));
  });

  test.each([
    ['0 1 0 5', '1 1 0 5', /no semidefinite constraint 1/],
    ['0 1 0 5', '0 2 0 5', /no matrix row 2/],
    ['0 0 0 1 1.5', '0 1 0 1 1.5', /no semidefinite variable 1/],
    ['0 0 1 1 1', '0 1 1 1 1', /no variable 1/],
    ['PSDCON\n1\n2', 'PSDCON\n1\n9999', /maxRows/],
  ])('%j written as %j is refused', (from, to, message) => {
    expect(() => readProblem(CBF.replace(from, to))).toThrow(message);
  });
});
