import { describe, expect, test } from 'vitest';
import { refusalOf } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { MOF_DATA } from './samples.js';

const read = (changes: object = {}) => readProblem(JSON.stringify({ ...MOF_DATA, ...changes }));
const only = (given: object, set: object) => ({ constraints: [{ function: given, set }] });
const x = { type: 'Variable', name: 'x' };
const constants = (...values: number[]) => ({ type: 'VectorAffineFunction', terms: [], constants: values });

describe('MathOptFormat', () => {
  test('a set on one variable is its bound, and an exponential cone is turned round', () => {
    expect(read()).toEqual({
      name: 'sample',
      objective: { sense: 'maximize', linear: [1.5, 0, 0], constant: 7 },
      variables: {
        count: 3,
        lower: [-2, null, 0],
        upper: [4, null, 1],
        names: ['x', 'é', 'z'],
        integer: [2],
      },
      constraints: {
        count: 1,
        matrix: { rows: [0], cols: [2], values: [2] },
        quadratic: [{ constraint: 0, matrix: { rows: [0, 1], cols: [0, 0], values: [2, 1] } }],
        lower: [null],
        upper: [9],
        names: ['disc'],
      },
      conic: {
        matrix: { rows: [0, 2], cols: [1, 0], values: [1, 3] },
        offset: [5, 1, 0],
        cones: [{ type: 'exponential', dim: 3, name: 'growth' }],
      },
    });
  });

  test('version 0.4 is read too', () => {
    const old = JSON.stringify({ ...MOF_DATA, version: { major: 0, minor: 4 } })
      .replaceAll('"type":"Variable","name"', '"type":"SingleVariable","variable"')
      .replaceAll('"type"', '"head"');
    expect(readProblem(old)).toEqual(read());
  });

  test('a feasibility problem has no objective', () => {
    expect(read({ objective: { sense: 'feasibility' } }).objective).toEqual({
      sense: 'minimize',
      linear: [0, 0, 0],
    });
  });

  test('bounds that contradict each other are an infeasible model', () => {
    const constraints = [
      MOF_DATA.constraints[0],
      { function: x, set: { type: 'Interval', lower: null, upper: -3 } },
    ];
    expect(read({ constraints })).toMatchObject({
      variables: { lower: [-2, null, null] },
      constraints: { upper: [-3] },
    });
  });

  test.each([
    ['PositiveSemidefiniteConeTriangle', [1, 2, 3, 4, 5, 6], Math.SQRT2],
    ['ScaledPositiveSemidefiniteConeTriangle', [1, 2, 3, 4, 5, 6], 1],
    ['PositiveSemidefiniteConeSquare', [1, 2, 4, 2, 3, 5, 4, 5, 6], Math.SQRT2],
  ])('%s is put column by column', (type, entries, s) => {
    const { conic } = read(only(constants(...entries), { type, side_dimension: 3 }));
    expect(conic).toMatchObject({
      offset: [1, 2 * s, 4 * s, 3, 5 * s, 6],
      cones: [{ type: 'semidefinite', dim: 6 }],
    });
  });

  test('a square matrix that is not symmetric as written is required to be', () => {
    const { conic } = read(
      only(constants(1, 2, 5, 4), { type: 'PositiveSemidefiniteConeSquare', side_dimension: 2 }),
    );
    expect([conic?.cones[1], conic?.offset?.[3]]).toEqual([{ type: 'zero', dim: 1 }, -3]);
  });

  test.each([
    ['constraints[0].set', /set "SOS1" is not supported/, only(constants(1), { type: 'SOS1', weights: [1] })],
    ['constraints[0].set', /semi-continuous/, only(x, { type: 'Semicontinuous', lower: 1, upper: 2 })],
    ['constraints[0].set.upper', /expected a number/, only(x, { type: 'LessThan' })],
    [
      'constraints[0].function',
      /"ScalarNonlinearFunction" is not supported/,
      only({ type: 'ScalarNonlinearFunction' }, {}),
    ],
    ['constraints[0].function', /"w" is not declared/, only({ ...x, name: 'w' }, { type: 'Integer' })],
    [
      'constraints[0].function',
      /has 2 rows but its set needs 3/,
      only(constants(1, 2), { type: 'PowerCone', exponent: 0.5 }),
    ],
    ['objective.function', /several objectives/, { objective: { sense: 'min', function: constants(1, 2) } }],
    ['variables', /"x" is declared twice/, { variables: [{ name: 'x' }, { name: 'x' }] }],
    ['cuts', /unknown key/, { cuts: [] }],
  ])('a fault in %s is named: %s', (field, reason, changes) => {
    expect(refusalOf(() => read(changes))).toMatchObject({ field, message: expect.stringMatching(reason) });
  });
});
