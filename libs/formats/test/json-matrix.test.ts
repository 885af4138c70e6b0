import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJsonWithMatrix } from '../src/text/json-matrix.js';
import { readNumbers } from '../src/text/json-numbers.js';

function numberIn(text: string): number | undefined {
  const [bytes, out] = [Buffer.from(`${text}]`), new Float64Array(1)];
  return readNumbers(bytes, 0, out) === bytes.length - 1 ? out[0] : undefined;
}

function asJsonParseDoes(text: string): void {
  let expected: unknown;
  try {
    expected = JSON.parse(text);
  } catch {
    // It is no number.
  }
  if (!Object.is(numberIn(text), Number.isFinite(expected) ? expected : undefined))
    throw new Error(`${text} is read as ${numberIn(text)}`);
}

test('any text is a finite number exactly when JSON.parse finds one, and the same', () => {
  const text = fc.string({ unit: fc.constantFrom(...'00159.-+eE \n\t\fx'), maxLength: 7 });
  fc.assert(fc.property(text, asJsonParseDoes), { numRuns: 30_000 });
  expect(['-0', '1e400', '01', '1.', '1e-400', '25E+1'].map(numberIn)).toEqual([
    -0,
    undefined,
    undefined,
    undefined,
    0,
    250,
  ]);
});

test('numbers of every length and size are read to the last bit', () => {
  for (let k = 1; k <= 20_000; k++) {
    const value = Math.sin(k * k) * 10 ** ((k % 37) - 20);
    for (const text of [String(value), value.toExponential(k % 23), value.toFixed(k % 26)])
      asJsonParseDoes(text);
  }
});

test('numbers at and beside the midpoint of two doubles are rounded as JSON.parse rounds them', () => {
  for (let k = 0n; k < 2000n; k++) {
    // Doubles from 2^(52 - s) are 2^-s apart, so an odd multiple of half that has s + 1 decimals.
    const s = k % 4n;
    const midpoint = (2n ** 53n + 2n * k ** 4n + 1n) * 5n ** (s + 1n);
    for (const digits of [midpoint - 1n, midpoint, midpoint + 1n]) asJsonParseDoes(`${digits}e-${s + 1n}`);
  }
});

const PATH = ['data', 'matrix'];
const lists = Array.from({ length: 150 }, (_, i) =>
  Array.from({ length: 120 }, (_, j) => Math.sin(i * 120 + j)),
);
const TEXT = JSON.stringify({ name: 'matrix', data: { é: 1, matrix: lists }, after: [[2]] });

test.each([
  ['compact', TEXT],
  [
    'indented, with a mark and CRLF',
    `\ufeff${JSON.stringify(JSON.parse(TEXT), null, '\t').replaceAll('\n', '\r\n')}`,
  ],
  ["with Python's spaces", TEXT.replace(/[,:]/g, '$& ')],
])('a matrix in JSON that is %s comes apart from the rest', (_, text) => {
  expect(parseJsonWithMatrix(Buffer.from(text), PATH)).toEqual({
    json: { name: 'matrix', data: { é: 1, matrix: [] }, after: [[2]] },
    matrix: { rows: 150, columns: 120, values: Float64Array.from(lists.flat()) },
  });
});

test.each([
  ['a short row', TEXT.replace(/,[^,]+\]\]/, ']]')],
  ['a long row', TEXT.replace(']]', ',1]]')],
  ['a long first row', TEXT.replace('[[', `[[${'0,'.repeat(1e5)}`)],
  ['an expression', TEXT.replace('[[0,', '[["a]",')],
  ['a null', TEXT.replace('[[0,', '[[null,')],
  ['an infinite number', TEXT.replace('[[0,', '[[1e999,')],
  ['a deeper list', TEXT.replace('[[0,', '[[[0],')],
  ['a last comma', TEXT.replace(']]', '],]')],
  ['no end', TEXT.slice(0, -99)],
  ['a mistake elsewhere', TEXT.replace('"after"', 'after')],
  ['the key on another path', TEXT.replace('"data"', '"other"')],
  ['the key at the end of another', TEXT.replace('"matrix":', '"\\"matrix":')],
  ['more beside the matrix than in it', TEXT.replace('[[2]]', JSON.stringify([lists, lists]))],
  ['the key given again', TEXT.replace(']]', ']],"matrix":[[1]]')],
])('JSON with %s is left to the usual reader', (_, text) => {
  expect(text).not.toBe(TEXT);
  expect(parseJsonWithMatrix(Buffer.from(text), PATH)).toBeUndefined();
});
