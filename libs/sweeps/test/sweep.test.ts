import { parseProblem, axisValues, pointAt, sweepSchema } from '@coneyard/models';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { parseSweep } from '../src/parse-sweep.js';
import { compileTemplate, planSweep } from '../src/plan.js';
import { rowWriter, toRow } from '../src/rows.js';

const problemWith = (a: unknown, b: unknown) => ({
  objective: {
    sense: 'minimize',
    linear: [a, 1],
    quadratic: { rows: [0], cols: [0], values: [a] },
    constant: b,
  },
  variables: { count: 2, lower: [a, null], upper: [9, b], names: ['a', 'b'] },
  constraints: { count: 1, matrix: { rows: [0], cols: [1], values: [a] }, lower: [b], upper: [5] },
  conic: {
    matrix: { rows: [0, 1], cols: [0, 1], values: [1, a] },
    offset: [0, 0, b],
    cones: [{ type: 'power', dim: 3, alpha: [a, 1], name: 'a' }],
  },
});
const SWEEP = { problem: problemWith('a', '1 / b'), grid: { a: [1, 2], b: [1, 2, 4] } };
const plan = (changes = {}) => planSweep(parseSweep({ ...SWEEP, ...changes }));

describe('points', () => {
  it('vary the last name fastest', () => {
    const { points } = plan();
    expect([0, 1, 3, 5].map((index) => pointAt(points, index))).toEqual([
      { a: 1, b: 1 },
      { a: 1, b: 2 },
      { a: 2, b: 1 },
      { a: 2, b: 4 },
    ]);
    expect(() => pointAt(points, 6)).toThrow(RangeError);
  });

  it('of a range are the round numbers that were meant', () => {
    expect(axisValues({ from: -0.1, to: 0.4, count: 6 })).toEqual([-0.1, 0, 0.1, 0.2, 0.3, 0.4]);
    expect(axisValues({ from: 1e2, to: 1e-3, count: 6, scale: 'log' })).toEqual([
      100, 10, 1, 0.1, 0.01, 0.001,
    ]);
    expect(axisValues({ from: 3, to: 4, count: 1 })).toEqual([3]);
  });

  it('of a million-point grid are never listed', () => {
    const axis = { from: 1, to: 1000, count: 1000 };
    const { points } = plan({ grid: { a: axis, b: axis } });
    expect(JSON.stringify(points).length).toBeLessThan(200);
    expect(pointAt(points, 999_998)).toEqual({ a: 1000, b: 999 });
  });

  it('of a list may name their values in any order', () => {
    const { points } = plan({
      grid: undefined,
      points: [
        { a: 1, b: 2 },
        { b: 4, a: 3 },
      ],
    });
    expect(pointAt(points, 1)).toEqual({ a: 3, b: 4 });
  });
});

describe('a template', () => {
  it('takes an expression for every real number, and leaves names alone', () => {
    expect(compileTemplate(plan().template)([2, 4]).problem).toEqual(parseProblem(problemWith(2, 0.25)));
  });

  it('shares what did not change with the point before, and never alters that point', () => {
    const instantiate = compileTemplate(plan().template);
    const [first, second] = [instantiate([2, 1]).problem, instantiate([2, 4]).problem];
    expect(second.constraints!.matrix).toBe(first.constraints!.matrix);
    expect(second.conic!.cones).toBe(first.conic!.cones);
    expect(first).toEqual(problemWith(2, 1));
  });

  it.each([
    [[-1, 1], /problem.conic.cones\[0\].alpha: weights must be positive/],
    [[1, 0], /problem.objective.constant: division by zero/],
    [[10, 1], /problem.variables.lower\[0\]: crossed bounds: variable "a"/],
    [[1, 0.1], /problem.constraints.lower\[0\]: crossed bounds/],
  ])('fails the point %j alone', (values, message) => {
    const instantiate = compileTemplate(plan().template);
    expect(() => instantiate(values)).toThrow(message);
    expect(() => instantiate(values)).toThrow(message);
    expect(instantiate([1, 1]).problem).toEqual(problemWith(1, 1));
  });
});

it.each([
  [{ problem: undefined }, /problem: is required, or else portfolio/],
  [{ points: [{ a: 1, b: 1 }] }, /points: cannot be given together with grid/],
  [{ grid: {} }, /grid: needs at least one parameter/],
  [{ grid: { a: [1] } }, /problem.objective.constant: unknown parameter "b"/],
  [{ grid: { a: [1], b: [] } }, /grid.b: has no values/],
  [{ grid: { a: [1], b: ['1'] } }, /grid.b\[0\]: expected a finite number/],
  [{ grid: { a: [1], b: { from: 1, to: 2, steps: 3 } } }, /grid.b.steps: unknown key/],
  [{ grid: { a: [1], b: { from: 0, to: 2, count: 3, scale: 'log' } } }, /grid.b: a log scale/],
  [{ grid: { a: [1, 2], b: { from: 1, to: 2, count: 500_001 } } }, /1000000 points in a sweep/],
  [{ grid: { a: [1], b: [1], 'c d': [1] } }, /"c d" cannot be a parameter's name/],
  [{ grid: undefined, points: [] }, /points: needs at least one/],
  [{ grid: undefined, points: [{ a: 1, b: 1 }, { a: 1 }] }, /points\[1\].b: is required/],
  [{ grid: undefined, points: [{ a: 1 }, { a: 1, b: 1 }] }, /points\[1\]: has "b"/],
  [{ problem: { ...SWEEP.problem, variables: { count: 'a' } } }, /problem.variables.count/],
  [{ problem: { ...SWEEP.problem, variables: { count: 3 } } }, /problem.objective.linear: has 2 entries/],
  [{ problem: 'a' }, /problem: expected an object/],
])('a sweep with %j is refused', (changes, message) => expect(() => plan(changes)).toThrow(message));

it('describes expressions in its JSON Schema, for real numbers only', () => {
  const { problem } = z.toJSONSchema(sweepSchema).properties as any;
  expect(problem.properties.objective.properties.linear.items.anyOf).toContainEqual({ type: 'string' });
  expect(problem.properties.variables.properties.count.type).toBe('integer');
});

describe('rows', () => {
  const result: any = {
    status: 'optimal',
    termination: 'converged',
    primalObjective: -1.5,
    iterations: 7,
    solveSeconds: 0.25,
    x: [1, -2],
  };
  const layout = { parameters: ['status'], variables: { count: 2, names: ['a,"b"', ''] } };
  const solved = toRow(
    { index: 0, parameters: { status: -3 }, state: 'completed', result },
    { includeX: true },
  );
  const failed = toRow({ index: 1, parameters: { status: 0 }, state: 'failed', error: '=1+1' });

  it('as CSV have distinct titles, and text that a spreadsheet will not run', () => {
    const { header, line } = rowWriter(layout, { format: 'csv', includeX: true });
    expect(header + line(solved) + line(failed)).toBe(
      'index,parameter.status,state,status,termination,primalObjective,iterations,solveSeconds,error,"x.a,""b""",x.1\n' +
        '0,-3,completed,optimal,converged,-1.5,7,0.25,,1,-2\n' +
        "1,0,failed,,,,,,'=1+1,,\n",
    );
  });

  it('as CSV are marked as UTF-8 when a name needs it', () => {
    expect(rowWriter({ parameters: ['λ'] }, { format: 'csv' }).header).toMatch(/^\ufeffindex,λ,/);
  });

  it('as NDJSON take a line each', () => {
    const { header, line } = rowWriter(layout, { format: 'ndjson' });
    expect(header + line(solved)).toMatch(/^[^\n]+\n$/);
    expect(JSON.parse(line(solved))).toMatchObject({ index: 0, status: 'optimal', x: [1, -2] });
  });
});
