import { expect, test } from 'vitest';
import { batchSizes } from '../src/sweeps/batch-planning.js';

const NEW = { finished: 0, openBatches: 0, pointsPerBatch: 1 };

test('before any point is timed, each thread begins with one, and only a long sweep has more waiting', () => {
  expect(batchSizes(100_000, { ...NEW, threads: 2 })).toEqual([1, 1, 32, 32]);
  expect(batchSizes(40, { ...NEW, threads: 2 })).toEqual([1, 1, 1, 1]);
});

test('slow points go one to a batch', () => {
  expect(batchSizes(100_000, { ...NEW, finished: 1, threads: 2 })).toEqual([1, 1, 1, 1]);
});

test('toward the end, batches halve among several threads, and a lone thread needs fewer', () => {
  const timed = { finished: 1, openBatches: 0, pointsPerBatch: 1000 };
  expect(batchSizes(800, { ...timed, threads: 2 })).toEqual([200, 150, 113, 85]);
  expect(batchSizes(800, { ...timed, threads: 1 })).toEqual([680, 102]);
});
