import { describe, expect, test } from 'vitest';
import { refusalOf } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { CBF, edited } from './samples.js';

const withVariables = (cones: string, size: number) => `VER\n4\nOBJSENSE\nMIN\nVAR\n${size} 1\n${cones}\n`;

describe('CBF', () => {
  test('linear cones become bounds and constraints, and the others conic rows', () => {
    expect(readProblem(CBF)).toEqual({
      objective: { sense: 'maximize', linear: [1.5, 0, 0, 0, 0, 0, -0.25], constant: 7 },
      variables: {
        count: 7,
        lower: [null, 0, null, 0, null, null, null],
        upper: [null, null, 0, 0, null, null, null],
      },
      constraints: {
        count: 4,
        matrix: { rows: [0, 1, 2, 3], cols: [0, 3, 4, 5], values: [1, 4, 5, 6] },
        lower: [1, -2, null, null],
        upper: [1, null, 3, null],
      },
      conic: {
        matrix: { rows: [0, 3, 4, 5, 6], cols: [1, 2, 4, 5, 6], values: [2, 3, 1, 1, 1] },
        offset: [0, 9, 0, 0, 0, 0, 0],
        cones: [
          { type: 'power', dim: 4, alpha: [1, 1, 2] },
          { type: 'dual_power', dim: 3, alpha: [0.5, 1.5] },
        ],
      },
    });
  });

  test.each([
    ['Q', 'quadratic', 1],
    ['QR', 'rotated_quadratic', 2],
    ['EXP', 'exponential', 3],
    ['EXP*', 'dual_exponential', 3],
    ['GMEANABS', 'geometric_mean', 4],
    ['GMEANABS*', 'dual_geometric_mean', 4],
  ])('%s is the %s cone', (name, type, dim) => {
    expect(readProblem(withVariables(`${name} ${dim}`, dim)).conic?.cones).toEqual([{ type, dim }]);
  });

  test('integer variables are read, unless relax drops them', () => {
    const { text } = edited(CBF, 'CON\n8', 'INT\n2\n0\n1\n\nCON\n8');
    expect(readProblem(text).variables.integer).toEqual([0, 1]);
    expect(readProblem(text, { relax: true })).toEqual(readProblem(CBF));
  });

  test('empty blocks change nothing', () => {
    expect(readProblem(`${CBF}INT\n0\nPSDVAR\n0\nHCOORD\n0\n`)).toEqual(readProblem(CBF));
  });

  test('of a sequence, the first instance is read', () => {
    expect(readProblem(`${CBF}\nCHANGE\n\nOBJBCOORD\n8\n`)).toEqual(readProblem(CBF));
  });

  test.each([
    ['VER\n3', 'VER\n5', /version 5 is not known/],
    ['MAX', 'MAXIMUM', /expected MIN or MAX/],
    ['1.0\n3.0', '1.0\n-3', /weights must be positive/],
    ['@1:POW 4', '@2:POW 4', /no POWCONES entry 2/],
    ['@1:POW 4', '@1:POW 2', /needs from 1 to 2 weights/],
    ['@1:POW 4', 'POW 4', /"POW" is not supported/],
    ['@1:POW 4', 'ONENORM 4', /"ONENORM" is not supported/],
    ['@1:POW 4', 'EXP 4', /dimension 3, not 4/],
    ['@1:POW 4', 'SVECPSD 4', /semidefinite cones have dimension/],
    ['@0:POW* 3', '@0:POW* 4', /exceed its declared size, 7/],
    ['@0:POW* 3', '@0:POW* 2', /declares size 7 but its cones add up to 6/],
    ['OBJBCOORD\n7', 'PSDCON\n1\n0', /order of at least 1/],
    ['OBJBCOORD', 'OBJSENSE', /a second OBJSENSE block/],
    ['OBJBCOORD', 'objbcoord', /unknown CBF keyword "objbcoord"/],
    ['6 -2.5e-1', '6 -2.5e-1\n5 1', /OBJACOORD has more lines than it declares/],
    ['4 2 3', '4 7 3', /no variable 7/],
    ['4 2 3', '8 2 3', /no constraint 8/],
    ['4 2 3', '4 2.5 3', /whole number/],
    ['4 2 3', '4 2 3,5', /finite number, got "3,5"/],
    ['4 2 3', '4 2 1e999', /finite number/],
    ['4 2 3', '4 2 0x10', /finite number/],
    ['4 2 3', '4 2', /ACOORD needs 3 fields/],
    ['ACOORD\n6', 'ACOORD\n99999999999', /maxNonzeros/],
    ['VAR\n7 5', 'VAR\n4000000000 5', /maxVariables/],
  ])('%j changed to %j is refused at its line', (passage, replacement, reason) => {
    const { text, line } = edited(CBF, passage, replacement);
    expect(refusalOf(() => readProblem(text))).toMatchObject({
      line,
      message: expect.stringMatching(reason),
    });
  });

  test('a file that is cut short is refused', () => {
    expect(() => readProblem(CBF.slice(0, CBF.indexOf('5 3 4')))).toThrow('ends in the middle of ACOORD');
    expect(() => readProblem('VER\n1\n')).toThrow('without an OBJSENSE');
    expect(() => readProblem('VER\n1\nOBJSENSE\nMIN\n')).toThrow('no variables');
  });
});
