import { expect, test } from 'vitest';
import { packWithArrays, takeJson, unpackJson } from '../src/codec/packed.js';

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
