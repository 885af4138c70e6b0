import { summed } from '@coneyard/models';
import { describe, expect, test } from 'vitest';
import { MPS_PROBLEM, refusalOf } from '../../models/test/samples.js';
import { readProblem } from '../src/read-problem.js';
import { edited, MPS } from './samples.js';

/** A file with the row `r` and the columns `x`, `y` and `z`, followed by `sections`. */
const file = (sections: string, rowType = 'L') =>
  `NAME\nROWS\n N obj\n ${rowType} r\nCOLUMNS\n x r 1\n y r 1\n z r 1\n${sections}\nENDATA\n`;

const intervalOf = ({ lower, upper }: any) => [lower[0], upper[0]];

describe('MPS', () => {
  test('reads every section of a quadratic program', () => {
    expect(readProblem(MPS)).toEqual(MPS_PROBLEM);
  });

  test.each([
    ['single blanks', MPS.replace(/ +/g, ' ')],
    ['no indentation', MPS.replace(/^ +/gm, '')],
    [
      'keywords in lower case',
      MPS.replace(/^(ROWS|COLUMNS|RHS|RANGES|BOUNDS|ENDATA| [A-Z]+ )/gm, (word) => word.toLowerCase()),
    ],
    ['the sense on its header line', MPS.replace('OBJSENSE\n    MAX', 'OBJSENSE MAXIMIZE')],
    ['unnamed sets', MPS.replace(/ (rhs|range|bound) /g, ' ')],
    ['comments after the fields', MPS.replace('demand    2', 'demand    2   $ per week')],
    [
      'a second row of type N',
      MPS.replace(' L  labour', ' N  spare\n L  labour').replace('demand    2', 'demand 2 spare 9'),
    ],
    ['a named objective', MPS.replace('ROWS\n', 'OBJNAME\n    profit\nROWS\n N  spare\n')],
    ['a second set of right-hand sides', MPS.replace('RANGES', '    other     labour    99\nRANGES')],
    ['QSECTION', MPS.replace('QUADOBJ', 'QSECTION      profit')],
    ['Q after a first ENDATA', MPS.replace('QUADOBJ', 'ENDATA\nNAME again\nQUADOBJ')],
    ['text after ENDATA', `${MPS}written by hand\n\x1a`],
  ])('gives the same problem with %s', (_, text) => {
    expect(readProblem(text)).toEqual(MPS_PROBLEM);
  });

  test('fixed columns allow blanks in names, unnamed sets and card numbers', () => {
    const text = MPS.replaceAll('labour', 'la our')
      .replaceAll('rhs', '   ')
      .replace('demand    2', `${'demand    2'.padEnd(58)}00000120`);
    expect(readProblem(text)).toEqual({
      ...MPS_PROBLEM,
      constraints: { ...MPS_PROBLEM.constraints, names: ['la our', 'demand', 'café'] },
    });
  });

  test('rows and columns may be named like sections or numbers', () => {
    const text =
      'ROWS\n N RHS\n G 1\nCOLUMNS\n RHS RHS 2 1 3\n 7 1 4\nRHS\n RHS 1 5\nBOUNDS\n UP 7 7 6\nENDATA';
    expect(readProblem(text)).toMatchObject({
      objective: { linear: [2, 0] },
      variables: { names: ['RHS', '7'], upper: [null, 6] },
      constraints: { lower: [5], matrix: { values: [3, 4] } },
    });
  });

  test.each([
    ['L', 3, [7, 10]],
    ['L', -3, [7, 10]],
    ['G', 3, [10, 13]],
    ['G', -3, [10, 13]],
    ['E', 3, [10, 13]],
    ['E', -3, [7, 10]],
    ['G', 1e30, [10, null]],
  ])('a row of type %s with the range %d spans %j', (type, range, interval) => {
    const { constraints } = readProblem(file(`RHS\n b r 10\nRANGES\n b r ${range}`, type));
    expect(intervalOf(constraints)).toEqual(interval);
  });

  test.each([
    ['LO b x -2', [-2, null]],
    ['UP b x 2', [0, 2]],
    ['UP b x 0', [0, 0]],
    ['UP b x -2', [null, -2]],
    ['UP b x -2\n LO b x -5', [-5, -2]],
    ['FX b x 3', [3, 3]],
    ['FR b x', [null, null]],
    ['FR b x 0.0', [null, null]],
    ['FR x 0.0', [null, null]],
    ['MI b x', [null, null]],
    ['MI b x\n UP b x 4', [null, 4]],
    ['UP b x 4\n PL b x', [0, null]],
    ['LO b x -1e30\n UP b x Infinity', [null, null]],
    ['UP b x 9e19', [0, 9e19]],
    ['LO b x -1e20\n UP b x 1e+20', [null, null]],
  ])('the bound %j gives %j', (bounds, interval) => {
    expect(intervalOf(readProblem(file(`BOUNDS\n ${bounds}`)).variables)).toEqual(interval);
  });

  test.each([
    ['BV b x', [0, 1]],
    ['LI b x 2', [2, null]],
    ['UI b x 5', [0, 5]],
  ])('the bound %j makes an integer variable in %j', (bounds, interval) => {
    const text = file(`BOUNDS\n ${bounds}`);
    const { integer, ...variables } = readProblem(text).variables;
    expect([integer, intervalOf(variables)]).toEqual([[0], interval]);
    expect(readProblem(text, { relax: true }).variables).toEqual(variables);
  });

  test('a semi-continuous variable needs relax', () => {
    const text = file('BOUNDS\n LO b x 2\n SC b x 5');
    expect(() => readProblem(text)).toThrow(/semi-continuous/);
    expect(intervalOf(readProblem(text, { relax: true }).variables)).toEqual([0, 5]);
  });

  test('marked columns are integer, and binary unless bounded', () => {
    const text = file('BOUNDS\n UP b y 9')
      .replace(' x r', " m 'MARKER' 'INTORG'\n x r")
      .replace(' z r', " m 'MARKER' 'INTEND'\n z r");
    expect(readProblem(text).variables.integer).toEqual([0, 1]);
    expect(readProblem(text, { relax: true }).variables.upper).toEqual([1, 9, null]);
  });

  test('QMATRIX lists both triangles', () => {
    const { quadratic } = readProblem(file('QMATRIX\n x x 2\n x y 3\n y x 3')).objective;
    expect(quadratic).toEqual({ rows: [0, 1, 1], cols: [0, 0, 0], values: [2, 1.5, 1.5] });
  });

  test.each([
    ['QCMATRIX r\n x x 1\n x y 1.5\n y x 1.5\n z z 4', "x'Qx, with both triangles"],
    ['QSECTION r\n x x 2\n y x 3\n z z 8', "x'Qx/2, with one triangle"],
  ])('%j adds to its row %s', (section) => {
    const { objective, constraints } = readProblem(file(`${section}\nQUADOBJ\n y y 5`));
    expect(objective.quadratic).toEqual({ rows: [1], cols: [1], values: [5] });
    expect(constraints?.quadratic?.map(({ constraint, matrix }) => [constraint, summed(matrix)])).toEqual([
      [0, { rows: [0, 1, 2], cols: [0, 0, 2], values: [2, 3, 8] }],
    ]);
  });

  test.each([
    ['*SENSE:Maximize\n', '', 'maximize'],
    ['* made on Monday\r\n* SENSE: MAX\r\n', '', 'maximize'],
    ['*SENSE:Minimize\n', '', 'minimize'],
    ['*SENSE:Maximize\n', 'OBJSENSE\n MIN', 'minimize'],
    ['', '*SENSE:Maximize', 'minimize'],
  ])('after the comment %j, with %j at the end, the sense is %s', (comment, ending, sense) => {
    expect(readProblem(comment + file(ending)).objective.sense).toBe(sense);
  });

  test("MOSEK's CSECTION puts columns in a cone", () => {
    expect(readProblem(file('CSECTION k 0.25 PPOW\n z\n x\n y')).conic).toEqual({
      matrix: { rows: [0, 1, 2], cols: [2, 0, 1], values: [1, 1, 1] },
      cones: [{ type: 'power', dim: 3, alpha: [0.25, 0.75], name: 'k' }],
    });
  });

  test.each([
    ['    MAX', '    BEST', /expected MIN or MAX/],
    [' G  demand', ' X  demand', /row type/],
    [' G  demand', ' G  labour', /"labour" is declared twice/],
    ['demand    2', 'supply    2', /row "supply" is not declared/],
    ['demand    2', 'demand    two', /finite number, got "two"/],
    ['demand    2', 'demand', /COLUMNS needs a column and one or two pairs/],
    ['RANGES', 'RANGE', /unknown MPS section "RANGE"/],
    ['MI bound     y', 'MI bound     w', /column "w" is not declared/],
    ['MI bound     y', 'XX bound     y', /unknown bound type "XX"/],
    [
      'MI bound     y',
      'LO bound     x         5',
      /crossed bounds: variable "x" has lower bound 5 above upper bound 4/,
    ],
    ['MI bound     y', 'FX bound     y         1e30', /"y" is bounded to an infinite value/],
    ['y         y         -4', 'y         x         1', /one triangle/],
    ['QUADOBJ', 'QCMATRIX', /needs the name of a row/],
    ['QUADOBJ', 'QSECTION      supply', /row "supply" is not declared/],
    ['y         y         -4', 'y y -4\nQCMATRIX labour\n x y 1', /no mirror image/],
    ['QUADOBJ', 'SOS', /special ordered sets/],
    ['ENDATA\n', '', /without ENDATA/],
  ])('%j changed to %j is refused at its line', (passage, replacement, reason) => {
    const { text, line } = edited(MPS, passage, replacement);
    expect(refusalOf(() => readProblem(text))).toMatchObject({
      line,
      message: expect.stringMatching(reason),
    });
  });

  test('a fault in a fixed-format file is reported at its own line, not at the first name with a blank', () => {
    const { text, line } = edited(MPS.replaceAll('labour', 'la our'), 'x         4', 'x         four');
    expect(refusalOf(() => readProblem(text)).line).toBe(line);
  });
});
