import type { Result } from '@coneyard/models';
import { describe, expect, test } from 'vitest';
import { refusalOf } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { writeProblem } from '../src/write-problem.js';
import { jtask, TASK_DATA } from './samples.js';

const changed = (part: keyof typeof TASK_DATA, changes: object) => ({
  [part]: { ...TASK_DATA[part], ...changes },
});

describe('reading a MOSEK task', () => {
  test('bound keys decide, and each ACC gets its own copy of its expressions less b', () => {
    expect(readProblem(jtask())).toEqual({
      name: 'sample',
      objective: { sense: 'maximize', linear: [-1, 0, 0, 0, 2], constant: 0.5 },
      variables: {
        count: 5,
        lower: [null, 1, null, 3, 6],
        upper: [null, null, 2, 4, 6],
        names: TASK_DATA.var.name,
      },
      constraints: {
        count: 1,
        lower: [null],
        upper: [8],
        matrix: { rows: [0, 0], cols: [1, 2], values: [1, 3] },
      },
      conic: {
        matrix: { rows: [0, 2, 3, 4], cols: [4, 3, 3, 3], values: [5, 2, 2, 2] },
        offset: [0, 1, 0, -1, -2, -2],
        cones: [
          { type: 'power', dim: 3, alpha: [1, 4], name: 'risk' },
          { type: 'exponential', dim: 3 },
        ],
      },
    });
  });

  test('parameters, solutions and numbers that overflow on an unused side are passed over', () => {
    const extras = '{"Task/parameters": {"dparam": {"LOWER_OBJ_CUT": -1e500}}, "Task/solutions": {},';
    expect(readProblem(jtask().replace('{', extras).replace('-1e+30', '-1e500'))).toEqual(
      readProblem(jtask()),
    );
  });

  test("names survive MOSEK's own escapes, which are not JSON", () => {
    const written = String.raw`"\u-3d\u-57\u-1e\u-7e\u-54 \\u-3d \u-10\u-61\u-68\u-80"`;
    expect(readProblem(jtask().replace('"a"', written)).variables.names?.[0]).toBe('é€ \\u-3d 😀');
  });

  test('variables without bounds are fixed at zero', () => {
    const { variables } = readProblem('{"Task/data": {"var": {"name": ["x"]}, "objective": {"c": {}}}}');
    expect(variables).toEqual({ count: 1, lower: [0], upper: [0], names: ['x'] });
  });

  test('cones over variables follow the ACCs', () => {
    const { conic } = readProblem(jtask({ qcone: { type: ['dpow'], par: [0.25], members: [[2, 1, 0]] } }));
    expect(conic?.cones[2]).toEqual({ type: 'dual_power', dim: 3, alpha: [0.25, 0.75] });
    expect(conic?.matrix.cols.slice(-3)).toEqual([2, 1, 0]);
  });

  test('of repeated entries the last counts, but those of a Q add up', () => {
    const twice = { subi: [0, 0], subj: [0, 0], val: [1, 2] };
    const { objective, constraints, conic } = readProblem(
      jtask({
        objective: { c: { subj: [0, 0], val: [1, 2] }, Q: twice },
        A: { subi: [0, 0, 0], subj: [1, 2, 1], val: [1, 3, 5] },
        Q: [
          [0, [0], [0], [7]],
          [0, [1, 1], [0, 0], [3, 4]],
        ],
        AFE: { numafe: 3, F: twice, g: { subi: [1, 1], val: [8, 9] } },
      }),
    );
    expect(objective).toMatchObject({ linear: [2, 0, 0, 0, 0], quadratic: { values: [1, 2] } });
    expect(constraints?.matrix).toEqual({ rows: [0, 0], cols: [2, 1], values: [3, 5] });
    expect(constraints?.quadratic).toEqual([
      { constraint: 0, matrix: { rows: [1, 1], cols: [0, 0], values: [3, 4] } },
    ]);
    expect([conic?.matrix.values[0], conic?.offset?.[0]]).toEqual([2, 9]);
  });

  test('as in MOSEK, a bound from 1e16 on is none, whatever its key', () => {
    const bounds = {
      bk: ['ra', 'ra', 'lo', 'up', 'lo'],
      bl: [-1e30, -9e15, -1e20, 0, 1e17],
      bu: [1e30, 1e16, 0, 1e30, 0],
    };
    expect(readProblem(jtask({ var: bounds })).variables).toMatchObject({
      lower: [null, -9e15, null, null, 1e17],
      upper: [null, null, null, null, null],
    });
  });

  test('integer variables are read, unless relax drops them', () => {
    const text = jtask().replace('"cont"', '"int"');
    expect(readProblem(text).variables.integer).toEqual([0]);
    expect(readProblem(text, { relax: true })).toEqual(readProblem(jtask()));
  });

  test.each([
    ['barvar.dim', /order of at least 1/, { barvar: { dim: [0] } }],
    [
      'domains.type[1]',
      /"onenorm" is not supported/,
      changed('domains', { type: [['pexp'], ['onenorm', 3]] }),
    ],
    [
      'domains.type[1]',
      /weights must be positive/,
      changed('domains', { type: [['pexp'], ['ppow', 3, [1, 0]]] }),
    ],
    ['DJC', /disjunctive/, { DJC: { termsize: [[1]] } }],
    ['Q[0]', /no constraint 1/, { Q: [[1, [0], [0], [1]]] }],
    ['SOS', /unknown key/, { SOS: {} }],
    ['var.bu', /has 1 entries but needs 5/, changed('var', { bu: [1] })],
    ['con.bk[0]', /expected one of fr, lo/, changed('con', { bk: ['le'] })],
    ['A.subj[1]', /no variable 5/, changed('A', { subj: [1, 5] })],
    ['ACC.domain[0]', /no domain 2/, changed('ACC', { domain: [2, 0] })],
    [
      'ACC.afeidx[0]',
      /has 2 entries but needs 3/,
      changed('ACC', {
        afeidx: [
          [1, 2],
          [0, 0, 2],
        ],
      }),
    ],
    ['AFE.numafe', /maxRows/, changed('AFE', { numafe: 1e12 })],
  ])('a fault in %s is named: %s', (field, reason, changes) => {
    expect(refusalOf(() => readProblem(jtask(changes)))).toMatchObject({
      field: `Task/data.${field}`,
      message: expect.stringMatching(reason),
    });
  });
});

describe('writing a MOSEK task with its solution', () => {
  const problem = readProblem(jtask());
  const result: Result = {
    status: 'optimal',
    termination: 'converged',
    primalObjective: 1,
    dualObjective: 1,
    x: [1, 2, 3, 4, 5],
    duals: { constraints: [2], variables: [0, -3, 4, 0, 0], conic: [1, 2, 3, 4, 5, 6] },
    residuals: { primal: 0, dual: 0, gap: 0 },
    iterations: 1,
    solveSeconds: 0,
  };
  const solutionOf = (text: string) => JSON.parse(text)['Task/solutions'].interior;

  test('multipliers are split by side, with the signs of a maximisation', () => {
    expect(solutionOf(writeProblem(problem, 'jtask', result))).toMatchObject({
      solsta: 'optimal',
      xx: [1, 2, 3, 4, 5],
      xc: [11],
      y: [2],
      slc: [0],
      suc: [-2],
      slx: [0, -3, 0, 0, 0],
      sux: [0, 0, -4, 0, 0],
      doty: [
        [1, 2, 3],
        [4, 5, 6],
      ],
    });
  });

  test('a certificate keeps its status', () => {
    const text = writeProblem(problem, 'jtask', { ...result, status: 'prim_infeas_cer', x: null });
    expect(solutionOf(text)).toMatchObject({ prosta: 'prim_infeas', solsta: 'prim_infeas_cer', y: [2] });
  });

  test("another problem's result, or a format without solutions, is refused", () => {
    expect(() => writeProblem(problem, 'jtask', { ...result, x: [1] })).toThrow(
      'x: has 1 entries but needs 5',
    );
    expect(() => writeProblem(problem, 'cbf', result)).toThrow('only a MOSEK task');
  });
});
