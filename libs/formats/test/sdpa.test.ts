import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readProblem } from '../src/read-problem.js';

const SDPA = `" two blocks, of which the second is diagonal
* and a second kind of comment
2
2
3 -2
1.5 -1
0 1 1 1 4
0 1 1 3 -2
0 2 2 2 7
1 1 2 3 0.5
1 2 1 1 1
2 1 3 3 3
2 2 2 2 -1
`;

describe('SDPA', () => {
  test('a block is a cone, a diagonal block is constraints, and F0 is subtracted', () => {
    expect(readProblem(SDPA)).toEqual({
      objective: { sense: 'minimize', linear: [1.5, -1] },
      variables: { count: 2 },
      constraints: { count: 2, matrix: { rows: [0, 1], cols: [0, 1], values: [1, -1] }, lower: [0, 7] },
      conic: {
        matrix: { rows: [4, 5], cols: [0, 1], values: [0.5 * Math.SQRT2, 3] },
        offset: [-4, 0, 2 * Math.SQRT2, 0, 0, 0],
        cones: [{ type: 'semidefinite', dim: 6 }],
      },
    });
  });

  test.each([
    ['labels', SDPA.replace('2\n2\n3 -2', '2 = mDIM\n2=nBLOCK\n(3, -2) = bLOCKsTRUCT')],
    ['braces', SDPA.replace('1.5 -1', '{+1.5,-1.0D+00}')],
    ['lists over several lines', SDPA.replace('3 -2\n1.5 -1', '3\n-2\n1.5\n-1')],
    ['the lower triangle', SDPA.replace('1 1 2 3', '1 1 3 2')],
    ['commas and remarks', SDPA.replace('1 2 1 1 1', '1, 2, 1, 1, 1 * a remark')],
    ['no comments and CRLF', SDPA.split('\n').slice(2).join('\r\n')],
    ['gzip', gzipSync(SDPA)],
  ])('%s read the same', (_, content) => {
    expect(readProblem(content)).toEqual(readProblem(SDPA));
  });

  test("SCIP-SDP's list of integer variables is no comment", () => {
    const text = `${SDPA}*INTEGER\n*2\n`;
    expect(readProblem(text).variables.integer).toEqual([1]);
    expect(readProblem(text, { relax: true })).toEqual(readProblem(SDPA));
    expect(() => readProblem(`${text}*3\n`)).toThrow(/line 16: there is no variable 3/);
    expect(() => readProblem(`${SDPA}*RANK1\n*1\n`)).toThrow(/rank one/);
  });

  test('the objective may be a very long line', () => {
    const text = `9000\n1\n1\n${'1.000000000e+00 '.repeat(9000)}\n1 1 1 1 1\n`;
    expect(readProblem(text).objective.linear).toHaveLength(9000);
  });

  test.each([
    ['3 -2', '3 0', /line 5: a block's size/],
    ['3 -2', '3 -2 4', /line 5: expected 2 for the block sizes/],
    ['3 -2', '90000 -2', /line 5: .*maxRows/],
    ['1.5 -1', '1.5', /line 7: expected 2 for the objective coefficients/],
    ['1 1 2 3 0.5', '3 1 2 3 0.5', /line 10: there is no matrix 3/],
    ['1 1 2 3 0.5', '1 0 2 3 0.5', /line 10: there is no block 0/],
    ['1 1 2 3 0.5', '1 1 2 4 0.5', /line 10: there is no column 4; they are numbered from 1 to 3/],
    ['1 1 2 3 0.5', '1 1 2 3 0,5', /line 10: an entry is/],
    ['1 1 2 3 0.5', '1 1 2 3 nan', /line 10: expected a finite number/],
    ['1 2 1 1 1', '1 2 1 2 1', /line 11: block 2 is diagonal/],
    ['1 2 1 1 1', '1 1 3 2 0.5', /line 11: line 10 already gave this entry/],
  ])('%s written as %s is refused', (from, to, message) => {
    expect(() => readProblem(SDPA.replace(from, to))).toThrow(message);
  });

  test('a file that is cut short is refused', () => {
    expect(() => readProblem('2\n1\n')).toThrow('ends before the block sizes');
    expect(() => readProblem('2\n1\n2\n1 1\n')).toThrow('ends before the entries');
  });
});
