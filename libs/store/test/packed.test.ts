import { expect, test } from 'vitest';
import { packWithArrays, takeJson, unpackJson } from '../src/codec/packed.js';
import { packTable, unpackTable } from '../src/codec/tables.js';

test('arrays come back whole wherever they lie in memory, and unpacking leaves the bytes as they were', () => {
  for (let shift = 0; shift < 8; shift++) {
    const value = {
      name: 'n'.repeat(3 * shift),
      first: Float64Array.of(1.5, NaN, -0),
      second: Float64Array.of(1e-300),
    };
    const packed = Buffer.concat([Buffer.alloc(shift), packWithArrays(value)]).subarray(shift);
    expect([unpackJson(packed), unpackJson(packed), takeJson(packed)]).toEqual([value, value, value]);
  }
});

const LONG = 2 ** 16;
const printed = (decimals: number, size: number) =>
  Float64Array.from({ length: LONG }, (_, k) => Number((size * Math.sin(k * k)).toFixed(decimals)) + 0);

test.each([
  ['whole numbers', printed(0, 2 ** 31 - 3), 4],
  ['prices in cents', printed(2, 1e6), 4],
  ['prices with gaps', printed(4, 300).fill(NaN, 5, 70), 4],
  ['the lowest 32-bit number', printed(0, 9).with(7, -(2 ** 31)), 6],
  ['dear prices with six decimals and gaps', printed(6, 7e5).with(9, NaN), 6],
  ['one more decimal at the very end', printed(2, 100).with(-1, 0.123456789), 6],
  ['more digits than six bytes hold', printed(9, 1e6), 8],
  ['computed returns', printed(2, 1).with(-1, 0.1 + 0.2), 8],
  ['an infinite number', printed(2, 1).with(3, -Infinity), 8],
  ['a tiny number', printed(2, 1).with(3, 1e-300), 8],
])('a long array of %s comes back to the last bit', (_, long, width) => {
  const value = { before: Float64Array.of(0.1), long, after: Float64Array.of(Math.PI, NaN) };
  const packed = packWithArrays(value);
  expect(Math.floor(packed.length / LONG)).toBe(width);
  for (const { before, long: found, after } of [
    unpackJson<typeof value>(packed),
    takeJson<typeof value>(packed),
  ]) {
    expect([before, after, found.length]).toEqual([value.before, value.after, LONG]);
    expect(found.findIndex((entry, k) => !Object.is(entry, long[k]))).toBe(-1);
  }
});

const ORDER = 301;
const square = (entry: (i: number, j: number) => number) =>
  Float64Array.from({ length: ORDER ** 2 }, (_, k) => entry(Math.floor(k / ORDER), k % ORDER));

test.each([
  ['symmetric, with few decimals', square((i, j) => ((i * j) % 1001) / 1e4), 2],
  ['symmetric, with every digit', square((i, j) => Math.sin(i * j + 1)), 4],
  ['symmetric but for its last corner', square((i, j) => Math.sin(i * j + 1)).with(ORDER - 1, 0.5), 8],
  ['symmetric but for a gap', square((i, j) => i + j).with(ORDER ** 2 - 2, NaN), 4],
])('a matrix that is %s comes back to the last bit', (_, values, width) => {
  const packed = packWithArrays({
    matrix: { rows: ORDER, columns: ORDER, values },
    after: Float64Array.of(7),
  });
  expect(Math.floor(packed.length / values.length)).toBe(width);
  const { matrix, after } = takeJson<any>(packed);
  expect(values.findIndex((entry, k) => !Object.is(entry, matrix.values[k]))).toBe(-1);
  expect(after).toEqual(Float64Array.of(7));
});

test.each([3, 300])('a table of %d dates comes back with its empty cells', (rows) => {
  const assets = Array.from({ length: 300 }, (_, j) => `A${j}`);
  const dates = Array.from({ length: rows }, (_, t) => new Date(864e5 * t).toISOString().slice(0, 10));
  const values = dates.map((_, t) => assets.map((_, j) => ((t + j) % 97 === 0 ? null : (t * j + 1) / 100)));
  const table = { kind: 'prices' as const, dates, assets, values };
  expect(JSON.stringify(unpackTable(packTable(table)))).toBe(JSON.stringify(table));
});
