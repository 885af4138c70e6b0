import { describe, expect, test } from 'vitest';
import { refusalOf } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { edited, LP } from './samples.js';

const file = (sections: string) => `min\n obj: x + y\nst\n${sections}\nend\n`;

describe('LP', () => {
  test('reads every section', () => {
    expect(readProblem(LP)).toEqual({
      objective: {
        sense: 'maximize',
        linear: [1.5, -0.25, 0, 0],
        quadratic: { rows: [0, 1], cols: [0, 0], values: [-2, 1] },
        constant: 7,
      },
      variables: {
        count: 4,
        lower: [0, null, null, 0],
        upper: [4, 5, null, 1],
        names: ['x', 'café', 'z', 'b'],
        integer: [0, 3],
      },
      constraints: {
        count: 4,
        matrix: { rows: [0, 0, 1, 1, 2, 3], cols: [0, 1, 0, 2, 2, 0], values: [1, 2, 1, -1, 1, 1] },
        quadratic: [{ constraint: 2, matrix: { rows: [0, 2, 2], cols: [0, 0, 2], values: [2, 3, 8] } }],
        lower: [null, -1, null, 1],
        upper: [4, 3, 9, 1],
        names: ['labour', 'demand', 'disc', ''],
      },
    });
  });

  test.each([
    [
      'short keywords',
      LP.replace('Maximize', 'MAX')
        .replace('Subject To', 's.t.')
        .replace('General', 'gen')
        .replace('Binary', 'bin'),
    ],
    ['no blanks', LP.replace(/^ .*[:=].*/gm, (line) => line.replaceAll(' ', ''))],
    ['a term on each line', LP.replace(/ (?=[+-] |<= [49]\n [d x])/g, '\n')],
    ['comments', `\\* made by hand *\\\n${LP.replace('<= 4\n', '<= 4 \\ hours\n')}`],
    ['other spellings of the comparisons', LP.replace('<= 4', '=< 4').replace('<= 9', '< 9')],
    ['a range from above', LP.replace('-1 <= x - z <= 3', '3 >= x - z >= -1')],
    ["MOSEK's two colons for a range", LP.replace('demand:', 'demand::')],
    ['a constraint beside its heading', LP.replace('Subject To\n', 'Subject To')],
    ['empty sections', LP.replace('End', 'semi-continuous\nsos\nEnd')],
    ['a large number for infinity', LP.replace('-inf', '-1e+30')],
    ['text after End', `${LP}written by hand`],
  ])('gives the same problem with %s', (_, text) => {
    expect(readProblem(text)).toEqual(readProblem(LP));
  });

  test.each([
    ['x >= -2', [-2, null]],
    ['2 >= x', [0, 2]],
    ['x = 3', [3, 3]],
    ['-Infinity <= x <= +inf', [null, null]],
    ['x <= 1e20', [0, null]],
    ['x >= -5\n x <= -2', [-5, -2]],
    ['x FREE', [null, null]],
    ['x <= 0\nbinaries\n x', [0, 0]],
  ])('the bound %j gives %j', (bounds, interval) => {
    const { lower, upper } = readProblem(file(`bounds\n ${bounds}`)).variables;
    expect([lower?.[0], upper?.[0]]).toEqual(interval);
  });

  test('names may look like sections, numbers or subscripts', () => {
    const { variables, constraints } = readProblem(
      file(' end: 2e1 e1 + 3 x[0,1]\n + bin + a.b(1)/c >= 1\nbounds\n bin <= 4\ngeneral\n bin'),
    );
    expect(variables).toMatchObject({ names: ['x', 'y', 'e1', 'x[0,1]', 'bin', 'a.b(1)/c'], integer: [4] });
    expect(constraints).toMatchObject({ names: ['end'], matrix: { values: [20, 3, 1, 1] } });
  });

  test('a constraint without variables does not swallow the next', () => {
    expect(readProblem(file(' 0 >= -1\n x <= 2\n empty: <= 3')).constraints).toMatchObject({
      lower: [-1, null, null],
      upper: [null, 2, 3],
    });
  });

  test('semi-continuous variables need relax', () => {
    const text = file('bounds\n 2 <= x <= 5\nsemi\n x');
    expect(() => readProblem(text)).toThrow(/semi-continuous/);
    expect(readProblem(text, { relax: true }).variables).toMatchObject({ lower: [0, 0], upper: [5, null] });
  });

  test.each([
    ['x + 2 café <= 4', 'x <= 4 + 2 café', /right side is one number/],
    ['x + 2 café <= 4', 'x <= café', /expected a number, got "café"/],
    ['x + 2 café <= 4', 'x 2 café <= 4', /expected \+, -, <=, >= or =, got "2"/],
    ['x + 2 café <= 4', 'x + 2,5 café <= 4', /got "café"/],
    ['x + 2 café <= 4', 'x * café <= 4', /between \[ and \]/],
    ['x + 2 café <= 4', 'b = 1 -> x <= 4', /indicator constraints/],
    ['x + 2 café <= 4', '1e999 x <= 4', /finite number/],
    ['-1 <= x - z <= 3', '-1 <= x - z >= 3', /same way/],
    ['4 z^2', '4 z^3', /is a square/],
    [' x <= 4', ' x <= -4', /crossed bounds: variable "x" has lower bound 0 above upper bound -4/],
    ['Binary', 'SOS', /special ordered sets/],
    ['Binary', 'General Constraints', /general constraints/],
    ['Maximize', 'Maximize multi-objectives', /several objectives/],
    ['End\n', '', /without End/],
  ])('%j changed to %j is refused at its line', (passage, replacement, reason) => {
    const { text, line } = edited(LP, passage, replacement);
    expect(refusalOf(() => readProblem(text))).toMatchObject({
      line,
      message: expect.stringMatching(reason),
    });
  });
});

test.each([
  [
    '[comment]\n Written by MOSEK\n[/comment]\n[objective minimize] x [/objective]',
    /is MOSEK's OPF.*\.task or \.ptf/,
  ],
  ['/* plan */\nmax: 3x + 2y;\nc1: x + y <= 4;', /lp_solve/],
  ['max: 3x + 2y;\nc1: x + y <= 4;', /lp_solve/],
  ['g3 1 1 0\t# problem plan\n 2 1 1 0 0', /AMPL's NL/],
  ['# plan\nvar x >= 0;\nminimize cost: x;', /AMPL or GNU MathProg/],
  ['<?xml version="1.0"?>\n<osil>', /OSiL/],
  ['NAME                : plan\nPROBLEM STATUS      : PRIMAL_AND_DUAL_FEASIBLE', /a solution from MOSEK/],
])('the format of %j is named in its refusal', (text, reason) => {
  expect(refusalOf(() => readProblem(text)).message).toMatch(reason);
});
