import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indicesOn, sampleAxes, stepOf } from '../src/sweeps/sampling.js';

test('a short axis stays whole and leaves its room to a long one', () => {
  const [long, short] = sampleAxes([250_000, 4], new Map(), 2000);
  expect([long.length, long[0], long.at(-1), short]).toEqual([500, 0, 249_999, [0, 1, 2, 3]]);
});

test('a sample is within its bound, in order, on its steps, and the whole grid when that fits', () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(shapes, fc.integer({ min: 1, max: 500 }), (shape, max) => {
      const steps = sampleAxes(shape, new Map(), max);
      const indices = indicesOn(shape, steps);
      const total = shape.reduce((product, length) => product * length);
      expect(indices.length).toBeLessThanOrEqual(max);
      expect(indices.length === total).toBe(total <= max);
      expect(indices).toEqual([...new Set(indices)].sort((a, b) => a - b));
      expect(
        indices.every((index) => steps.every((kept, axis) => kept.includes(stepOf(shape, axis, index)))),
      ).toBe(true);
    }),
  );
});
